import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.monitor.state import LiveState
from app.resuscitation.course import Course
from app.resuscitation.guidelines import guidelines
from app.resuscitation.moment import Phase, PulseCheck
from app.resuscitation.spans import Span
from devices.events import CprCall
from dsp.compressions.events import Compression
from dsp.rhythm.terms import Rhythm
from tests.app.made import ADULT
from tests.app.resuscitation.made import Story


def random_story(seed, is_drill):
    rng, story = np.random.default_rng(seed), Story()
    calls = [CprCall.WANTED, CprCall.NOT_WANTED]
    steps = [
        lambda: story.compress(rng.choice([1, 5, 30, 130]), rng.choice([0.4, 0.55, 1.5]), rng.choice([40, 55])),
        lambda: story.compress(rng.integers(1, 30)),
        lambda: story.wait(rng.choice([0.2, 1, 4, 9, 16, 45])),
        lambda: story.lose_sensor(rng.choice([0.1, 2, 12])),
        lambda: story.read_as([Rhythm.ORGANISED, Rhythm.VF][rng.integers(2)]).wait(rng.choice([0.5, 12])),
        story.shock,
        lambda: story.compress(rng.choice([30, 60]), 0.75),
        lambda: story.read_as(Rhythm.ORGANISED).wait(35).pressure(110, 70).wait(rng.choice([1, 40])),
    ]
    if is_drill:
        steps.append(lambda: story.call(calls[rng.integers(2)]))
        steps[-1]()
    for number in rng.integers(len(steps), size=25):
        steps[number]()
    return story.wait(1)


STORIES = st.builds(random_story, st.integers(0, 10**6), st.booleans())
BLOCK_SIZES = st.lists(st.integers(200, 4000), min_size=1, max_size=4)


def cuts(story, sizes):
    stops = np.unique(np.minimum(np.cumsum(np.resize(sizes, story.now // min(sizes) + 1)), story.now)).tolist()
    return list(zip([-1, *stops], stops, strict=False))


def same(figures):
    return pytest.approx(figures, nan_ok=True)


@settings(max_examples=20)
@given(STORIES, BLOCK_SIZES)
def test_each_figure_shown_live_is_that_of_a_debrief_made_at_that_instant(story, sizes):
    live = LiveState(ADULT)
    events = list(story.events)
    for start, stop in cuts(story, sizes):
        while events and events[0].time_s <= stop / 250:
            live.add_event(events.pop(0))
        live.add(story.results(start, stop), stop / 250)
        live.paused = True  # or the fraction could be half a second old
        snapshot, course = live.snapshot(), story.debriefed(stop)
        debriefed = course.look_back()
        assert snapshot.fraction == same(debriefed.figures()["compression_fraction"])
        last_shock_s = max((shock.time_s for shock in debriefed.shocks), default=-math.inf)
        assert snapshot.moment.since_shock_s == stop / 250 - last_shock_s
        if snapshot.moment.phase is Phase.OVERDUE and snapshot.moment.hands_off_s:
            for number in range(5):  # the timer, against the wait that CPR from now on would end
                course.add_compression(Compression(stop + 125 * number, stop + 125 * number))
            resumed = course.look_back()
            waits = [*(pause.span for pause in resumed.pauses), *resumed.delays]
            for wait in (wait for wait in waits if wait.stop_s == stop / 250):
                assert wait.length_s == same(snapshot.moment.hands_off_s)


@settings(max_examples=100)
@given(STORIES, BLOCK_SIZES, st.sampled_from([0, 100, 5000]))
def test_the_whole_course_is_the_same_though_the_ecg_and_the_events_come_late(story, sizes, lag):
    story.wait(lag / 250)
    live = Course(ADULT)
    events = list(story.events)
    for start, stop in cuts(story, sizes):
        live.follow(story.results(start, stop, lag), stop / 250)
        assert live.moment.time_s == stop / 250  # reading it makes the course cache what it knows of machines
        while events and round(250 * events[0].time_s) + lag <= stop:
            live.add_event(events.pop(0))
    whole, debriefed = live.look_back(), story.debriefed(story.now).look_back()
    assert whole.figures() == same(debriefed.figures())
    for part in ("marks", "sets", "pauses", "delays", "without_sensor", "shocks"):
        assert getattr(whole, part) == getattr(debriefed, part)
    assert sum(one.compressions for one in whole.sets) + whole.jolts == len(story.compressions)


@pytest.mark.parametrize(
    ("story", "phase", "pulse_check"),
    [
        (Story().wait(20), Phase.BEFORE_CPR, PulseCheck.NOW),
        (Story().compress(5).wait(1), Phase.COMPRESSING, PulseCheck.LATER),
        (Story().compress(5).wait(4), Phase.PAUSED, PulseCheck.NOW),
        (Story().compress(5).wait(8), Phase.OVERDUE, PulseCheck.OVER),
        (Story().compress(5).read_as(Rhythm.ORGANISED).wait(20), Phase.MAY_HAVE_PULSE, PulseCheck.NOW),
        (Story().call(CprCall.WANTED).compress(5).read_as(Rhythm.ORGANISED).wait(20), Phase.OVERDUE, PulseCheck.OVER),
        (Story().compress(5).call(CprCall.NOT_WANTED).wait(20), Phase.NOT_WANTED, PulseCheck.NOW),
        (Story().compress(5).lose_sensor(20), Phase.UNMEASURED, PulseCheck.NOW),
        (Story().compress(5).lose_sensor(20).wait(2), Phase.PAUSED, PulseCheck.NOW),
    ],
)
def test_the_phase_follows_the_hands_the_rhythm_the_drill_and_the_sensor(story, phase, pulse_check):
    moment = story.course().moment
    assert (moment.phase, moment.pulse_check) == (phase, pulse_check)


@pytest.mark.parametrize(
    "story",
    [Story().compress(30).wait(4), Story().compress(50).wait(2).shock().wait(2)],
    ids=["for breaths", "after a shock"],
)
def test_some_pauses_are_no_time_to_check_the_pulse(story):
    assert story.course().moment.pulse_check is PulseCheck.LATER


def test_a_lone_jolt_does_not_restart_the_hands_off_timer():
    assert Story().compress(9).wait(20).compress(1).wait(5).course().moment.hands_off_s == pytest.approx(25.62)


def test_after_a_return_of_circulation_the_timer_starts_with_the_new_arrest():
    story = Story().compress(9).read_as(Rhythm.ORGANISED).wait(100).read_as(Rhythm.VF).wait(12)
    assert (story.course().moment.hands_off_s, story.look_back().delays[0].length_s) == pytest.approx((12, 12))


def test_a_new_guideline_is_held_to_the_compressions_before_it_too():
    course = Story().compress(10, depth_mm=48).course()
    assert course.look_back().figures()["depth_in_target"] == 0
    course.guideline = guidelines()["infant"]
    assert course.look_back().figures()["depth_in_target"] == 1


def test_a_machine_that_is_known_beforehand_is_not_taken_for_a_person():
    course = Story().compress(20, 0.75, unevenness=0.05).course()
    assert not course.moment.by_machine
    course.machine_spans = [Span(-100, 100)]
    assert course.moment.by_machine
