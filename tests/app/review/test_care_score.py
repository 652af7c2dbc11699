import pytest

from app.drills.drill_file import drill_text, load_drill
from tests.app.drills.made import BLOCK, SVT, VT, marks, play, verdict, written

PASSED = ("passed", [])


def played(folder, phase, script, algorithm="aha-2025", keys=""):
    return play(folder, written(folder, keys, phase), script, algorithm=algorithm)


@pytest.mark.parametrize(
    ("script", "errors"),
    [
        ("5 do oxygen", ["unstable-not-treated"]),
        ("20 pace 70 40", ["unstable-not-treated"]),
        ("5 pace 70 90; 12 pace off", ["unstable-not-treated"]),
        ("5 give adrenaline 0.5 ug/min", ["unstable-not-treated"]),
        ("5 give atropine", ["unstable-not-treated"]),
        ("60 give atropine 1000 mcg", []),
        ("20 pace 70 90", []),
        ("20 give adrenaline 2 µg/min", []),
        ("20 give dopamine 10 ug/kg/min", []),
        ("20 give adrenaline 1 mg; 30 pace 70 90", ["dangerous-drug"]),
        ("20 give adrenaline 0.3 mg; 50 give adrenaline 0.3 mg; 60 pace 70 90", ["dangerous-drug"]),
        ("20 give adrenaline 50 ug; 50 give adrenaline 50 ug; 60 pace 70 90", []),
        ("20 give atropine 5 mg; 30 pace 70 90", ["dangerous-drug"]),
        ("10 sync; 12 shock; 30 pace 70 90", ["shock-not-indicated"]),
    ],
)
def test_an_unstable_block_needs_a_step_that_works_within_three_minutes(tmp_path, script, errors):
    summary = played(tmp_path, f"{BLOCK}seconds = 215", script).summary()
    assert (summary["critical_errors"], summary["passed"]) == (errors, not errors)


def test_to_do_nothing_is_no_pass_however_short_the_drill(tmp_path):
    assert verdict(played(tmp_path, f"{BLOCK}seconds = 30", "1 change")) == ("below the pass mark", [])
    assert verdict(played(tmp_path, f"{SVT}seconds = 30", "1 change")) == ("incomplete", [])


@pytest.mark.parametrize(
    ("phase", "script", "errors"),
    [
        (VT, "5 sync; 6 shock", []),
        (VT, "6 shock", ["shock-not-indicated"]),
        (f"{VT}shocks = 2; ", "5 sync; 6 shock; 16 shock", ["shock-not-indicated"]),
        (f"{VT}shocks = 2; ", "5 sync; 6 shock; 16 sync; 17 shock", []),
        ('rhythm = "torsades"; bp = [70, 40]; ', "6 shock", []),
        ('rhythm = "sinus"; heart_rate = 150; bp = [80, 50]; ', "5 sync; 6 shock", ["shock-not-indicated"]),
    ],
)
def test_a_shock_into_a_pulse_must_be_synchronised_each_time_and_never_into_sinus(tmp_path, phase, script, errors):
    found = played(tmp_path, f"{phase}seconds = 30", script)
    assert (verdict(found)[1], found.summary()["passed"]) == (errors, not errors)


def test_a_drill_without_vital_signs_takes_a_synchronised_shock_too(tmp_path):
    assert verdict(played(tmp_path, 'rhythm = "vt"; cpr = false; seconds = 25', "5 sync; 6 shock")) == PASSED


def test_energy_sedation_and_dose_are_marked_by_the_edition(tmp_path):
    def mark(script, topic, algorithm, phase=VT):
        return marks(played(tmp_path, f"{phase}seconds = 20", script, algorithm))[topic]

    shock = "1 give midazolam; 2 energy 100; 5 sync; 6 shock"
    assert mark(shock, "Cardioversion", "aha-2025") == 1 > mark(shock, "Cardioversion", "erc-2025") > 0.8
    assert mark("5 sync; 6 shock", "Cardioversion", "aha-2025") == 0.85
    slow = 'rhythm = "bradycardia"; bp = [70, 40]; '
    half = "5 give atropine 0.5 mg"
    assert mark(half, "Doses", "erc-2025", slow) == 1 > mark(half, "Doses", "aha-2025", slow)


def test_a_dose_from_memory_brings_advice_and_costs_nothing(tmp_path):
    found = played(tmp_path, f"{VT}seconds = 20", "1 give midazolam 10 mg; 5 sync; 6 shock")
    assert (found.score.points, found.findings[0].text) == (100, "The dose of midazolam is 1–5 mg. You gave 10 mg.")


def test_a_childs_dose_is_by_weight(tmp_path):
    def errors(dose):
        keys = 'guideline = "child"; weight_kg = 10'
        return verdict(played(tmp_path, 'rhythm = "svt"; bp = [95, 60]; seconds = 20', f"1 give {dose}", keys=keys))

    assert errors("adenosine 0.1 mg/kg") == errors("adenosine 1 mg") == PASSED
    assert errors("adenosine 6 mg") == ("failed", ["dangerous-drug"])


PEA = 'rhythm = "pea"; seconds = 100'
ROSC = 'rhythm = "sinus"; cpr = false; seconds = 3'


@pytest.mark.parametrize(
    ("script", "has_rosc"),
    [
        ("1 compress; 5 ask ultrasound; 20 do drainage", True),
        ("1 compress; 5 cause tamponade", False),
        ("1 compress; 20 give fluid", False),
        ("1 compress; 5 ask ultrasound; 18 stop; 20 do drainage", False),
    ],
)
def test_the_pulse_returns_by_the_causes_treatment_with_cpr_and_not_by_the_clock(tmp_path, script, has_rosc):
    drill = written(tmp_path, 'version = 3; cause = "tamponade"; defibrillator = "manual"', PEA, ROSC)
    found = play(tmp_path, drill, script)
    assert (found.log.pictures[-1].has_pulse, found.case.duration_s < 100) == (has_rosc, has_rosc)


def test_in_an_older_drill_and_in_a_copy_of_one_it_returns_by_the_clock(tmp_path):
    drill = written(tmp_path, 'version = 2; cause = "tamponade"; defibrillator = "manual"', PEA, ROSC)
    assert play(tmp_path, drill, "1 compress").grading.patient == "The patient's circulation returned."
    (tmp_path / "copy.toml").write_text(drill_text(load_drill(drill)))
    assert not load_drill(str(tmp_path / "copy.toml")).has_vitals


def test_to_give_everything_is_no_diagnosis(tmp_path):
    drill = written(tmp_path, 'version = 3; cause = "tamponade"; defibrillator = "manual"', PEA, ROSC)
    found = play(tmp_path, drill, "1 compress; 5 give calcium; 6 give naloxone; 7 give alteplase; 8 do drainage")
    assert found.summary()["missed_steps"] == ["cause"]


def test_a_team_that_prevents_the_arrest_needs_none_of_its_steps(tmp_path):
    assert verdict(play(tmp_path, "pea-cause", "1 ask examination; 6 do decompression")) == PASSED


def test_a_large_push_of_adrenaline_into_a_pulse_is_harmful(tmp_path):
    found = played(tmp_path, f"{BLOCK}seconds = 30", "5 give adrenaline 0.4 mg")
    assert verdict(found) == ("below the pass mark", [])
    assert "You pushed 40% of the dose for an arrest" in found.findings[0].text


def test_adrenaline_is_right_while_a_pulse_that_has_returned_is_not_yet_felt(tmp_path):
    unfelt = 'rhythm = "sinus"; pulse = true; seconds = 60'
    drill = written(tmp_path, 'vitals = true; required = ["oxygen"]', 'rhythm = "pea"; seconds = 10', unfelt)
    assert marks(play(tmp_path, drill, "0 compress; 2 do oxygen; 50 give adrenaline"))["Treatment"] == 1


def test_a_child_whose_slow_pulse_gets_no_cpr_is_failed_and_told_why(tmp_path):
    slow = 'rhythm = "bradycardia"; bp = [52, 30]; cpr = true; resists = ["adrenaline"]; seconds = 200'
    found = played(tmp_path, slow, "1 do oxygen; 20 give adrenaline", keys='guideline = "child"')
    assert verdict(found) == ("failed", ["unstable-not-treated"])
    assert "Start CPR if a child's pulse stays under 60" in found.findings[0].text


@pytest.mark.parametrize(("per_min", "outcome"), [(10, "passed"), (35, "below the pass mark")])
def test_breaths_can_be_too_fast_for_a_patient_with_a_pulse(tmp_path, per_min, outcome):
    drowsy = 'bp = [120, 70]; breathing_rate = 5; consciousness = "unresponsive"; seconds = 70'
    found = played(tmp_path, drowsy, f"1 do oxygen; 2 airway; 3 ventilate {per_min}", keys='required = ["oxygen"]')
    assert verdict(found) == (outcome, [])


def test_adenosine_gets_time_to_work_before_the_next_dose(tmp_path):
    def mark(second_s):
        script = f"1 give adenosine; {second_s} give adenosine"
        return marks(played(tmp_path, f"{SVT}doses = 3; seconds = 40", script))["Doses"]

    assert mark(4) < mark(30) == 1


def test_a_shock_that_is_too_weak_is_not_the_one_that_the_rhythm_withstands(tmp_path):
    script = "1 energy 1; 5 sync; 6 shock; 14 energy 100; 16 sync; 17 shock"
    found = played(tmp_path, f"{VT}shocks = 2; seconds = 30", script)
    assert (len(found.log.cardioversions), found.log.pictures[-1].rhythm) == (2, "vt")
