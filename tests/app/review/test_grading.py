import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.review.checklist import Checklist
from app.review.grading import Outcome, grade_quiz
from app.review.history import conclude
from devices.events import Answer
from dsp.signals import Channel
from tests.app.drills.made import AWAKE, VF, marks, play, shock_at, verdict, written
from tests.app.made import SHIPPED
from tests.made import acceleration, deepest_points

QUIZZES = ["rhythm-quiz", "through-cpr"]
DRILLS = [name for name in SHIPPED if name not in QUIZZES]


@pytest.mark.parametrize("name", DRILLS)
def test_a_textbook_script_passes(tmp_path, name):
    moves = []
    play(tmp_path, name, seed=0, moves=moves)
    summary = play(tmp_path, name, ";".join(moves), seed=0).summary()
    assert (summary["passed"], summary["critical_errors"]) == (True, [])
    assert summary["score"] >= 90


def test_the_team_also_passes_by_the_ercs_rules(tmp_path):
    assert play(tmp_path, "megacode", seed=0, algorithm="erc").score.points >= 90


def test_compressing_a_patient_who_has_woken_is_no_pass(tmp_path):
    found = play(tmp_path, "bls-aed", "7 compress; 18 stop; 25 shock; 26 compress", seed=1)
    assert found.grading.outcome is Outcome.BELOW_THE_MARK
    assert (found.findings[0].text[:25], found.grading.patient) == (
        "Do not compress a patient",
        "The patient's circulation returned.",
    )


def test_a_drill_that_is_ended_early_is_no_pass(tmp_path):
    summary = play(tmp_path, "compressions", "0 compress; 20 end").summary()
    assert (summary["outcome"], summary["passed"], summary["score"] > 90) == ("incomplete", False, True)
    assert summary["incomplete_because"] == "The drill was ended after 20 s, before it had run its course."


def short(tmp_path):
    return written(tmp_path, "exam = true", 'seconds = 25; rhythm = "asystole"')


def test_a_sensor_that_is_waved_about_is_too_deep_and_no_pass(tmp_path):
    found = play(tmp_path, short(tmp_path), sensed=lambda depth_mm: {Channel.ACC: acceleration(depth_mm * 150 / 55)})
    assert (found.grading.outcome, marks(found)["Depth"]) == (Outcome.BELOW_THE_MARK, 0)
    assert found.summary()["mean_depth_mm"] == pytest.approx(150, abs=15)


def test_the_c_key_is_practice_until_an_assessor_vouches_for_the_depth(tmp_path):
    def pressed(depth_mm):
        return {Channel.KEY: np.isin(np.arange(len(depth_mm)), deepest_points(depth_mm)[0]).astype(float)}

    found = play(tmp_path, short(tmp_path), sensed=pressed)
    outcomes = [found.grading.outcome]
    for word in (True, False, None):
        Checklist(found.case.path).tick("depth", word, "An assessor")
        outcomes.append(conclude(found.case.path).summary()["outcome"])
    assert outcomes == ["practice only", "passed", "step missed", "practice only"]


def test_a_first_shock_is_timed_from_when_the_defibrillator_is_there(tmp_path):
    phases = (f"{VF}seconds = 100; until_converted = true", "seconds = 20", AWAKE)
    script = f"1 compress; {shock_at(66)}; 87 stop"
    scores = [
        play(tmp_path, written(tmp_path, keys, *phases), script).score.points
        for keys in ("defibrillator_after_s = 60", "")
    ]
    assert scores[0] >= 97
    assert scores[1] < 80


def test_three_stacked_shocks_are_right_only_in_a_monitored_arrest_under_the_erc(tmp_path):
    phases = (f"{VF}seconds = 100; until_converted = true; shocks = 3", "seconds = 70", AWAKE)
    script = "2 shock; 12 shock; 27 shock; 33 compress; 102 stop"
    stacked, unmonitored, american = (
        play(tmp_path, written(tmp_path, f"drugs = true; monitored = {monitored}", *phases), script, algorithm=name)
        for monitored, name in (("true", "erc-2025"), ("false", "erc-2025"), ("true", "aha-2025"))
    )
    assert (verdict(stacked), stacked.findings) == (("passed", []), [])
    assert marks(unmonitored)["Cycles"] == marks(american)["Cycles"] < 0.5


@pytest.mark.parametrize("algorithm", ["aha-2025", "erc-2025"])
def test_a_drowned_child_may_get_five_breaths_first(tmp_path, algorithm):
    breaths = "; ".join(f"{2 + 3 * number} breath" for number in range(5))
    for script in (f"{breaths}; 18 compress; 45 end", "18 compress; 45 end"):
        assert marks(play(tmp_path, "child", script, algorithm=algorithm))["Pauses"] == 1
    assert marks(play(tmp_path, "infant", "18 compress; 45 end"))["Pauses"] < 0.5


def test_a_small_error_of_energy_costs_less_than_a_large_one(tmp_path):
    drill = written(tmp_path, 'guideline = "child"; weight_kg = 20', f"{VF}seconds = 15")
    found = [play(tmp_path, drill, f"0 energy {joules}; 0.5 compress; {shock_at(8)}") for joules in (40, 80, 120, 200)]
    right, twice, small, large = (marks(one)["Shocks"] for one in found)
    assert 1 == right == twice > small > large


EARLY_SHOCK = "8 compress; 9 charge; 14 stop; 16 shock; 17 compress; 137 stop; 138 pulse-check"
CHILD = (
    "1 compress; 10 adrenaline; 120 stop; 125 compress; 237 charge; 245 stop; 247 shock; 248 compress; 255 adrenaline"
)


@pytest.mark.parametrize(
    ("name", "script", "passes"),
    [
        ("vf-arrest", EARLY_SHOCK, True),
        ("child", f"{CHILD}; 30 cause hypoxia; 367 stop; 368 pulse-check", True),
        ("vf-arrest", f"{EARLY_SHOCK}; 1 airway", False),
        ("vf-arrest", f"{EARLY_SHOCK}; 40 stop; 57 compress", False),
        ("vf-arrest", "8 compress; 58 charge; 63 stop; 65 shock; 66 compress; 186 stop; 187 pulse-check", False),
        ("thirty-two", "0 airway; 1 compress-continuous", False),
    ],
)
def test_plays_that_were_written_by_hand_pass_only_if_they_do_no_harm(tmp_path, name, script, passes):
    grading = play(tmp_path, name, script).grading
    assert (grading.outcome, grading.score.points >= 90) == (
        (Outcome.PASSED, True) if passes else (Outcome.BELOW_THE_MARK, False)
    )


def shockable_play(later_s=0.0, paused_s=0.0, hands_on=False):
    shock_s = 16 + later_s
    stop = "" if hands_on else f"{shock_s - 2 - paused_s} stop;"
    return f"0.5 compress; {shock_s - 6} charge; {stop} {shock_s} shock; {shock_s + 1} compress; 110 end"


@pytest.mark.parametrize("seed", range(4))
def test_a_worse_play_never_scores_more_whatever_the_luck(tmp_path, seed):
    later_s, paused_s = np.random.default_rng(seed).uniform((15, 5), (60, 12)).round(1)
    plays = [(), (later_s,), (later_s, paused_s), (later_s, paused_s, True)]
    scores = [play(tmp_path, "refibrillation", shockable_play(*one), seed).score.points for one in plays]
    assert scores == sorted(scores, reverse=True)
    assert scores[-1] < 50 < 90 <= scores[0]


@pytest.mark.parametrize("name", QUIZZES)
def test_a_quiz_is_passed_by_naming_each_rhythm_and_failed_by_missing_vf(name):
    truths = [phase.rhythm for phase in load_drill(name).phases]
    facts = {"questions": len(truths)}
    right = [Answer(0, truth, truth) for truth in truths]
    missed = [one._replace(given="asystole") if one.truth == "vf" else one for one in right]
    assert (grade_quiz(right, facts, False).outcome, grade_quiz(right, facts, False).score.points) == ("passed", 100)
    assert [error.name for error in grade_quiz(missed, facts, False).errors] == ["vf-missed"]
    assert grade_quiz(missed, facts, False).score.points < 50
    assert grade_quiz([*right[1:], Answer(0, "vt", "pea")], facts, False).outcome is Outcome.FAILED
    overcalled = grade_quiz([*right[1:], Answer(0, "svt", "vf")], facts, False)
    assert (overcalled.outcome, [error.name for error in overcalled.errors]) == ("failed", ["vf-overcalled"])
    assert grade_quiz([*right[1:], Answer(0, "pea", "vf")], facts, False).errors == []
    assert grade_quiz(right[:1], facts, True).score.points == round(100 / len(truths))
