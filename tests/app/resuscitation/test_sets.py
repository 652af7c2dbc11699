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
