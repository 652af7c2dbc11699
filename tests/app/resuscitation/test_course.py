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
from app.review.debrief import Gatherer, course_of
from devices.events import CprCall, Event, EventKind
from dsp.compressions.events import Compression
from dsp.pipeline import Results
from dsp.rhythm.terms import Assessment, Rhythm, Verdict
from tests.app.made import ADULT

LAG = 30  # samples from a compression's deepest point to its report


class Story:
    """A resuscitation, told step by step as the pipeline and a drill would report it. Times are in samples."""

    def __init__(self):
        self.now, self.compressions, self.gaps, self.assessments, self.events = 0, [], [], [], []
        self._after_gap = False

    def compress(self, count, apart_s=0.5, depth_mm=55.0):
        for _ in range(count):
            self.now += round(250 * apart_s)
            rate_per_min = 60 / apart_s
            self.compressions.append(
                Compression(self.now - LAG, self.now, depth_mm, 2.0, 0.5, rate_per_min, after_gap=self._after_gap)
            )
            self._after_gap = False
        return self

    def wait(self, duration_s):
        self.now += round(250 * duration_s)
        return self

    def lose_sensor(self, duration_s):
        self.gaps.append(range(self.now, self.wait(duration_s).now))
        self._after_gap = True
        return self

    def read_as(self, rhythm):
        self.assessments.append(Assessment(self.now / 250, Verdict(rhythm)))
        return self

    def log(self, kind, text=""):
        self.events.append(Event(self.now / 250, kind, text))
        return self

    def shock(self):
        return self.log(EventKind.SHOCK)

    def call(self, call):
        return self.log(EventKind.CPR, call)

    def results(self, start, stop, ecg_lag=0):
        """What becomes known after sample `start`, up to `stop`."""
        return Results(
            compressions=[one for one in self.compressions if start < one.reported_at <= stop],
            assessments=[one for one in self.assessments if start < round(250 * one.time_s) + ecg_lag <= stop],
            sensor_gaps=[cut for gap in self.gaps if (cut := range(max(gap.start, start), min(gap.stop, stop)))],
            sensor_lost=any(stop - 1 in gap for gap in self.gaps),
        )

    def course(self):
        course = Course(ADULT)
        for event in self.events:
            course.add_event(event)
        course.follow(self.results(-1, self.now), self.now / 250)
        return course

    def debriefed(self, stop):
        """As if the recording had ended at this sample."""
        gathered = Gatherer()
        gathered.add(self.results(-1, stop))
        events = [event for event in self.events if event.time_s <= stop / 250]
        return course_of(gathered, gathered.timeline.until(stop / 250), events, stop / 250)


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
        snapshot, debriefed = live.snapshot(), story.debriefed(stop)
        assert snapshot.fraction == same(debriefed.figures["compression_fraction"])
        last_shock_s = max((shock.time_s for shock in debriefed.shocks), default=-math.inf)
        assert snapshot.moment.since_shock_s == stop / 250 - last_shock_s
        assert snapshot.moment.in_set == sum(one.compressions for one in debriefed.sets[-1:])
        if snapshot.moment.hands_off_s:  # the timer, against the pause that a compression now would end
            debriefed.add_compression(Compression(stop, stop))
            if Span(snapshot.moment.compression.time_s, stop / 250) not in debriefed.with_pulse:
                assert debriefed.pauses[-1].length_s == same(snapshot.moment.hands_off_s)


@settings(max_examples=100)
@given(STORIES, BLOCK_SIZES, st.sampled_from([0, 100, 5000]))
def test_the_whole_course_is_the_same_though_the_ecg_and_the_events_come_late(story, sizes, lag):
    story.wait(lag / 250)
    live = Course(ADULT)
    events = list(story.events)
    for start, stop in cuts(story, sizes):
        live.follow(story.results(start, stop, lag), stop / 250)
        assert not live.fraction > 1  # reading it makes the ledger close its entries
        while events and round(250 * events[0].time_s) + lag <= stop:
            live.add_event(events.pop(0))
    debriefed = story.debriefed(story.now)
    assert live.figures == same(debriefed.figures)
    for part in ("sets", "pauses", "with_pulse", "without_sensor", "shocks"):
        assert getattr(live, part) == getattr(debriefed, part)
    assert sum(figures["compressions"] for _, figures in live.cycles) == len(story.compressions)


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
    assert [pause.length_s for pause in story.course().pauses] == pytest.approx(pauses_s)


def test_cycles_last_two_minutes_and_begin_anew_after_a_break():
    story = Story().compress(300)
    assert story.course().moment.change_is_due
    course = story.wait(49.5).compress(20).course()
    assert np.array([span for span, _ in course.cycles]) + LAG / 250 == pytest.approx(
        np.array([(0.5, 120.5), (120.5, 200), (200, 209.5)])
    )
    assert [figures["pauses"] for _, figures in course.cycles] == [0, 1, 0]
    assert not course.moment.change_is_due


def test_a_new_guideline_is_held_to_the_compressions_before_it_too():
    course = Story().compress(10, depth_mm=40).course()
    assert course.figures["depth_in_target"] == 0
    course.guideline = guidelines()["infant"]
    assert course.figures["depth_in_target"] == 1
