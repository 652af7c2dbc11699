import pytest

from devices.care import Drug
from devices.simulator.drugs import MEDICINES, Dose, dose_from


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("Atropine 1mg", "atropine 1 mg"),
        ("atropine 0,5 mg IV", "atropine 0.5 mg"),
        ("atropine 500 micrograms", "atropine 0.5 mg"),
        ("atropine 20 µg/kg", "atropine 0.4 mg"),
        ("epinephrine 10 ml", "adrenaline 1 mg"),
        ("adrenaline 0.1 mcg / kg / min", "adrenaline-infusion 2 µg/min"),
        ("adrenaline off", "adrenaline-infusion 0 µg/min"),
        ("magnesium sulphate 8 mmol", "magnesium 2 g"),
        ("calcium chloride 10% 10 ml", "calcium 10 ml"),
        ("calcium chloride 1 g", "calcium 10 ml"),
        ("saline 1 L", "fluid 1000 ml"),
        ("lignocaine", "lidocaine"),
    ],
)
def test_a_dose_is_read_in_any_usual_unit(text, read):
    assert str(dose_from(text, weight_kg=20)) == read


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("aspirin 300 mg", "is no drug"),
        ("atropine 1", "needs a unit such as mg"),
        ("atropine 1 ml", "needs a unit"),
        ("atropine 1 mg/min", "needs a unit"),
        ("dopamine 5 mg", "needs a unit such as µg/min"),
        ("atropine 0 mg", "no amount"),
        ("fluid 1,000 ml", "two ways"),
        ("atropine -1 mg", "is no d"),
        ("", "is no dose"),
    ],
)
def test_an_unclear_dose_is_refused(text, why):
    with pytest.raises(ValueError, match=why):
        dose_from(text)


@pytest.mark.parametrize("drug", Drug)
def test_each_dose_is_read_back_as_it_was_logged(drug):
    for amount in (*MEDICINES[drug].amounts(None), *MEDICINES[drug].amounts(4)):
        assert dose_from(str(Dose(drug, amount))) == (drug, pytest.approx(amount))
