import numpy as np
import pytest

from app.coaching.coach import Coach
from app.coaching.prompts import Prompt
from app.resuscitation.course import Course
from app.resuscitation.guidelines import guideline_named
from app.resuscitation.moment import Phase
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.dsp.compressions.made import board, strokes
from tests.made import GOOD, acceleration, chest, spans, times

ADULT = guideline_named("adult")


def followed_live(acc_g, rate_hz):
    """The course at the end, with each of its moments and what the coach said."""
    pipeline, course, coach = Pipeline({Channel.ACC: rate_hz}, "none"), Course(ADULT), Coach(ADULT)
    moments, prompts = [], []
    for span in spans(len(acc_g), [round(rate_hz / 8)]):
        results = pipeline.process({Channel.ACC: acc_g[span]}, live=True)
        course.follow(results, pipeline.duration_s)
        moments.append(course.moment)
        prompts.append(coach.prompt(course.moment, results.compressions))
    return course.look_back(), moments, prompts


def with_shaking(start_s, shaken_s):
    """CPR with a wait from 10 to 25 s, in which the sensor shakes."""
    acc_g = acceleration(chest((2, None), (8, GOOD), (15, None), (8, GOOD)))
    acc_g[start_s * 250 : (start_s + shaken_s) * 250] += 0.5 * np.sin(2 * np.pi * 12 * times(shaken_s))
    return acc_g


def test_a_sensor_that_shakes_is_not_measured_and_is_no_pause():
    course, moments, prompts = followed_live(with_shaking(10, 15), 250)
    assert course.pauses == []
    assert sum(span.length_s for span in course.without_sensor) == pytest.approx(15, abs=1.5)
    assert {(one.phase, one.hands_off_s) for one in moments if 15 < one.time_s < 24} == {(Phase.UNMEASURED, 0)}
    assert Prompt.RESUME not in prompts


def test_brief_handling_leaves_a_pause_whole():
    course, _, _ = followed_live(with_shaking(16, 2), 250)
    assert [pause.span.length_s for pause in course.pauses] == pytest.approx([15.5], abs=1)


@pytest.mark.parametrize(("rate_per_min", "stroke_s"), [(30, None), (30, 0.7), (42, 0.8)])
def test_a_slow_series_is_coached_and_never_shown_as_a_pause(rate_per_min, stroke_s):
    depth_mm, deepest_s = strokes(rate_per_min, stroke_s)
    course, moments, prompts = followed_live(board(depth_mm, "acc", 17.5), 17.5)
    during = [one for one in moments if deepest_s[4] < one.time_s < deepest_s[-1]]
    assert {(one.phase, one.hands_off_s) for one in during} == {(Phase.COMPRESSING, 0)}
    assert Prompt.FASTER in prompts
    assert (course.pauses, course.unmeasured, course.figures()["compressions"]) == ([], [], 20)
