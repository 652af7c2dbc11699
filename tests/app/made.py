"""Sources, drills and courses that several tests of the program need."""

import csv
import subprocess
import threading

import numpy as np

from app.cli import main
from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource
from app.monitor.session import MonitorSession
from app.resuscitation.course import Course
from app.resuscitation.guidelines import guidelines
from app.review.history import conclude
from app.review.performance import CprPerformance
from app.settings import Settings
from devices.audio.mixer import Mixer
from devices.simulator.demo import Demo
from dsp.compressions.events import Compression
from dsp.rhythm.terms import Assessment, Rhythm, Verdict


def table(folder, name):
    with (folder / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def analyze(tmp_path, *arguments):
    return main(["analyze", *map(str, arguments), "--out", str(tmp_path / "out")])


NAME = "=Zoë <b>Иванова</b> 李雷"


def course_with(compressions, events, duration_s, organised=()):
    course = Course(guidelines()["adult"])
    for event in events:
        course.add_event(event)
    for start_s, stop_s in organised:
        course.add_assessment(Assessment(start_s, Verdict(Rhythm.ORGANISED)))
        course.add_assessment(Assessment(stop_s, Verdict()))
    for compression in compressions:
        course.add_compression(compression)
    course.advance(duration_s)
    return course.look_back()


def performance_of(times_s, events=(), depth_mm=55.0):
    compressions = [Compression(round(250 * t), 0, depth_mm, rate_per_min=120.0) for t in times_s]
    return CprPerformance(course_with(compressions, events, 300), compressions)


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, check=True).stdout.decode()


SHIPPED = [
    "bls-aed",
    "child",
    "compressions",
    "hands-only",
    "infant",
    "infant-bls",
    "mechanical",
    "megacode",
    "pea-arrest",
    "refibrillation",
    "rhythm-quiz",
    "thirty-two",
    "through-cpr",
    "vf-arrest",
]
WITH_VITALS = [
    "after-rosc",
    "bradycardia",
    "child-bradycardia",
    "free-form",
    "megacode-whole",
    "pea-cause",
    "svt-stable",
    "svt-unstable",
    "vt-pulse",
]


def perform(tmp_path, name, style="good", stop_s=np.inf, meanwhile=lambda scenario: None, trainee=""):
    drill = load_drill(name)

    def clock():
        meanwhile(source.scenario)
        if source.scenario.time_s >= stop_s:
            source.scenario.finish()
        return next(ticks)

    ticks, hands = iter(np.arange(0, 10**4, 0.5)), "mechanical" if drill.hands == "mechanical" else style
    source = DrillSource(drill, hands, trainee, seed=1, clock=clock, sleep=lambda _: None)
    session = MonitorSession(source, {}, Settings(), Mixer(), tmp_path / "drill.cprs")
    session.start()
    for thread in session.engine._threads:
        thread.join()
    session.stop()
    assert session.state.snapshot().failure is None
    return conclude(session.path)


ADULT = guidelines()["adult"]


class Flood:
    """The demo as fast as it is read, then its end, or an error."""

    name, start_s, speed, problem = "flood", 0.0, 1.0, None

    def __init__(self, blocks, error=None):
        self._demo, self._left, self._error = Demo(), blocks, error
        self.rates_hz, self.closed = self._demo.rates_hz, threading.Event()

    def read(self):
        self._left -= 1
        if self._left < 0 and self._error:
            raise self._error
        return self._demo.take(0.04) if self._left >= 0 else None

    def close(self):
        self.closed.set()
