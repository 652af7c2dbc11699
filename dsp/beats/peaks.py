"""Detects R peaks in a stream of ECG.

A small causal network says, 25 times a second, whether a QRS complex has just passed. It sees the same for either
polarity and nearly any gain. `tools/train_beats.py` trained it.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import expit

from dsp.dilated import DilatedStack
from dsp.signals import Samples, to_samples
from dsp.stream import Filter, SampleBuffer, ticks, zero_gaps
from dsp.weights import Matrix, load_weights

HOP = 10  # samples from one frame to the next
SPAN = 64  # samples in a frame
LOOKAHEAD = 40  # a frame's output is about the moment this many samples before its end
DILATIONS = (1, 2, 4, 8, 16, 32, 1)  # five seconds of memory
LEVEL_FRAMES = 60  # the signal's level is its largest size in this many frames
QUIETEST_MV = 0.01
LIKELY = 0.5
T_WAVES = {to_samples(0.36): 0.4, to_samples(0.46): 0.3}  # this soon after a beat, and at most this share as steep
REFRACTORY = to_samples(0.2)
NEAR = to_samples(0.06)


class Peak(NamedTuple):
    """A detected QRS complex, before it is matched with a family."""

    at: int  # the sample of the largest deflection
    known_at: int  # the sample at which it was detected
    ventricular: float  # the chance that it is ventricular, from this beat alone


class BeatFramer:
    """Cuts the ECG into the network's input frames. Training uses this same code."""

    def __init__(self) -> None:
        self.ecg = SampleBuffer(2 * SPAN, blank=0.0)
        self._sizes = SampleBuffer(LEVEL_FRAMES, blank=0.0)
        self._polarity = Filter([0.01], [1, -0.99])

    def __call__(self, ecg_mv: Samples) -> tuple[Matrix, Matrix]:
        """Each new frame's shape, free of scale, (frames, SPAN / 2); and its context, (frames, 3).

        The context is which way up the complexes have been, the frame's size against the recent level, and that level.
        """
        ends = ticks(self.ecg.end, self.ecg.end + len(ecg_mv), HOP)
        self.ecg.append(zero_gaps(ecg_mv))
        if not ends:
            return np.empty((0, SPAN // 2), np.float32), np.empty((0, 3), np.float32)
        windows = sliding_window_view(self.ecg[ends[0] - SPAN : ends[-1]], SPAN)[::HOP, 1::2]
        sizes_mv = np.ptp(windows, axis=1) + QUIETEST_MV
        self._sizes.append(sizes_mv)
        recent_mv = self._sizes[self._sizes.end - len(ends) - LEVEL_FRAMES + 1 :]
        levels_mv = sliding_window_view(recent_mv, LEVEL_FRAMES).max(axis=1)
        shapes = (windows - windows.mean(axis=1, keepdims=True)) * (3 / sizes_mv[:, None])
        # The sign of the running skewness.
        polarity = np.tanh(30 * self._polarity((shapes * shapes * shapes).mean(axis=1) * sizes_mv / levels_mv))
        context = np.column_stack((polarity, np.log(sizes_mv / levels_mv) + 1, np.log(levels_mv) / 2))
        return shapes.astype(np.float32), context.astype(np.float32)


class PeakFinder:
    """Detects QRS complexes in a stream of ECG. A peak becomes known 0.14 to 0.26 s after it."""

    def __init__(self) -> None:
        self._weights = load_weights("beats")
        self._framer = BeatFramer()
        self._stack = DilatedStack(self._weights, DILATIONS, self._weights["input.bias"].shape)
        self._latest: Matrix = np.zeros((2, 2), np.float32)
        self._frames = 0
        self._last_at = -REFRACTORY
        self._last_slope = 0.0

    def __call__(self, ecg_mv: Samples) -> list[Peak]:
        shapes, context = self._framer(ecg_mv)
        if not len(shapes):
            return []
        chances = np.vstack((self._latest, self._chances(shapes, context)))
        before = chances[:-2, 0]
        now = chances[1:-1, 0]
        after = chances[2:, 0]
        peaks = []
        # A beat is a local maximum of the chance, so each frame is judged when the next one has come.
        for frame in np.flatnonzero((now > LIKELY) & (now >= before) & (now > after)).tolist():
            end = (self._frames + frame) * HOP
            at = self._largest_near(end - LOOKAHEAD)
            if at >= max(0, self._last_at + REFRACTORY) and not self._is_t_wave(at, slope := self._slope_near(at)):
                peaks.append(Peak(at, end + HOP, float(chances[frame + 1, 1])))
                self._last_at = at
                self._last_slope = slope
        self._latest = chances[-2:]
        self._frames += len(shapes)
        return peaks

    def _chances(self, shapes: Matrix, context: Matrix) -> Matrix:
        """For each frame, the chance that it holds a beat and the chance that the beat is ventricular: (frames, 2)."""
        layer = self._weights.linear
        upright = np.hstack((shapes * context[:, :1], context[:, 1:]))
        hidden = layer("input", upright) + layer("sizes", np.abs(layer("split", shapes)))
        return np.asarray(expit(layer("decide", self._stack(hidden))))

    def _is_t_wave(self, at: int, slope: float) -> bool:
        """Whether a peak is the last beat's T wave.

        A T wave may be as tall as its QRS complex, but is far less steep (Pan and Tompkins, 1985).
        """
        return any(at - self._last_at < soon and slope < share * self._last_slope for soon, share in T_WAVES.items())

    def _slope_near(self, at: int) -> float:
        around = self._framer.ecg[at - 2 * NEAR : at + 2 * NEAR]
        return float(np.abs(around[2:] - around[:-2]).max())

    def _largest_near(self, centre: int) -> int:
        """The sample within `NEAR` of `centre` that is furthest from the local median."""
        around = self._framer.ecg[centre - 2 * NEAR : centre + 2 * NEAR + 1]
        level = np.partition(around, 2 * NEAR)[2 * NEAR]
        return centre - NEAR + int(np.abs(around[NEAR:-NEAR] - level).argmax())
