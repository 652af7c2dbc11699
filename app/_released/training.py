"""The released training classes, rebuilt on today's `Course`. Each follows a resuscitation by itself."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from app._released.constants import AFTER_SHOCK_S, BEFORE_SHOCK_S, SHOCK_EVERY_S
from app.coaching import coach
from app.coaching.prompts import Prompt
from app.drills.hands import SimulatedHands
from app.drills.signals import needs_under
from app.drills.team import REACTION_S
from app.monitor.session import MonitorSession
from app.monitor.session_file import SessionFile
from app.monitor.sounds import SessionSounds
from app.resuscitation.course import Course
from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.guidelines import Guideline, Target, custom_guideline
from app.resuscitation.moment import Moment
from app.resuscitation.sets import Hands
from app.resuscitation.spans import Span
from app.review.performance import CprPerformance
from app.settings import Settings
from devices.audio.sound_queue import SoundQueue
from devices.events import Choice, CprCall, Event, EventKind
from devices.simulator import arrest
from devices.source import Source
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Results
from dsp.signals import Samples


def custom_name(depth_mm: tuple[float, float], rate_per_min: tuple[float, float]) -> str:
    return custom_guideline(Target(*depth_mm), Target(*rate_per_min)).name


def guideline_title(name: str) -> str:
    return name.partition(" ")[0].capitalize()


def _add(course: Course, compression: Compression) -> None:
    """Adds a compression to the course, counting it even if it stands alone.

    The times of a sensor gap are not known here, so the whole wait before the compression is taken for the gap.
    """
    if compression.after_gap and (before := course.moment.compression):
        course.add_sensor_gap(Span(before.time_s, compression.time_s))
    course.add_compression(compression, is_cpr=True)


@dataclass
class Mean:
    """A running mean of the values that were measured."""

    total: float = 0.0
    count: int = 0

    def add(self, value: float) -> None:
        if math.isfinite(value):
            self.total += value
            self.count += 1

    @property
    def value(self) -> float:
        return self.total / self.count if self.count else math.nan


class CprTally:
    """Running figures of CPR, worked out from compressions alone."""

    def __init__(self, guideline: Guideline) -> None:
        self.guideline = guideline
        self.count = 0
        self._course = Course(guideline, hands=Hands.PERSON)
        self._course.marks = [Mark(-math.inf, Stage.ARREST)]

    def add(self, compression: Compression) -> None:
        self.count += 1
        _add(self._course, compression)

    @property
    def fraction(self) -> float:
        return self._course.look_back().fraction

    def figures(self) -> dict[str, float]:
        self._course.guideline = self.guideline
        figures = self._course.look_back().figures()
        del figures["machine_compressions"]
        return figures


class _AnyPerformance(type):
    """A metaclass under which a debrief's `CprPerformance` is still an instance of `Performance`."""

    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, CprPerformance) if cls is Performance else super().__instancecheck__(instance)


class Performance(CprPerformance, metaclass=_AnyPerformance):
    """A `CprPerformance` that builds its own course from compressions and events."""

    def __init__(
        self,
        compressions: Sequence[Compression],
        events: Sequence[Event],
        duration_s: float,
        guideline: Guideline,
        beating: Sequence[Span] = (),
    ) -> None:
        course = Course(guideline, hands=Hands.PERSON)
        for event in events:
            course.add_event(event)
        for compression in compressions:
            _add(course, compression)
        course.advance(duration_s)
        if not any(event.kind is EventKind.CPR for event in events):
            course.marks = [Mark(one.time_s, Stage.ARREST) for one in compressions[:1]]
            for wait in (Span(one.time_s, following.time_s) for one, following in pairwise(compressions)):
                if wait.length_s > guideline.longest_pause_s and 2 * sum(map(wait.shared_s, beating)) > wait.length_s:
                    course.marks = [*course.marks, Mark(wait.start_s, Stage.ROSC), Mark(wait.stop_s, Stage.ARREST)]
        super().__init__(course.look_back(), compressions)


class Coach(coach.Coach):
    """A coach that follows the pipeline's results by itself. Set `cpr_wanted` to what a drill asks."""

    def __init__(self, guideline: Guideline, ratio: str = "continuous") -> None:
        super().__init__(guideline, ratio)
        self.cpr_wanted: bool | None = None
        self._course = Course(guideline, hands=Hands.PERSON)

    def hear(self, results: Results, now_s: float) -> Prompt | None:
        return self.prompt(self.moment_after(results, now_s), results.compressions)

    def moment_after(self, results: Results, now_s: float) -> Moment:
        if self.cpr_wanted is not None:
            call = CprCall.WANTED if self.cpr_wanted else CprCall.NOT_WANTED
            self._course.add_event(Event(self._course.time_s, EventKind.CPR, call))
        self._course.follow(results, now_s)
        return replace(self._course.moment, cpr_wanted=self.cpr_wanted)


class Arrest(arrest.Arrest):
    """A simulated cardiac arrest that is given each compression, and times its own pauses."""

    def __init__(self, guideline: Guideline) -> None:
        super().__init__()
        self._needs = needs_under(guideline)
        self._flow = 0.0
        self._felt_s = math.inf

    def feel(self, compression: Compression) -> None:
        self._flow = self._needs.flow(compression)
        self._felt_s = 0.0

    def wait(self, duration_s: float) -> None:
        self._felt_s += duration_s
        self.perfuse(duration_s, self._flow if self._felt_s <= PAUSE_S else 0.0, self._felt_s)


class StandIn(SimulatedHands):
    """A simulated rescuer who takes a moment to start, and stands clear and shocks a shockable rhythm every 45 s."""

    def __init__(self, rng: np.random.Generator, style: str, guideline: Guideline, ratio: str) -> None:
        super().__init__(rng, style, guideline, ratio)
        self._resting_s = REACTION_S
        self._shockable_s = 0.0

    def wants_to_shock(self, duration_s: float, shockable: bool) -> bool:
        self._shockable_s = self._shockable_s + duration_s if shockable else 0.0
        if self._shockable_s >= SHOCK_EVERY_S - BEFORE_SHOCK_S and not self.compressor:
            self._resting_s = AFTER_SHOCK_S
            self._in_set = 0
        if self._shockable_s < SHOCK_EVERY_S:
            return False
        self._shockable_s = 0.0
        return True

    def __call__(self, count: int, cpr_wanted: bool) -> Samples:
        depth_mm = super().__call__(count, cpr_wanted)
        if not cpr_wanted:
            self._resting_s = REACTION_S
        return depth_mm


class Sounds(SessionSounds):
    """A session's sounds, with a coach that follows the pipeline's results by itself."""

    coach: Coach

    def __init__(self, desk: SoundQueue, settings: Settings, coach: Coach) -> None:
        super().__init__(desk, settings, coach)

    def hear(self, results: Results, now_s: float, audible: bool) -> None:
        self.respond(results, self.coach.moment_after(results, now_s), audible)


class Session(MonitorSession):
    """A `MonitorSession` with the released names of one argument and two attributes."""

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
