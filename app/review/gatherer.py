"""What a debrief needs from the signals, gathered in one run of the pipeline."""

import math
from array import array
from collections import Counter
from collections.abc import Iterable

from app.resuscitation.course import Course
from app.resuscitation.spans import ALWAYS, Periods, Span, span_of_samples
from app.resuscitation.timeline import Stretch, Timeline
from app.review.heartbeats import Heartbeats
from app.review.slow_series import SlowSeries
from app.wording.doubts import DoubtLog
from devices.events import Event
from dsp import amsa, impedance_breaths
from dsp.airflow import Inflation
from dsp.capnography import Breath
from dsp.compressions.events import Compression
from dsp.conditioning.quality import Fault
from dsp.pipeline import Results
from dsp.pressure import Pressure
from dsp.rhythm.terms import Assessment, Verdict
from dsp.signals import RATE_HZ, Trace, gap


class Gatherer:
    """Collects what a debrief needs from a run of the pipeline."""

    def __init__(self) -> None:
        self.compressions: list[Compression] = []
        self.sensor_gaps: list[Span] = []
        self.moving = Periods()  # when the sensor plainly did
        self.breaths: list[Breath] = []
        self.inflations: list[Inflation] = []
        self.flow_sensed: list[Span] = []
        self.pressures: list[Pressure] = []
        self.timeline = Timeline(keep_s=math.inf)
        self.heartbeats = Heartbeats()
        self.doubts = DoubtLog()
        self.paced_s = array("d")  # when a pacemaker fired
        self.faults: Counter[Fault | None] = Counter()  # of the assessments
        self.proposed_shocks_s: list[float] = []  # the shocks that the ECG itself shows
        self.misfit_from_s = math.inf  # when the sensor was first found not to fit the ECG
        self.cpr_in_ecg = Periods()  # when it showed compressions that no sensor reported
        self.amsa = SlowSeries(amsa.WINDOW)  # of every window, whatever it holds
        self.impedance_ohm = SlowSeries(impedance_breaths.STEP)

    def add(self, results: Results) -> None:
        self.compressions += results.compressions
        self.sensor_gaps += map(span_of_samples, results.sensor_gaps)
        for moved in results.sensor_moving:
            self.moving.add(span_of_samples(moved))
        self.breaths += results.breaths
        self.inflations += results.inflations
        self.flow_sensed += map(span_of_samples, results.flow_sensed)
        self.pressures += results.pressures
        self.heartbeats.add(results)
        self.paced_s.extend(at / RATE_HZ for at in results.paced_at)
        self.doubts.add(results.traces.get(Trace.DOUBT, gap(0)))
        self.amsa.add(results.traces.get(Trace.ECG, gap(0)), amsa.amsa_mv_hz)
        self.impedance_ohm.add(results.impedance_ohm, impedance_breaths.slowed)
        for assessment in results.assessments:
            self.cpr_in_ecg.switch(assessment.time_s, assessment.verdict.unsensed_cpr)
            if assessment.shock_s is not None:
                self.proposed_shocks_s.append(assessment.shock_s)
            self.timeline.add(assessment)
            self.faults[assessment.fault] += 1
            if assessment.sensor_misfit:
                self.misfit_from_s = min(self.misfit_from_s, assessment.time_s)


def fill(course: Course, gathered: Gatherer, stretches: Iterable[Stretch], events: Iterable[Event]) -> None:
    """Feeds a whole recording's events, rhythms and measurements into a course."""
    for event in events:
        course.add_event(event)
    for start_s, _, rhythm, advice, compressing in stretches:
        course.add_assessment(Assessment(start_s, Verdict(rhythm, advice), compressing=compressing))
    for sensor_gap in gathered.sensor_gaps:
        course.add_sensor_gap(sensor_gap)
    for compression in gathered.compressions:
        course.add_compression(compression)
    course.add_movement(gathered.moving.inside(ALWAYS))
    course.cpr_in_ecg = gathered.cpr_in_ecg
    course.add_breaths(gathered.breaths)
    course.breath_log.add_measured(gathered.inflations, gathered.flow_sensed)
    course.add_pressures(gathered.pressures)
