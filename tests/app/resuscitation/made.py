"""A resuscitation that a test tells step by step."""

import numpy as np

from app.resuscitation.course import Course
from app.review.gatherer import Gatherer, fill
from devices.events import Event, EventKind
from dsp.capnography import Breath
from dsp.compressions.events import Compression
from dsp.pipeline import Results
from dsp.pressure import Pressure
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from tests.app.made import ADULT

LAG = 30  # samples from a compression's deepest point to its report
ADVICE = {Rhythm.VF: Advice.SHOCK, Rhythm.UNKNOWN: Advice.UNDECIDED}


class Story:
    """A resuscitation, told step by step as the pipeline and a drill would report it. Times are in samples."""

    def __init__(self):
        self.now, self.compressions, self.gaps, self.assessments, self.events = 0, [], [], [], []
        self.breaths, self.pressures, self._after_gap, self._rng = [], [], False, np.random.default_rng(0)

    def compress(self, count, apart_s=0.5, depth_mm=55.0, unevenness=0.0):
        began = self.now
        for after_s in np.cumsum(apart_s * self._rng.normal(1, unevenness, count)).tolist():
            self.now = began + round(250 * after_s)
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

    def read_as(self, rhythm, is_rapid=False):
        advice = Advice.SHOCK if is_rapid else ADVICE.get(rhythm, Advice.NO_SHOCK)
        self.assessments.append(Assessment(self.now / 250, Verdict(rhythm, advice, 0.9)))
        return self

    def breathing(self, duration_s, etco2_mmhg, per_min=10):
        """From now on, beside whatever is told next."""
        self.breaths += [
            Breath(self.now / 250 + after_s, etco2_mmhg) for after_s in np.arange(1, duration_s, 60 / per_min)
        ]
        return self

    def pressure(self, systolic_mmhg, diastolic_mmhg):
        self.pressures.append(Pressure(self.now / 250, systolic_mmhg, diastolic_mmhg))
        return self

    def log(self, kind, text=""):
        self.events.append(Event(self.now / 250, kind, text))
        return self

    def shock(self):
        return self.log(EventKind.SHOCK, "200 J")

    def call(self, call):
        return self.log(EventKind.CPR, call)

    def results(self, start, stop, ecg_lag=0):
        """What becomes known after sample `start`, up to `stop`."""
        return Results(
            compressions=[one for one in self.compressions if start < one.reported_at <= stop],
            assessments=[one for one in self.assessments if start < round(250 * one.time_s) + ecg_lag <= stop],
            sensor_gaps=[cut for gap in self.gaps if (cut := range(max(gap.start, start), min(gap.stop, stop)))],
            breaths=[one for one in self.breaths if start < 250 * one.time_s <= stop],
            pressures=[one for one in self.pressures if start < 250 * one.time_s <= stop],
            sensor_lost=any(stop - 1 in gap for gap in self.gaps),
        )

    def course(self):
        course = Course(ADULT)
        for event in self.events:
            course.add_event(event)
        course.follow(self.results(-1, self.now), self.now / 250)
        return course

    def look_back(self):
        return self.course().look_back()

    def debriefed(self, stop):
        """As if the recording had ended at this sample."""
        gathered = Gatherer()
        gathered.add(self.results(-1, stop))
        events = [event for event in self.events if event.time_s <= stop / 250]
        course = Course(ADULT)
        fill(course, gathered, gathered.timeline.until(stop / 250), events)
        course.advance(stop / 250)
        return course
