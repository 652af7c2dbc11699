import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.review.grading import Outcome, grade_quiz
from devices.events import Answer
from tests.app.drills.made import play
from tests.app.made import SHIPPED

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
    assert (summary["outcome"], summary["passed"]) == ("incomplete", False)


EARLY_SHOCK = "8 compress; 9 charge; 14 stop; 16 shock; 17 compress; 137 stop; 138 pulse-check"
CHILD = (
    "1 compress; 10 adrenaline; 120 stop; 125 compress; 237 charge; 245 stop; 247 shock; 248 compress; 255 adrenaline"
)


@pytest.mark.parametrize(
    ("name", "script", "passes"),
    [
        ("vf-arrest", EARLY_SHOCK, True),
        ("child", f"{CHILD}; 367 stop; 368 pulse-check", True),
        ("vf-arrest", f"{EARLY_SHOCK}; 144 adrenaline", False),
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
    assert grade_quiz(right[:1], facts, True).score.points == round(100 / len(truths))
