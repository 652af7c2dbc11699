"""A recording as a source that can be paused, stepped, and played faster or slower."""

import time
from collections.abc import Callable

from app.monitor.abilities import Abilities
from app.resuscitation.episodes import Mark
from app.resuscitation.spans import Span
from app.review.case import Case, warm_start_s
from app.wording.remarks import recording_warnings
from devices.events import Choice, Event
from devices.recording import RecordingFeed
from devices.source import Paced
from dsp.pressure import Pressure
from dsp.signals import Block

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


class Replay(Paced):
    """A source that plays a recording.

    It begins a little before `at_s` and rushes there, so that the screen and the filters are already full.
    """

    def __init__(
        self,
        case: Case,
        at_s: float = 0.0,
        speed: float = 1.0,
        paused: bool = False,
        clock: Callable[[], float] = time.perf_counter,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        super().__init__(
            f"Replay: {case.path.stem}", RecordingFeed(case.recording, warm_start_s(at_s)), speed, clock, sleep
        )
        self.case = case
        self.at_s = at_s
        self.paused = paused
        self._rushes_s = [at_s - self.start_s]

    @property
    def abilities(self) -> Abilities:
        case = self.case
        return Abilities(
            playback=self,
            ratio=case.facts.get("ratio"),  # so that the coach repeats what it said then
            hands=case.hands,
            warnings=lambda: recording_warnings(case.recording),
        )

    @property
    def events(self) -> list[Event]:
        """The recording's events, on this source's own time. Those from before it begins have negative times."""
        return [event._replace(time_s=event.time_s - self.start_s) for event in self.case.recording.events]

    @property
    def pressures(self) -> list[Pressure]:
        return [one._replace(time_s=one.time_s - self.start_s) for one in self.case.recording.pressures]

    @property
    def marks(self) -> list[Mark] | None:
        marks = self.case.marks
        return None if marks is None else [mark._replace(time_s=mark.time_s - self.start_s) for mark in marks]

    @property
    def machine_spans(self) -> list[Span]:
        return [Span(start_s - self.start_s, stop_s - self.start_s) for start_s, stop_s in self.case.machine_spans]

    @property
    def choices(self) -> list[Event]:
        """What was chosen during the session. A choice from before this source begins is made at its start."""
        choices = (event for event in self.events if isinstance(event.kind, Choice))
        return [choice._replace(time_s=max(0.0, choice.time_s)) for choice in choices]

    def step(self, duration_s: float) -> None:
        self._rushes_s.append(duration_s)

    def read(self) -> Block | None:
        if self._rushes_s:
            return self._feed.take(self._rushes_s.pop(0))
        due_s = self._due_s()
        return {} if self.paused else self._feed.take(due_s)
