import pytest

from app.review.drill_log import DrillLog
from app.review.grading import grade_drill
from app.review.performance import CprPerformance
from devices.events import CprCall
from tests.app.drills.made import VF, marks, play, verdict, written
from tests.app.resuscitation.made import Story

BY_HAND = ["compressions", "infant", "thirty-two", "bls-aed", "child", "megacode", "pea-arrest"]
BY_HAND += ["refibrillation", "vf-arrest"]
MANUAL = [name for name in BY_HAND if name != "bls-aed"]  # an AED shocks nobody who is touched, or not shockable
PLAYS = [
    *((name, "cpr-withheld", "48 end") for name in BY_HAND),
    *((name, "shock-with-hands-on", "0 compress-continuous; 13 shock; 20 end") for name in MANUAL),
    ("bls-aed", "shock-with-hands-on", "25 compress; 28 shock; 30 end"),
    *(
        (name, "no-breaths", "0 compress-continuous; 55 end")
        for name in ("infant", "thirty-two", "bls-aed", "child", "megacode", "pea-arrest", "vf-arrest")
    ),
    *(
        (name, "shockable-rhythm-not-shocked", "0 compress; 75 end")
        for name in ("bls-aed", "mechanical", "megacode", "refibrillation", "vf-arrest")
    ),
    ("child", "shockable-rhythm-not-shocked", "0 compress; 235 end"),
    ("vf-arrest", "shockable-rhythm-not-shocked", "7 compress; 160 stop; 160 shock; 166 end"),
    *(
        (name, "shock-not-indicated", "0 shock; 6 end")
        for name in ("compressions", "infant", "thirty-two", "child", "megacode", "pea-arrest", "vf-arrest")
    ),
    *((name, "shock-not-indicated", "0 shock; 7 shock; 14 shock; 21 end") for name in ("mechanical", "refibrillation")),
    ("child", "dangerous-energy", "0 energy 360; 1 shock; 8 end"),
    ("pea-arrest", "dangerous-drug", "7 compress; 10 adrenaline; 40 adrenaline; 70 adrenaline; 72 end"),
    ("pea-arrest", "dangerous-drug", "7 compress; 10 amiodarone; 12 end"),
    ("vf-arrest", "dangerous-drug", "; ".join(f"{at_s} amiodarone" for at_s in range(10, 15)) + "; 16 end"),
    ("megacode", "dangerous-drug", "2 adrenaline; 4 end"),
    ("pea-arrest", "no-breaths", "7 compress; 8 airway; 8 ventilate 0; 70 end"),
]


@pytest.mark.parametrize(("name", "error", "script"), PLAYS)
def test_each_critical_error_fails_by_its_name(tmp_path, name, error, script):
    summary = play(tmp_path, name, script).summary()
    assert error in summary["critical_errors"]
    assert (summary["passed"], summary["outcome"], summary["score"] < 50) == (False, "failed", True)


def test_a_pause_too_short_for_two_breaths_is_no_breath(tmp_path):
    script = ";".join(f"{at_s} compress-continuous; {at_s + 16} stop" for at_s in range(0, 68, 17))
    assert play(tmp_path, "thirty-two", f"{script}; 70 end").summary()["critical_errors"] == ["no-breaths"]


def test_an_advanced_airway_needs_no_pause(tmp_path):
    found = play(tmp_path, "pea-arrest", "7 compress; 10 airway; 80 end")
    assert found.summary()["critical_errors"] == []


def test_a_lost_sensor_is_not_taken_for_breaths_and_is_named_as_the_cause():
    story = Story().call(CprCall.WANTED).compress(50, 0.55).lose_sensor(12).compress(50, 0.55)
    pushes_s = [one.time_s for one in story.compressions]
    performance = CprPerformance(story.look_back(), story.compressions)
    grading = grade_drill(performance, DrillLog(story.events, story.now / 250), pushes_s, 30, {}, False)
    assert ([error.name for error in grading.errors], "lost for 12 s" in grading.unseen) == (["no-breaths"], True)


@pytest.mark.parametrize("weighed", [True, False])
@pytest.mark.parametrize(("mode", "errors"), [("manual", ["dangerous-energy"]), ("aed", [])])
def test_only_an_energy_that_was_chosen_by_hand_is_dangerous(tmp_path, mode, errors, weighed):
    drill = written(
        tmp_path, f'guideline = "infant"{"; weight_kg = 6" * weighed}; defibrillator = "{mode}"', f"{VF}seconds = 9"
    )
    assert verdict(play(tmp_path, drill, "0 energy 200; 1 shock" if errors else "1 shock"))[1] == errors


@pytest.mark.parametrize("judges_drugs", [True, False])
def test_drugs_count_only_where_the_team_gives_them(tmp_path, judges_drugs):
    drill = written(tmp_path, "drugs = true", 'rhythm = "vf"; seconds = 25')
    found = play(tmp_path, drill, "0 compress; 2 adrenaline; 6 adrenaline; 9 adrenaline", judges_drugs=judges_drugs)
    assert ("Drugs" in marks(found), "dangerous-drug" in verdict(found)[1]) == (judges_drugs, judges_drugs)
