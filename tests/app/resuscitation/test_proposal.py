import pytest

from app.resuscitation.episodes import Stage
from dsp.rhythm.terms import Rhythm
from tests.app.resuscitation.made import Story


def marks_of(story):
    return [(round(mark.time_s), mark.stage) for mark in story.look_back().marks]


def after_cpr():
    return Story().read_as(Rhythm.ASYSTOLE).compress(120).read_as(Rhythm.ORGANISED)


def test_a_witnessed_arrest_begins_with_its_vf_and_ends_with_its_last_cpr():
    story = Story().read_as(Rhythm.ORGANISED).wait(500).compress(2).wait(499).read_as(Rhythm.VF).wait(300)
    story.compress(400).wait(142).compress(1).wait(60).read_as(Rhythm.ASYSTOLE).wait(600)
    assert marks_of(story) == [(1000, Stage.ARREST), (1500, Stage.END)]


def test_circulation_returns_is_lost_and_returns():
    story = after_cpr().wait(100).read_as(Rhythm.VF).wait(13).shock().read_as(Rhythm.EMD).wait(5).compress(124)
    story.read_as(Rhythm.ORGANISED).wait(200)
    assert marks_of(story) == [(0, Stage.ARREST), (60, Stage.ROSC), (160, Stage.ARREST), (240, Stage.ROSC)]


@pytest.mark.parametrize(
    ("lull", "is_rosc"),
    [
        (lambda story: story.wait(40), False),
        (lambda story: story.breathing(40, 45).wait(40), True),
        (lambda story: story.breathing(40, 20).wait(40), False),
        (lambda story: story.wait(20).pressure(120, 70).wait(20), True),
        (lambda story: story.wait(90), True),
        (lambda story: story.breathing(90, 14).wait(90), False),
        (lambda story: story.wait(20).pressure(22, 18).wait(70), False),
        (lambda story: story.wait(5).read_as(Rhythm.UNKNOWN).wait(90), False),
    ],
    ids=["short", "high EtCO2", "middling EtCO2", "a pressure", "long", "little CO2", "a flat line", "no beats"],
)
def test_a_lull_is_a_return_of_circulation_only_if_the_signs_agree(lull, is_rosc):
    course = lull(after_cpr()).compress(60).look_back()
    assert (Stage.ROSC in [mark.stage for mark in course.marks], bool(course.pauses)) == (is_rosc, not is_rosc)


def test_a_short_run_of_vt_and_some_jolts_are_no_arrest():
    story = Story().read_as(Rhythm.ORGANISED).wait(60).compress(3).read_as(Rhythm.VF).wait(6)
    assert marks_of(story.read_as(Rhythm.ORGANISED).wait(60)) == []
