"""A recording as a source that can be paused, stepped, and played faster or slower."""

import time
from collections.abc import Callable

from app.review.case import Case, warm_start_s
from devices.files.recording import Event, EventKind, RecordingFeed
from devices.source import Paced
from dsp.signals import Block

CHOICES = (EventKind.FILTER, EventKind.DETECTOR, EventKind.ATRIAL, EventKind.GUIDELINE)
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


class Replay(Paced):
    """It begins a little before `at_s` and rushes there, so that the screen and the filters are already full."""

    def __init__(
        self,
        case: Case,
        at_s: float = 0.0,
        speed: float = 1.0,
        paused: bool = False,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        super().__init__(
            f"Replay: {case.path.stem}", RecordingFeed(case.recording, warm_start_s(at_s)), speed, clock, sleep
        )
        self.case, self.at_s, self.paused = case, at_s, paused
        self._rushes_s = [at_s - self.start_s]

    @property
    def choices(self) -> list[Event]:
        """What was chosen during the session, on this source's own time."""
        events = self.case.recording.events
        return [
            event._replace(time_s=max(0.0, event.time_s - self.start_s)) for event in events if event.kind in CHOICES
        ]

    def step(self, duration_s: float) -> None:
        self._rushes_s.append(duration_s)

    def read(self) -> Block | None:
        if self._rushes_s:
            return self._feed.take(self._rushes_s.pop(0))
        due_s = self._due_s()
        return {} if self.paused else self._feed.take(due_s)
