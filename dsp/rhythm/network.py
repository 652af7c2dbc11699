"""The default detector's classifier: convolutional networks and feature models that vote on four seconds of ECG."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dsp.rhythm.features import features
from dsp.rhythm.windows import REACH, SPAN, prepare
from dsp.signals import Samples
from dsp.weights import Matrix, Weights, rectified

WINDOW = 2 * SPAN
LONGEST_WINDOW = 2 * REACH
LAYERS = ((16, 4, 32), (4, 2, 48), (4, 2, 64), (4, 2, 64), (4, 1, 64))  # each one's kernel, stride and width


class RhythmClass(IntEnum):
    """The classes that the models tell apart, in the order of their outputs."""

    VF = 0
    RAPID_VT = 1
    SLOW_VT = 2
    ORGANISED = 3
    ASYSTOLE = 4
    NOISE = 5


class Vote(NamedTuple):
    """The models' mean output for one window."""

    log_shares: Samples  # of each `RhythmClass`
    uncleaned: float  # the log-odds that the trace holds compressions which no sensor saw


def classify(weights: Weights, clean_mv: Samples, artifact_mv: Samples) -> Samples:
    """The log-probability of each `RhythmClass`."""
    return vote(weights, clean_mv, artifact_mv).log_shares


def vote(weights: Weights, clean_mv: Samples, artifact_mv: Samples) -> Vote:
    """Runs all the models on one window at 250 Hz: the cleaned ECG, and the artifact that was removed from it."""
    return votes(weights, [clean_mv], [artifact_mv])[0]


def votes(weights: Weights, cleans_mv: Sequence[Samples], artifacts_mv: Sequence[Samples]) -> list[Vote]:
    """The same for several windows of an even length, which together take a third of the time."""
    signals_mv = np.zeros((2, len(cleans_mv), REACH), np.float32)
    for rows, windows in zip(signals_mv, (cleans_mv, artifacts_mv), strict=True):
        for row, window_mv in zip(rows, windows, strict=True):
            row[-(len(window_mv) // 2) :] = window_mv[1::2]
    shapes, sizes = prepare(*signals_mv)
    standard = (features(shapes, sizes) - weights["table.means"][:, None]) / weights["table.spreads"][:, None]
    from_waves = _head(weights, "waves", _pooled_waves(weights, shapes, sizes))
    from_table = _head(weights, "table", _hidden(weights, "table.first", standard))
    scores = np.concatenate((from_waves, from_table), dtype=float)  # (models, windows, outputs)
    kinds = scores[..., : len(RhythmClass)]
    log_shares = (kinds - np.logaddexp.reduce(kinds, axis=2, keepdims=True)).mean(axis=0)
    return list(map(Vote, log_shares, scores[..., -1].mean(axis=0).tolist()))


def _pooled_waves(weights: Weights, shapes: Matrix, sizes: Matrix) -> Matrix:
    """The convolutional networks' last layer, pooled over time, and the sizes: (models, windows, figures)."""
    hidden = shapes[None]
    for number, (reach, stride, width) in enumerate(LAYERS):
        models, windows, length, depth = hidden.shape
        steps = hidden.strides
        shape = (models, windows, (length - reach) // stride + 1, reach * depth)
        patches = np.ndarray(shape, np.float32, hidden, 0, (*steps[:2], stride * steps[2], steps[3]))
        rows = patches.reshape(models, -1, reach * depth)
        hidden = _hidden(weights, f"waves.trunk.{number}", rows).reshape(-1, *shape[1:3], width)
    for_each = np.broadcast_to(sizes, (len(hidden), *sizes.shape))
    return np.concatenate((hidden.mean(axis=2), hidden.max(axis=2), for_each), axis=2)


def _layer(weights: Weights, name: str, rows: Matrix) -> Matrix:
    """Models of one design have their weights stacked along the first axis."""
    out: Matrix = rows @ weights[f"{name}.weight"]
    out += weights[f"{name}.bias"][:, None]
    return out


def _hidden(weights: Weights, name: str, rows: Matrix) -> Matrix:
    return rectified(_layer(weights, name, rows))


def _head(weights: Weights, model: str, rows: Matrix) -> Matrix:
    return _layer(weights, f"{model}.decide", _hidden(weights, f"{model}.gather", rows))
