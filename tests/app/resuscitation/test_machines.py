import pytest

from app.resuscitation.course import Course
from app.resuscitation.sets import Hands
from tests.app.made import ADULT
from tests.app.resuscitation.made import Story


def sets_of(story, per_min, sets, unevenness=0.0):
    for _ in range(sets):
        story.compress(30, 60 / per_min, 40, unevenness).wait(3)
    return story


@pytest.mark.parametrize("per_min", [80, 102])
def test_a_machine_that_takes_over_is_recognised_and_not_judged(per_min):
    story = Story().compress(200, 0.55, unevenness=0.03).wait(20)
    course = sets_of(story, per_min, 4, unevenness=0.003).compress(8, 60 / per_min, 40).look_back()
    assert [one.by_machine for one in course.sets] == [False] + [True] * 5
    figures = course.figures()
    assert (figures["machine_compressions"], figures["depth_in_target"], figures["mean_depth_mm"]) == (128, 1, 55)


@pytest.mark.parametrize(
    ("per_min", "unevenness"), [(110, 0.0), (100, 0.0), (120, 0.0), (102, 0.04), (80, 0.04)], ids=str
)
def test_a_person_is_no_machine_though_on_a_metronome_or_at_a_machines_rate(per_min, unevenness):
    assert not any(one.by_machine for one in sets_of(Story(), per_min, 20, unevenness).look_back().sets)


def test_in_a_drill_it_is_known_who_compresses():
    course = Course(ADULT, hands=Hands.PERSON)
    for compression in Story().compress(100, 0.75).compressions:
        course.add_compression(compression)
    assert (course.moment.may_be_machine, course.look_back().sets[0].by_machine) == (False, False)
