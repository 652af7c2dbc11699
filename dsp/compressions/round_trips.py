"""Finds whole strokes, down and up again, in acceleration.

A stroke is known only once it is over. But each is judged by itself, so neither a slow sensor's drift nor a slow
rescuer's faint acceleration hides it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer

STEP = 5  # samples that are taken as one
STEP_S = STEP / RATE_HZ
LOOK_EVERY = to_samples(0.1)
LENGTHS = np.geomspace(0.28 / STEP_S, 2.2 / STEP_S, 16).round().astype(int)  # of the strokes sought, in steps
LONGEST = int(LENGTHS[-1])
# A slow stroke must be deeper than a breath lifts the chest: between two breaths, the chest makes a round trip too.
LEAST_MM = np.interp(LENGTHS * STEP_S, (0.6, 1.2), (16.0, 24.0))
MOST_MM = 110.0
LEAST_LIKENESS = 0.75  # the correlation of its velocity with one turn of a sine
LEAST_CURVED = 0.5  # of its depth, which must remain once a steady drift is allowed for
OUTDONE_WITHIN = 0.15  # of its length, after its end, a longer stroke may still fit better
MOST_AT_ONCE = 2000  # steps, to keep the windows small

# For each length, a column of weights for the last so many steps of a window.
_PLACES = (np.arange(LONGEST)[:, None] - (LONGEST - LENGTHS) + 0.5) / LENGTHS
_INSIDE = (_PLACES > 0).astype(float)
_SINES = _INSIDE * np.sin(2 * np.pi * _PLACES)
_RAMPS = _INSIDE * (_PLACES - 0.5)
_CURVES = _SINES - _RAMPS * (_SINES * _RAMPS).sum(axis=0) / (_RAMPS**2).sum(axis=0)
_TO_DEPTH_MM = LENGTHS * STEP_S / np.pi  # from the amplitude of the velocity


class RoundTrip(NamedTuple):
    """One whole stroke."""

    deepest_at: int  # sample numbers
    known_at: int
    length: int
    depth_mm: float
    strength: float  # how much of the movement it explains


class RoundTripFinder:
    """Matches strokes of many lengths against the velocity, and keeps the best of those that overlap."""

    def __init__(self) -> None:
        self._down_mm_s2 = SampleBuffer(LONGEST * STEP + LOOK_EVERY, blank=0.0)
        self._looked_to = 0
        self._best: RoundTrip | None = None
        self._free_from = 0

    def __call__(self, down_mm_s2: Samples) -> list[RoundTrip]:
        """Takes the next acceleration, without gravity. No stroke is found across a gap."""
        self._down_mm_s2.append(down_mm_s2)
        end = self._down_mm_s2.end // LOOK_EVERY * LOOK_EVERY
        found: list[RoundTrip] = []
        while self._looked_to < end:
            found += self._look(min(end, self._looked_to + MOST_AT_ONCE * STEP))
        return found

    def _look(self, end: int) -> list[RoundTrip]:
        start = self._looked_to
        self._looked_to = end
        steps_mm_s = self._down_mm_s2[start - (LONGEST - 1) * STEP : end].reshape(-1, STEP).mean(axis=1) * STEP_S
        windows = sliding_window_view(steps_mm_s, LONGEST)
        is_missing = np.isnan(windows)
        velocities_mm_s = np.where(is_missing, 0.0, windows).cumsum(axis=1)
        strengths = _strengths(velocities_mm_s) * (is_missing @ _INSIDE == 0)
        found = []
        for row in np.flatnonzero(strengths.any(axis=1)).tolist():
            now = start + (row + 1) * STEP - 1
            found += self._release(now)
            column = int(strengths[row].argmax())
            if not self._best or strengths[row, column] > self._best.strength:
                self._consider(velocities_mm_s[row, -LENGTHS[column] :], now, float(strengths[row, column]))
        return found + self._release(end)

    def _consider(self, velocity_mm_s: Samples, now: int, strength: float) -> None:
        path_mm = (velocity_mm_s - velocity_mm_s.mean()).cumsum() * STEP_S
        length = len(path_mm) * STEP
        deepest_at = now - length + round((int(path_mm.argmax()) + 1.5) * STEP)
        if deepest_at >= self._free_from:
            due_at = now + 2 * STEP + round(OUTDONE_WITHIN * length)
            self._best = RoundTrip(deepest_at, due_at, length, float(path_mm.max()), strength)

    def _release(self, now: int) -> list[RoundTrip]:
        """The best stroke, if none has outdone it in time. It becomes known at the next look."""
        best = self._best
        if best is None or best.known_at >= now:
            return []
        self._best = None
        self._free_from = best.deepest_at + round(0.7 * best.length)
        return [best._replace(known_at=math.ceil((best.known_at + 1) / LOOK_EVERY) * LOOK_EVERY - 1)]


def _strengths(velocities_mm_s: Samples) -> Samples:
    """For each window and each length, how well a stroke ends the window; zero if none does."""
    explained = velocities_mm_s @ _SINES / np.sqrt(LENGTHS / 2)
    variation = velocities_mm_s**2 @ _INSIDE - (velocities_mm_s @ _INSIDE) ** 2 / LENGTHS
    depths_mm = explained / np.sqrt(LENGTHS / 2) * _TO_DEPTH_MM
    curved_mm = velocities_mm_s @ _CURVES / (_CURVES**2).sum(axis=0) * _TO_DEPTH_MM
    is_like = explained**2 > LEAST_LIKENESS**2 * variation
    is_stroke = is_like & (depths_mm > LEAST_MM) & (depths_mm < MOST_MM) & (curved_mm > LEAST_CURVED * depths_mm)
    return np.where(is_stroke, explained**3 / np.maximum(variation, 1.0), 0.0)
