"""The default canceller: a linear filter whose settings a small causal network chooses, 25 times a second.

The ECG around the present, and at the same point of the compressions before, is split into fixed components. The
network gives each a weight between −1 and 1, and their weighted sum is the artifact. So the network can only pick
from what was measured, and its output scales with the signal. It was trained by `tools/train_canceller.py`.
"""

import numpy as np

from dsp.cancellers import Reference
from dsp.cancellers._frames import HOP, LOOKAHEAD, Framer, Frames
from dsp.cancellers._stitch import Stitcher
from dsp.dilated import DilatedStack
from dsp.signals import Samples, to_samples
from dsp.weights import Matrix, load_weights

DILATIONS = (1, 2, 4, 8, 16, 32, 1)  # five seconds of memory
OVERLAP = np.sin(np.pi * (np.arange(2 * HOP) + 0.5) / (2 * HOP)) ** 2
AT_ONCE = 300 * HOP  # samples; more would not fit in the processor's cache
OPEN_FOR = to_samples(1.8)  # the electrodes go on moving after the last compression
FADE = to_samples(0.4)
RISE = to_samples(0.04)


class Gate:
    """A gain that is one from just before a series of compressions until just after it, and exactly zero in pauses."""

    def __init__(self) -> None:
        self._count = 0
        self._previous_levels = np.zeros(RISE - 1)

    def __call__(self, last_deepest: Samples) -> Samples:
        idle = self._count + np.arange(len(last_deepest)) - last_deepest
        level = np.concatenate((self._previous_levels, np.clip((OPEN_FOR - idle) / FADE, 0, 1)))
        self._count += len(idle)
        self._previous_levels = level[len(idle) :]
        return np.convolve(level, np.full(RISE, 1 / RISE), "valid") if len(idle) else idle


class AutoCanceller:
    """Estimates the artifact frame by frame with the network, joins the frames by overlap-add, and gates it."""

    delay_samples = LOOKAHEAD + HOP - 1

    def __init__(self) -> None:
        self._weights = load_weights("canceller")
        self._framer = Framer()
        self._gate = Gate()
        self._stitcher = Stitcher(self.delay_samples)
        self._stack = DilatedStack(self._weights, DILATIONS, (2, self._weights["input.bias"].size))
        self._tail = np.zeros((1, HOP))
        self._frames = 0

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        if len(ecg_mv) > AT_ONCE:
            spans = [slice(start, start + AT_ONCE) for start in range(0, len(ecg_mv), AT_ONCE)]
            return np.concatenate([self(ecg_mv[span], Reference(*(one[span] for one in reference))) for span in spans])
        frames = self._framer(ecg_mv, reference)
        self._stitcher.extend(len(ecg_mv))
        if len(frames.sources):
            pieces = self._estimate(frames) * OVERLAP
            tails = np.vstack((self._tail, pieces[:, HOP:]))
            self._stitcher.add(self._frames * HOP - LOOKAHEAD, (pieces[:, :HOP] + tails[:-1]).ravel())
            self._tail = tails[-1:]
            self._frames += len(pieces)
        return self._gate(reference.last_deepest) * self._stitcher.release(len(ecg_mv))

    def _estimate(self, frames: Frames) -> Matrix:
        """The artifact within a hop of each frame's centre. The network sees the ECG both ways up, and averages."""
        layer = self._weights.linear
        components = layer("split", frames.sources)
        from_sources, from_context = np.hsplit(self._weights["input.weight"], [frames.sources.shape[1]])
        signed = frames.sources @ from_sources.T
        shared = frames.context @ from_context.T + self._weights["input.bias"] + layer("sizes", np.abs(components))
        hidden = self._stack(np.stack((shared + signed, shared - signed), axis=1))
        choices = np.tanh(layer("choose", hidden))
        return layer("join", (choices[:, 0] + choices[:, 1]) * components / 2) * frames.scale_mv


CANCELLER = AutoCanceller
