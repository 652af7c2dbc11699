"""A small network that says where the majority beat's waves begin and end, and how surely.

The rules of `slopes.py` are exact on a plain beat, but can take a U or P wave for the T wave and never know. The
network errs in other ways, so each checks the other. `tools/train_waves.py` trained it.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.signals import Samples
from dsp.weights import Matrix, Weights, rectified

ANCHOR = 440  # the index at which the beat lines up with its family
TIME_MS = np.arange(1160.0) - ANCHOR
SAMPLE_MS = 4
STEP_MS = 8  # between frames
SPAN = 8  # samples in a frame
FRAME_MS = TIME_MS[::STEP_MS]
DILATIONS = (1, 2, 4, 8, 16, 32, 4, 1)
NEAR = 3  # frames on each side of the likeliest, over which a boundary's place is averaged


class Boundary(IntEnum):
    """The network's outputs, in order."""

    P_START = 0
    QRS_START = 1
    QRS_END = 2
    T_END = 3


class Trust(NamedTuple):
    """The limits by which one boundary is settled between the rules and the network."""

    within_ms: float  # two places this close are the same
    sure: float  # the network's chance at which it is believed against the rules
    later_ms: float = 0.0  # how much later than the network cardiologists put the boundary


class Opinion(NamedTuple):
    """The network's chance that one boundary lies in each frame. What is short of one is the chance of no such wave."""

    chances: Samples

    @property
    def at_ms(self) -> float:
        likeliest = int(np.convolve(self.chances, np.ones(2 * NEAR - 1), "same").argmax())
        near = slice(max(0, likeliest - NEAR), likeliest + NEAR + 1)
        return float(np.average(FRAME_MS[near], weights=self.chances[near] + 1e-12))

    def chance_near(self, at_ms: float, within_ms: float) -> float:
        return float(self.chances @ np.clip((within_ms - np.abs(FRAME_MS - at_ms)) / STEP_MS + 0.5, 0, 1))

    def settled_ms(self, by_rule_ms: float, trust: Trust) -> float:
        """The boundary's time, settled between this opinion and the rules.

        It is the mean of the two if they agree, else the network's if that is sure, and else NaN.
        """
        own_ms = self.at_ms
        if abs(by_rule_ms - own_ms - trust.later_ms) <= trust.within_ms:
            return (by_rule_ms + own_ms + trust.later_ms) / 2
        return own_ms + trust.later_ms if self.chance_near(own_ms, trust.within_ms) >= trust.sure else math.nan


def frames_of(beat_mv: Samples, interval_ms: float) -> Matrix:
    """The network's input, for a beat given at `TIME_MS`. Small waves are magnified, and the QRS complex is not."""
    samples_mv = np.pad(beat_mv[::SAMPLE_MS] - np.median(beat_mv), SPAN // 2, "edge")
    pieces_mv = sliding_window_view(samples_mv, SPAN + 1)[:: STEP_MS // SAMPLE_MS]
    shapes = np.arcsinh(np.diff(pieces_mv) / 0.008) / 2
    levels = np.arcsinh(pieces_mv[:, SPAN // 2] / 0.1)
    clocks = (FRAME_MS / 400, np.tanh(FRAME_MS / 80), FRAME_MS / np.sqrt(200 * interval_ms))
    neighbours = (np.tanh((interval_ms + side * FRAME_MS) / 300) for side in (-1, 1))
    return np.column_stack((shapes, levels, *clocks, *neighbours)).astype(np.float32)


def scores_of(weights: Weights, frames: Matrix) -> Matrix:
    """For each frame, the log-odds of each `Boundary` against its absence. `tools.train_waves.Network` is the twin."""
    hidden = weights.linear("input", frames)
    for number, dilation in enumerate(DILATIONS):
        blank = np.zeros_like(hidden[:dilation])
        padded = np.concatenate((blank, hidden, blank))
        seen = np.hstack((padded[: len(hidden)], hidden, padded[2 * dilation :]))
        hidden = hidden + weights.linear(f"mix.{number}", rectified(weights.linear(f"look.{number}", seen)))
    return weights.linear("decide", hidden)


def opinions_of(weights: Weights, beat_mv: Samples, interval_ms: float) -> list[Opinion]:
    """The network's opinion on each `Boundary` of a beat."""
    scores = scores_of(weights, frames_of(beat_mv, interval_ms)).T.astype(float)
    return [Opinion(np.exp(row - np.logaddexp.reduce(row, initial=0.0))) for row in scores]
