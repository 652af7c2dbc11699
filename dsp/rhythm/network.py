"""The default detector's classifier: networks that read a frame each half second, and remember fifteen seconds."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.dilated import DilatedStack
from dsp.rhythm.frames import RhythmFrames, frames_along
from dsp.rhythm.windows import REACH, SPAN
from dsp.signals import Samples
from dsp.weights import Matrix, Weights, rectified

WINDOW = 2 * SPAN
LONGEST_WINDOW = 2 * REACH
LAYERS = ((16, 4, 48), (5, 2, 64), (3, 2, 64))  # each convolution's kernel, stride and width
DILATIONS = (1, 2, 4, 8)
WIDTH = 96


class RhythmClass(IntEnum):
    """The classes that the networks tell apart, in the order of their outputs."""

    VF = 0
    RAPID_VT = 1
    SLOW_VT = 2
    ORGANISED = 3
    ASYSTOLE = 4
    NOISE = 5


class Vote(NamedTuple):
    """The networks' mean output for one frame."""

    log_shares: Samples  # of each `RhythmClass`
    uncleaned: float  # the log-odds that the trace holds compressions which no sensor saw


class Network:
    """One trained network, on a stream of frames. `tools.rhythm_models.Classifier` is its twin."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._stack = DilatedStack(weights, DILATIONS, (WIDTH,))

    def __call__(self, frames: RhythmFrames) -> Matrix:
        """For each frame, a score for each `RhythmClass`, and last the log-odds of uncleaned compressions."""
        weights = self._weights
        hidden = frames.waves
        for number, (reach, stride, _) in enumerate(LAYERS):
            hidden = rectified(weights.linear(f"trunk.{number}", _patches(hidden, reach, stride)))
        figures = rectified(weights.linear("figures", (frames.figures - weights["means"]) / weights["spreads"]))
        hidden = self._stack(weights.linear("gather", np.hstack((hidden.reshape(len(hidden), -1), figures))))
        return weights.linear("decide", rectified(weights.linear("weigh", hidden)))


class Jury:
    """Runs all the networks in `weights`, and averages their votes. Each one's arrays begin with its number."""

    def __init__(self, weights: Weights) -> None:
        numbers = sorted({name.partition(".")[0] for name in weights if name[0].isdigit()})
        self._networks = [Network(weights.part(number)) for number in numbers]

    def __call__(self, frames: RhythmFrames) -> list[Vote]:
        """A vote for each of these frames, which follow the ones before."""
        scores = np.array([network(frames) for network in self._networks], float)  # (networks, frames, outputs)
        kinds = scores[..., : len(RhythmClass)]
        log_shares = (kinds - np.logaddexp.reduce(kinds, axis=2, keepdims=True)).mean(axis=0)
        return list(map(Vote, log_shares, scores[..., -1].mean(axis=0).tolist()))


def classify(weights: Weights, clean_mv: Samples, artifact_mv: Samples) -> Samples:
    """The log-probability of each `RhythmClass`."""
    return vote(weights, clean_mv, artifact_mv).log_shares


def vote(weights: Weights, clean_mv: Samples, artifact_mv: Samples) -> Vote:
    """The networks' vote on the end of one window, with no memory of anything before it.

    The window is the cleaned ECG and the artifact removed, at 250 Hz.
    """
    return Jury(weights)(frames_along(halved(clean_mv, artifact_mv)))[-1]


def votes(weights: Weights, cleans_mv: Sequence[Samples], artifacts_mv: Sequence[Samples]) -> list[Vote]:
    """A separate `vote` on each of several windows."""
    return [vote(weights, *window) for window in zip(cleans_mv, artifacts_mv, strict=True)]


def halved(clean_mv: Samples, artifact_mv: Samples) -> Matrix:
    """The two signals as rows at the networks' rate, each ending with its last sample."""
    first = 1 + len(clean_mv) % 2
    return np.array((clean_mv[first::2], artifact_mv[first::2]), np.float32)


def _patches(hidden: Matrix, reach: int, stride: int) -> Matrix:
    """From (frames, places, width), what a convolution sees at each of its steps."""
    frames, _, width = hidden.shape
    return sliding_window_view(hidden.reshape(frames, -1), reach * width, axis=1)[:, :: stride * width]
