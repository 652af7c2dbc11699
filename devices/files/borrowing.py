"""Fills the stretches in which one lead has nothing from another, as before the pads are put on."""

import math
from collections.abc import Sequence

import numpy as np

from devices.recording import sample_at
from dsp.signals import Samples

LEAST_BREAK_S = 10.0  # a shorter one, as at a shock, is not worth a change of lead
LEAST_BORROWED_S = 1.0

Piece = tuple[float, Samples]  # its start in seconds, and its samples
Stretch = tuple[float, float]


def filled_from(own: Sequence[Piece], other: Sequence[Piece], rate_hz: float) -> tuple[list[Piece], float]:
    """A lead's pieces with those of the other where it has nothing, and how many seconds that adds."""
    known = _known_stretches(own, rate_hz)
    edges = [-math.inf, *(edge for stretch in known for edge in stretch), math.inf]
    borrowed = _within(other, list(zip(edges[::2], edges[1::2], strict=True)), rate_hz)
    borrowed_s = sum(int(np.isfinite(samples).sum()) for _, samples in borrowed) / rate_hz
    if borrowed_s < LEAST_BORROWED_S:
        return list(own), 0.0
    return sorted([*_within(own, known, rate_hz), *borrowed], key=lambda piece: piece[0]), borrowed_s


def _known_stretches(pieces: Sequence[Piece], rate_hz: float) -> list[Stretch]:
    runs = []
    for start_s, samples in pieces:
        edges = np.flatnonzero(np.diff(np.isfinite(samples), prepend=False, append=False))
        runs += (start_s + edges.reshape(-1, 2) / rate_hz).tolist()
    stretches: list[Stretch] = []
    for start_s, stop_s in sorted(runs):
        if stretches and start_s - stretches[-1][1] < LEAST_BREAK_S:
            stretches[-1] = (stretches[-1][0], max(stop_s, stretches[-1][1]))
        else:
            stretches.append((start_s, stop_s))
    return stretches


def _within(pieces: Sequence[Piece], stretches: Sequence[Stretch], rate_hz: float) -> list[Piece]:
    inside = []
    for start_s, samples in pieces:
        for stretch in stretches:
            first, end = (sample_at(min(max(at_s - start_s, 0), len(samples) / rate_hz), rate_hz) for at_s in stretch)
            if first < end:
                inside.append((start_s + first / rate_hz, samples[first:end]))
    return inside
