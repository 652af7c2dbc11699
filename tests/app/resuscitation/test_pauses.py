import pytest

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.pauses import PauseKind
from dsp.rhythm.terms import Rhythm
from tests.app.resuscitation.made import Story


@pytest.mark.parametrize(
    ("story", "pauses_s"),
    [
        (Story().compress(9).wait(30).lose_sensor(0.1).wait(29.4).compress(9), [60]),
        (Story().compress(9).wait(12).lose_sensor(20).wait(5).compress(9), [12.12, 5.38]),
        (Story().compress(9).lose_sensor(20).wait(2).compress(9), []),
        (Story().compress(9).lose_sensor(1).wait(1).compress(9), []),
    ],
    ids=["a dropout", "lost in a pause", "lost in a set", "a dropout in a set"],
)
def test_only_what_the_sensor_would_have_shown_is_a_pause(story, pauses_s):
    assert [pause.span.length_s for pause in story.look_back().pauses] == pytest.approx(pauses_s)


def test_pauses_for_breaths_are_told_from_the_others():
    story = Story().compress(30).wait(4).compress(30).wait(12).compress(60).wait(3).compress(30).wait(2).shock().wait(2)
    kinds = [pause.kind for pause in story.compress(10).look_back().pauses]
    assert kinds == [PauseKind.BREATHS, PauseKind.CHECK, PauseKind.BRIEF, PauseKind.SHOCK]


def test_the_wait_for_the_first_compression_is_a_delay_and_no_pause():
    course = Story().read_as(Rhythm.VF).wait(300).compress(60).look_back()
    assert (course.pauses, course.fraction, course.delays[0].length_s) == ([], 1, pytest.approx(300, abs=1))


def test_a_reviewers_marks_decide_what_is_judged():
    course = Story().compress(60).read_as(Rhythm.ORGANISED).wait(100).compress(60).wait(50).course()
    assert course.look_back().pauses == []
    course.marks = [Mark(0, Stage.ARREST), Mark(180, Stage.END)]
    assert [pause.span.length_s for pause in course.look_back().pauses] == pytest.approx([100.5, 20.12])
