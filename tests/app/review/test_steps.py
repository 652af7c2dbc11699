import pytest

from app.review.checklist import Checklist
from app.review.history import conclude
from tests.app.drills.made import AWAKE, VF, play, shock_at, written

PEA = ('seconds = 20; rhythm = "pea"', 'seconds = 20; rhythm = "sinus"; pulse = true; until_pulse_check = true', AWAKE)


def missed(found):
    return found.summary()["missed_steps"]


@pytest.mark.parametrize(
    ("script", "steps"),
    [
        ("1 compress; 5 cause toxins; 25 stop; 26 pulse-check", []),
        ("1 compress; 25 stop; 26 pulse-check", ["cause"]),
        ("1 compress; 5 cause hypoxia; 25 stop; 26 pulse-check", ["cause"]),
        ("1 compress; 25 stop; 26 pulse-check; 31 cause toxins", ["cause"]),
        (
            "1 compress; 2 cause hypoxia; 3 cause acidosis; 4 cause tamponade; 5 cause toxins; 40 stop",
            ["pulse-check", "cause"],
        ),
        ("1 compress; 5 cause toxins; 40 stop", ["pulse-check"]),
        ("1 compress; 5 cause toxins; 26 pulse-check; 40 stop", ["pulse-check"]),
    ],
)
def test_a_drill_is_not_passed_without_its_steps(tmp_path, script, steps):
    summary = play(tmp_path, written(tmp_path, 'defibrillator = "manual"; cause = "toxins"', *PEA), script).summary()
    assert (summary["missed_steps"], summary["passed"], summary["score"] < 80) == (steps, not steps, bool(steps))


def test_an_assessor_who_heard_the_cause_named_outranks_the_log(tmp_path):
    drill = written(tmp_path, 'defibrillator = "manual"; cause = "toxins"', *PEA)
    path = play(tmp_path, drill, "1 compress; 25 stop; 26 pulse-check").case.path
    Checklist(path).tick("cause", True, "An assessor")
    summary = conclude(path).summary()
    assert (summary["outcome"], summary["score"], summary["advice"]) == ("passed", 100, [])


def test_amiodarone_is_required_after_the_third_shock_and_150_j_is_then_right_for_20_kg(tmp_path):
    phases = (f"{VF}seconds = 400; until_converted = true; shocks = 3", "seconds = 70", AWAKE)
    drill = written(tmp_path, 'guideline = "child"; weight_kg = 20; drugs = true', *phases)
    shocks = f"0 energy 80; {shock_at(8)}; {shock_at(128)}; 200 energy 150; {shock_at(248)}"
    script = f"0.5 compress; {shocks}; 140 adrenaline; 318 stop"
    assert missed(play(tmp_path, drill, script)) == ["amiodarone"]
    assert play(tmp_path, drill, f"{script}; 260 amiodarone").findings == []


def test_under_the_erc_a_cold_patient_gets_no_drugs_and_three_shocks(tmp_path):
    drill = written(tmp_path, "drugs = true; temperature_c = 26", f"{VF}seconds = 410; shocks = 10")
    script = f"0.5 compress; {shock_at(8)}; {shock_at(128)}; {shock_at(248)}; 368 stop; 374 compress"
    european, american = (play(tmp_path, drill, script, algorithm=name) for name in ("erc-2021", "aha-2020"))
    assert (european.grading.outcome, european.findings) == ("passed", [])
    assert (american.grading.outcome, missed(american)) == ("failed", ["adrenaline", "amiodarone"])


@pytest.mark.parametrize(("algorithm", "free_doses"), [("erc-2021", 0), ("erc-2025", 1)])
def test_the_newer_erc_allows_a_cold_patient_one_dose(tmp_path, algorithm, free_doses):
    drill = written(tmp_path, 'defibrillator = "manual"; temperature_c = 26', 'seconds = 12; rhythm = "asystole"')
    assert len(play(tmp_path, drill, "0.5 compress; 5 adrenaline", algorithm=algorithm).findings) == 1 - free_doses


def test_basic_life_support_needs_its_sequence_and_in_order(tmp_path):
    keys = 'lay = true; required = ["safety", "response", "call for help", "check-breathing"]'
    drill = written(tmp_path, keys, f"{VF}seconds = 50")
    whole = "2 safety; 6 response; 12 call-for-help; 22 check-breathing; 24 compress"
    assert play(tmp_path, drill, whole).findings == []
    assert missed(play(tmp_path, drill, "1 response; 2 compress; 30 check-breathing; 40 call-for-help")) == [
        "safety",
        "check-breathing",
    ]


def test_help_and_the_aed_do_not_count_once_the_patient_has_woken(tmp_path):
    keys = 'defibrillator = "aed"; required = ["call-for-help", "aed-on", "pads"]'
    drill = written(tmp_path, keys, 'seconds = 30; rhythm = "asystole"', AWAKE)
    found = play(tmp_path, drill, "1 compress; 30 stop; 31 call-for-help; 31 aed-on; 32 pads")
    assert missed(found) == ["call-for-help", "aed-on", "pads"]


def test_a_pulse_that_the_team_has_just_felt_is_known_to_it(tmp_path):
    drill = written(tmp_path, 'defibrillator = "manual"', *PEA)
    found = play(tmp_path, drill, "1 compress; 25 stop; 26 pulse-check; 30 adrenaline")
    assert found.summary()["critical_errors"] == ["dangerous-drug"]
