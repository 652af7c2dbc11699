"""The default detector's classifier: convolutional networks and feature models that vote on four seconds of ECG."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from dsp.rhythm.features import features
from dsp.rhythm.windows import REACH, SPAN, prepare
from dsp.signals import Samples
from dsp.weights import Matrix, Weights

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
    """Runs all the models on one window at 250 Hz: the cleaned ECG, and the artifact that was removed from it.

    Models of one design have their weights stacked along the first axis.
    """
    shapes, sizes = prepare(clean_mv[None, 1::2], artifact_mv[None, 1::2])

    def layer(name: str, rows: Matrix) -> Matrix:
        return np.asarray(rows @ weights[f"{name}.weight"] + weights[f"{name}.bias"][:, None])

    def head(model: str, rows: Matrix) -> Matrix:
        return layer(f"{model}.decide", np.maximum(layer(f"{model}.gather", rows), 0))[:, 0]

    # The convolutional networks ("waves"), pooled over time.
    hidden = shapes
    for number, (reach, stride, _) in enumerate(LAYERS):
        places = np.arange(0, hidden.shape[1] - reach + 1, stride)[:, None] + np.arange(reach)
        hidden = np.maximum(layer(f"waves.trunk.{number}", hidden[:, places].reshape(len(hidden), len(places), -1)), 0)
    pooled = np.hstack((hidden.mean(axis=1), hidden.max(axis=1), np.tile(sizes, (len(hidden), 1))))[:, None]
    # The feature models ("table").
    standard = (features(shapes, sizes) - weights["table.means"]) / weights["table.spreads"]
    from_features = np.maximum(layer("table.first", standard[:, None]), 0)
    scores = np.vstack((head("waves", pooled), head("table", from_features))).astype(float)
    kinds = scores[:, : len(RhythmClass)]
    return Vote((kinds - np.logaddexp.reduce(kinds, axis=1, keepdims=True)).mean(axis=0), float(scores[:, -1].mean()))
