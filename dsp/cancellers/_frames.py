"""The input frames of the default canceller's network, 25 a second. Training uses this same code."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dsp.cancellers import Reference
from dsp.signals import Samples, to_samples
from dsp.stream import SampleBuffer, running_mean, ticks, zero_gaps
from dsp.weights import Matrix

HOP = 10  # samples from one frame to the next
LOOKAHEAD = 48  # from a frame's centre to the newest sample
HISTORY = to_samples(14.0)
CYCLES = 8  # earlier compressions that a frame looks at
BEHIND = 100  # samples that the present window reaches back from a frame's centre
AROUND = 40  # samples that the other windows reach to each side
SCALE_MEMORY_S = 1.5


class Frames(NamedTuple):
    """The network's input, with one row for each frame."""

    sources: Matrix  # the ECG now and in earlier compressions, divided by `scale_mv`
    context: Matrix  # the chest's movement now and one compression ago
    scale_mv: Matrix


NO_FRAMES = Frames(*[np.empty((0, 0), np.float32)] * 3)


class Framer:
    """Cuts the ECG and the chest's velocity into `Frames`, with earlier cycles lined up at their deepest points."""

    def __init__(self) -> None:
        self._ecg = SampleBuffer(HISTORY, blank=0.0)
        self._velocity = SampleBuffer(HISTORY, blank=0.0)
        self._ecg_power = running_mean(SCALE_MEMORY_S)
        self._velocity_power = running_mean(SCALE_MEMORY_S)
        self._marks = np.arange(-CYCLES - 2.0, 0) * 1e9  # the last deepest points; at first, long ago

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Frames:
        start = self._ecg.end
        ecg_mv = zero_gaps(ecg_mv)
        velocity = zero_gaps(reference.velocity)
        self._ecg.append(ecg_mv)
        self._velocity.append(velocity)
        ecg_power = self._ecg_power(ecg_mv**2)
        velocity_power = self._velocity_power(velocity**2)
        if not len(stops := np.array(ticks(start, self._ecg.end, HOP), int)):
            self._remember(reference.last_deepest)
            return NO_FRAMES
        newest = stops - start - 1
        centres = stops - LOOKAHEAD
        scale_mv = np.sqrt(ecg_power[newest] + 1e-6)[:, None].astype(np.float32)
        speed = np.sqrt(velocity_power[newest] + 1e-9)[:, None].astype(np.float32)
        since, lags = self._align(centres, reference.last_deepest, newest)
        # (frames, CYCLES): whether that earlier cycle is held. The others are read at a harmless place, and zeroed.
        usable = (lags < HISTORY - LOOKAHEAD - AROUND) & (lags < centres[:, None]) & (lags > AROUND)
        places = centres - (start - HISTORY)
        earlier = np.where(usable, places[:, None] - lags, places[:, None] - AROUND).astype(int)

        ecg, motion = (buffer[start - HISTORY :].astype(np.float32) for buffer in (self._ecg, self._velocity))
        cycles = _windows(ecg, earlier, AROUND, AROUND, 2) * usable[:, :, None]
        # The last three cycles are given one by one, and the rest as their mean.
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

    def _remember(self, last_deepest: Samples) -> Samples:
        """Stores any new deepest points, and returns them after those that were held."""
        new = last_deepest[last_deepest > self._marks[-1]]
        marks = np.union1d(self._marks, new) if len(new) else self._marks
        self._marks = marks[-CYCLES - 2 :]
        return marks

    def _align(
        self, centres: NDArray[np.int_], last_deepest: Samples, newest: NDArray[np.int_]
    ) -> tuple[Samples, Samples]:
        """Samples from the nearest known compression to each centre, and to it from each of the `CYCLES` before."""
        known = self._marks[-1]
        marks = self._remember(last_deepest)
        latest = marks.searchsorted(np.maximum(last_deepest[newest], known))
        nearest = latest - (np.abs(centres - marks[latest - 1]) < np.abs(centres - marks[latest]))
        return centres - marks[nearest], marks[nearest, None] - marks[nearest[:, None] - np.arange(1, CYCLES + 1)]


def _windows(samples: Matrix, centres: NDArray[np.int_], before: int, after: int, step: int) -> Matrix:
    """Every `step`th sample around each centre, along a new last axis."""
    windows: Matrix = sliding_window_view(samples, before + after)[:, step - 1 :: step][centres - before]
    return windows
