import pytest

from tests.app.resuscitation.made import Story


def test_jolts_before_and_after_cpr_make_no_pause():
    story = Story().compress(1).wait(17).compress(1).wait(9).compress(150, 0.4).wait(142).compress(2).wait(5)
    course = story.look_back()
    assert (course.jolts, course.pauses, course.figures()["compressions"]) == (4, [], 150)


def test_a_jolt_in_a_pause_does_not_cut_it_in_two():
    (pause,) = Story().compress(20).wait(9).compress(1).wait(9).compress(20).look_back().pauses
    assert pause.span.length_s == pytest.approx(19)


def test_a_missed_compression_does_not_lower_the_rate():
    story = Story()
    for _ in range(10):
        story.compress(9, 0.4).compress(1, 0.8)
    assert story.look_back().figures()["mean_rate_per_min"] == pytest.approx(150)


@pytest.mark.parametrize("apart_s", [1.45, 1.7, 2.0])
def test_a_steady_slow_series_is_one_set(apart_s):
    course = Story().compress(30, apart_s, unevenness=0.06).look_back()
    assert (course.jolts, course.pauses, [one.compressions for one in course.sets]) == (0, [], [30])


def test_a_slow_series_can_still_pause():
    (pause,) = Story().compress(10, 2).wait(3).compress(10, 2).look_back().pauses
    assert pause.span.length_s == pytest.approx(5)


def test_a_jolt_just_before_cpr_and_a_few_slow_ones_stay_jolts():
    course = Story().compress(1).wait(1.5).compress(30).wait(20).compress(4, 2).wait(9).look_back()
    assert (course.jolts, course.pauses, course.figures()["compressions"]) == (5, [], 30)


def test_two_seconds_between_brisk_sets_are_a_pause():
    assert len(Story().compress(20).wait(1.5).compress(20).look_back().pauses) == 1
