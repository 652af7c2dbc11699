"""What the default canceller's network sees, 25 times a second. Training uses this same code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsp.cancellers import Reference
from dsp.signals import Samples, to_samples
from dsp.stream import SampleBuffer, running_mean, ticks, windows_of, zero_gaps
from dsp.weights import Matrix

HOP = 10
LOOKAHEAD = 48  # from a frame's centre to the newest sample
HISTORY = to_samples(14.0)
CYCLES = 8
BEHIND, AROUND = 100, 40  # how far the windows reach from a frame's centre
SCALE_MEMORY_S = 1.5


class Frames(NamedTuple):
    """One row for each frame."""

    sources: Matrix  # the ECG now and in earlier compressions, divided by `scale_mv`
    context: Matrix  # the chest's movement now and one compression ago
    scale_mv: Matrix


NO_FRAMES = Frames(*[np.empty((0, 0), np.float32)] * 3)


class Framer:
    def __init__(self) -> None:
        self._ecg, self._velocity = (SampleBuffer(HISTORY, blank=0.0) for _ in range(2))
        self._ecg_power, self._velocity_power = (running_mean(SCALE_MEMORY_S) for _ in range(2))
        self._marks = np.arange(-CYCLES - 2.0, 0) * 1e9

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Frames:
        start = self._ecg.end
        ecg_mv = zero_gaps(ecg_mv)
        velocity = zero_gaps(reference.velocity)
        self._ecg.append(ecg_mv)
        self._velocity.append(velocity)
        ecg_power = self._ecg_power(ecg_mv**2)
        velocity_power = self._velocity_power(velocity**2)
        if not len(stops := np.array(ticks(start, self._ecg.end, HOP), int)):
            self._note(reference.last_deepest)
            return NO_FRAMES
        newest = stops - start - 1
        centres = stops - LOOKAHEAD
        scale_mv = np.sqrt(ecg_power[newest] + 1e-6)[:, None].astype(np.float32)
        speed = np.sqrt(velocity_power[newest] + 1e-9)[:, None].astype(np.float32)
        since, lags = self._align(centres, reference.last_deepest, newest)
        usable = (lags < HISTORY - LOOKAHEAD - AROUND) & (lags < centres[:, None]) & (lags > AROUND)
        places = centres - (start - HISTORY)
        earlier = np.where(usable, places[:, None] - lags, places[:, None] - AROUND).astype(int)

        ecg, motion = (tape[start - HISTORY :].astype(np.float32) for tape in (self._ecg, self._velocity))
        cycles = _windows(ecg, earlier, AROUND, AROUND, 2) * usable[:, :, None]
        older = cycles[:, 3:].sum(axis=1) / np.maximum(1, usable[:, 3:].sum(axis=1, keepdims=True, dtype=np.float32))
        sources = np.hstack((_windows(ecg, places, BEHIND, LOOKAHEAD, 2), *cycles[:, :3].swapaxes(0, 1), older))
        now = _windows(motion, places, AROUND, AROUND, 4)
        change = (now - _windows(motion, earlier[:, 0], AROUND, AROUND, 4)) * usable[:, :1]
        timing = np.column_stack(
            (np.clip(since / 125, -2, 3), np.minimum(lags[:, 0] / 140, 3) - 1, usable[:, (0, 1, 2, 4, 7)])
        )
        return Frames(
            sources / scale_mv, np.hstack((now / speed, 2 * change / speed, timing), dtype=np.float32), scale_mv
        )

    def _note(self, last_deepest: Samples) -> Samples:
        """The deepest points that are remembered, with any new ones."""
        new = last_deepest[last_deepest > self._marks[-1]]
        marks = np.union1d(self._marks, new) if len(new) else self._marks
        self._marks = marks[-CYCLES - 2 :]
        return marks

    def _align(
        self, centres: NDArray[np.int_], last_deepest: Samples, newest: NDArray[np.int_]
    ) -> tuple[Samples, Samples]:
        """How long after the nearest known compression each centre is, and how long ago each of those before it was."""
        known = self._marks[-1]
        marks = self._note(last_deepest)
        latest = marks.searchsorted(np.maximum(last_deepest[newest], known))
        nearest = latest - (np.abs(centres - marks[latest - 1]) < np.abs(centres - marks[latest]))
        return centres - marks[nearest], marks[nearest, None] - marks[nearest[:, None] - np.arange(1, CYCLES + 1)]


def _windows(samples: Matrix, centres: NDArray[np.int_], before: int, after: int, step: int) -> Matrix:
    windows: Matrix = windows_of(samples, before + after)[:, step - 1 :: step][centres - before]
    return windows
