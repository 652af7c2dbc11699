"""What a board's frames say of time: how many were lost, and how fast they come."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from devices.serial.protocols import Frame

MEASURE_S = 1.5
BREAK_S = 0.7  # a longer silence spoils a measurement


class Run(NamedTuple):
    """Frames that follow each other, and how many were lost before them. None: the counter cannot tell."""

    lost: int | None
    frames: list[Frame]


class Counter:
    """Splits frames into `Run`s by their counter, which wraps at `wraps`.

    It believes a jump only once the next frame goes on from it, because without a checksum it may be one bad byte.
    """

    def __init__(self, wraps: int) -> None:
        self._wraps = wraps
        self._last: int | None = None
        self._suspect: Frame | None = None

    def __call__(self, frames: list[Frame]) -> Iterator[Run]:
        run = Run(0, [])
        for frame in frames:
            suspect = self._suspect
            self._suspect = None
            if frame.counter is None or self._last is None or self._follows(frame, self._last):
                run.frames.append(frame)
            elif suspect and suspect.counter is not None and self._follows(frame, suspect.counter):
                yield run
                run = Run(self._lost_before(suspect, self._last), [suspect, frame])
            else:
                self._suspect = frame
                continue
            self._last = frame.counter
        yield run

    def _follows(self, frame: Frame, counter: int) -> bool:
        return frame.counter == (counter + 1) % self._wraps and not frame.restarted

    def _lost_before(self, frame: Frame, last: int) -> int | None:
        assert frame.counter is not None
        lost = (frame.counter - last - 1) % self._wraps
        # A jump to the counter's start, or a small step back, is a restart rather than a loss.
        return None if frame.restarted or (frame.counter <= 1 and lost > 8) or lost > self._wraps * 7 // 8 else lost


class RateMeter:
    """Measures frames a second over each `MEASURE_S` of unbroken flow. `rate_hz` is None until the first."""

    def __init__(self) -> None:
        self.rate_hz: float | None = None
        self._arrivals: list[tuple[int, float]] = []

    def interrupt(self) -> None:
        self._arrivals.clear()

    def add(self, count: int, now_s: float) -> None:
        total, last_s = self._arrivals[-1] if self._arrivals else (0, now_s)
        if now_s - last_s > BREAK_S:
            self.interrupt()
        self._arrivals.append((total + count, now_s))
        if now_s - self._arrivals[0][1] >= MEASURE_S:
            totals, times_s = np.array(self._arrivals).T
            self.rate_hz = float(np.polyfit(times_s - now_s, totals, 1)[0])
            self.interrupt()
