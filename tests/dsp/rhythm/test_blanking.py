import numpy as np
import pytest

from app.monitor.headline import advice_headline
from devices.simulator.heart import SINUS, VF
from devices.simulator.patient import Patient
from tests.made import heart, run, times


def interrupted(rhythm, blank_mv, blank_s, offset_mv, decay_s=0.6):
    """An ECG that is blanked at 15 s."""
    ecg_mv, after_s = heart(32, rhythm), times(32) - 15 - blank_s
    ecg_mv += offset_mv * np.exp(-after_s.clip(0) / decay_s) * (after_s >= 0)
    return np.where((after_s >= -blank_s) & (after_s < 0), blank_mv, ecg_mv)


def shocks_s(found):
    return [one.shock_s for one in found.assessments if one.shock_s is not None]


def electrodes_blamed_s(found):
    return [one.time_s for one in found.between(2, 99) if "electrodes" in advice_headline(one).detail]


@pytest.mark.parametrize(
    "blank",
    [(VF, 0.0, 1.0, 12), (VF, np.nan, 1.0, -9), (VF, np.nan, 2.9, 1.0), (VF, 5.0, 1.5, 4.5), (SINUS, 0.0, 1.0, 12)],
)
def test_a_shock_is_found_once_and_the_electrodes_are_not_blamed(blank):
    found = run(ecg=interrupted(*blank))
    assert shocks_s(found) == pytest.approx([15], abs=0.05)
    assert electrodes_blamed_s(found) == []


@pytest.mark.parametrize(
    "blank",
    [
        (VF, np.nan, 2.5, 0),  # lost samples
        (VF, 0.0, 1.0, 0),
        (VF, np.nan, 8.0, 9),  # a lead that is put back
        (VF, 0.0, 1.0, 4, 1e3),  # an offset that stays
        (SINUS, np.nan, 2.5, 1.0),
        (SINUS, 5.0, 1.5, 4.5),  # a pulled electrode
    ],
)
def test_other_interruptions_are_no_shocks(blank):
    assert shocks_s(run(ecg=interrupted(*blank))) == []


def test_the_electrodes_are_blamed_once_a_blank_is_too_long_for_a_shock():
    assert electrodes_blamed_s(run(ecg=interrupted(VF, np.nan, 12.0, 0)))[0] == pytest.approx(19, abs=0.5)
    assert electrodes_blamed_s(run(ecg=np.full(2000, np.nan)))[0] <= 2.5


def test_the_simulators_shock_is_found_whatever_the_size_of_the_blocks():
    patient = Patient(np.random.default_rng(0))
    patient.heart.rhythm = VF
    before_mv = patient(np.zeros(3000))
    patient.shock()
    ecg_mv = np.concatenate((before_mv, patient(np.zeros(3000))))
    assert shocks_s(run(ecg=ecg_mv)) == shocks_s(run(ecg=ecg_mv, sizes=(37, 400))) == pytest.approx([12], abs=0.05)
