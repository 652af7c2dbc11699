"""The classes that each followed a resuscitation by themselves, over today's `Course`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from app.coaching import coach
from app.coaching.prompts import Prompt
from app.drills.scenario import needs_under
from app.monitor.session import MonitorSession
from app.monitor.session_file import SessionFile
from app.monitor.sounds import SessionSounds
from app.resuscitation.course import Course
from app.resuscitation.guidelines import Guideline, Target, custom_guideline
from app.resuscitation.moment import Moment
from app.resuscitation.spans import Span
from app.review.performance import CprPerformance
from app.settings import Settings
from devices.audio.sound_queue import SoundQueue
from devices.events import Choice, CprCall, Event, EventKind
from devices.simulator import arrest
from devices.source import Source
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Results
from dsp.rhythm.terms import Assessment, Rhythm, Verdict


def custom_name(depth_mm: tuple[float, float], rate_per_min: tuple[float, float]) -> str:
    return custom_guideline(Target(*depth_mm), Target(*rate_per_min)).name


def guideline_title(name: str) -> str:
    return name.partition(" ")[0].capitalize()


def _add(course: Course, compression: Compression) -> None:
    """Without the times of a gap, the whole wait before it is taken for one."""
    if compression.after_gap and course.sets:
        course.add_sensor_gap(Span(course.sets[-1].span.stop_s, compression.time_s))
    course.add_compression(compression)


class CprTally:
    """A course of compressions alone."""

    def __init__(self, guideline: Guideline) -> None:
        self.guideline = guideline
        self.count = 0
        self._course = Course(guideline)

    def add(self, compression: Compression) -> None:
        self.count += 1
        _add(self._course, compression)

    @property
    def fraction(self) -> float:
        return self._course.fraction

    def figures(self) -> dict[str, float]:
        self._course.guideline = self.guideline
        return self._course.figures


class _AnyPerformance(type):
    """A debrief's performance is still a `Performance`."""

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, CprPerformance) if cls is Performance else super().__instancecheck__(instance)


class Performance(CprPerformance, metaclass=_AnyPerformance):
    """Makes its own course."""

    def __init__(
        self,
        compressions: Sequence[Compression],
        events: Sequence[Event],
        duration_s: float,
        guideline: Guideline,
        beating: Sequence[Span] = (),
    ) -> None:
        course = Course(guideline)
        for event in events:
            course.add_event(event)
        for start_s, stop_s in sorted(beating):
            course.add_assessment(Assessment(start_s, Verdict(Rhythm.ORGANISED)))
            course.add_assessment(Assessment(stop_s, Verdict()))
        for compression in compressions:
            _add(course, compression)
        course.advance(duration_s)
        super().__init__(course, compressions)


class Coach(coach.Coach):
    """Follows the pipeline's results by itself. Set `cpr_wanted` to what a drill asks."""

    def __init__(self, guideline: Guideline, ratio: str = "continuous") -> None:
        super().__init__(guideline, ratio)
        self.cpr_wanted: bool | None = None
        self._course = Course(guideline)

    def hear(self, results: Results, now_s: float) -> Prompt | None:
        return self.prompt(self.moment_after(results, now_s), results.compressions)

    def moment_after(self, results: Results, now_s: float) -> Moment:
        if self.cpr_wanted is not None:
            call = CprCall.WANTED if self.cpr_wanted else CprCall.NOT_WANTED
            self._course.add_event(Event(self._course.time_s, EventKind.CPR, call))
        self._course.follow(results, now_s)
        return replace(self._course.moment, cpr_wanted=self.cpr_wanted)


class Arrest(arrest.Arrest):
    """Feels compressions, and times its own pauses."""

    def __init__(self, guideline: Guideline) -> None:
        super().__init__()
        self._needs = needs_under(guideline)
        self._flow = 0.0

    def feel(self, compression: Compression) -> None:
        self._flow = self._needs.flow(compression)
        self._idle_s = 0.0

    def wait(self, duration_s: float) -> None:
        idle_s = self._idle_s + duration_s
        self.perfuse(duration_s, self._flow if idle_s <= PAUSE_S else 0.0, idle_s)


class Sounds(SessionSounds):
    """Its coach follows the results by itself."""

    coach: Coach

    def __init__(self, desk: SoundQueue, settings: Settings, coach: Coach) -> None:
        super().__init__(desk, settings, coach)

    def hear(self, results: Results, now_s: float, audible: bool) -> None:
        self.respond(results, self.coach.moment_after(results, now_s), audible)


class Session(MonitorSession):
    """With the old names of an argument and of two attributes."""

    def __init__(
        self,
        source: Source,
        methods: dict[Choice, str],
        settings: Settings,
        desk: SoundQueue,
        record: Path | bool = False,
    ) -> None:
        super().__init__(source, methods, settings, desk, record)

    @property
    def taping(self) -> SessionFile:
        return self.file

    @property
    def since_shock_s(self) -> float:
        return self.state.moment.since_shock_s
