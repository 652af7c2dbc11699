"""Notices a compression sensor that does not fit the ECG: its clock drifts, or it lies on another chest.

A filter that follows such a sensor leaves a residue like VF. The sign is an ECG that is all artifact and repeats well,
but not at the sensor's compressions. A heart repeats out of step too, so where one shows, nothing is concluded.
"""

import statistics
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from dsp.cancellers import Reference
from dsp.cleaning import Cleaner
from dsp.compressions.events import PAUSE_S
from dsp.rhythm.memory import BEATS
from dsp.rhythm.network import RhythmClass, classify, vote
from dsp.rhythm.pauses import Look, Lookout, quick_waves
from dsp.signals import RATE_HZ, Mask, Samples, to_samples
from dsp.stream import SampleBuffer, deviation, is_whole, swing, ticks
from dsp.weights import load_weights

EVERY = to_samples(1.0)
REACH = to_samples(10.0)
APART = 4  # compressions between the two cycles that are compared, over which a drift adds up
COMPARED = 7  # pairs of cycles
SLOPE_OVER = 6  # samples. The slope shows timing better than the wave does.
IN_PLACE = 3  # samples by which a sensor may be off
REPEATS = 0.7  # the least correlation of two cycles at their best
ELSEWHERE = 0.75  # the share of that, at the sensor's timing, below which it does not fit
FITS = 0.93  # the share above which the sensor fits
MISFITS_FOR = 2  # looks in a row, to be distrusted: a change of rescuer upsets one
FITS_FOR = 10  # looks in a row, to be trusted again
AS_TALL = 0.6  # of what repeats: a pause that showed waves this tall has explained it
FILTERED = 7.0  # what the filter removes over what it leaves, at which the sensor is not blamed
SETTLED = to_samples(6.0)
NO_HEART = 0.5  # the least chance, by the detector's networks, that the ECG shows no heart
PLAINLY_HEART = 0.02  # at so small a chance, they are not asked again for a while: that costs as much as all else
HEART_LASTS = to_samples(4.0)  # about as long as the cycles that are compared
PLAINLY_CPR = 3.5  # their log-odds of compressions. A fast, broad rhythm looks a little like them.


class Repeating(Enum):
    """What it is in the ECG that repeats."""

    HEART = auto()
    PLAIN_HEART = auto()
    ARTIFACT = auto()
    UNSURE = auto()


class Likeness(NamedTuple):
    """The median correlation of cycles with earlier ones."""

    at_best: float  # with whatever shift suits each
    by_sensor: float


class MisfitWatch:
    """Marks the samples at which the compression sensor is judged not to fit the ECG."""

    def __init__(self) -> None:
        self._ecg = SampleBuffer(REACH + RATE_HZ)
        self._last_deepest = SampleBuffer(REACH, blank=-np.inf)
        self._position = SampleBuffer(REACH)
        self._velocity = SampleBuffer(REACH)
        self._pauses = Lookout()
        self._is_misfit = False
        self._looks_for_a_change = 0
        self._heart_until = 0

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Mask:
        start = self._ecg.end
        self._ecg.append(ecg_mv)
        self._position.append(reference.position)
        self._velocity.append(reference.velocity)
        self._last_deepest.append(reference.last_deepest)
        misfit = np.full(len(ecg_mv), self._is_misfit)
        for now in ticks(start, self._ecg.end, EVERY):
            self._look(now)
            misfit[now - start :] = self._is_misfit
        return misfit

    def _look(self, now: int) -> None:
        self._pauses.watch(now, self._ecg, self._velocity, self._last_deepest)
        if now - self._last_deepest[now - 1 : now][0] > PAUSE_S * RATE_HZ:
            return
        if now < self._heart_until:
            return
        first = now - REACH - RATE_HZ
        found = likeness_of(self._ecg[first:now], marks_in(self._last_deepest, now - REACH, now) - first)
        if found is None or found.at_best < REPEATS:
            return
        if found.by_sensor > FITS * found.at_best:
            is_for_a_change = self._is_misfit
        elif found.by_sensor < ELSEWHERE * found.at_best:
            span = slice(max(0, now - REACH), now)
            reference = Reference(self._position[span], self._velocity[span], self._last_deepest[span] - span.start)
            repeating = _what_repeats(self._ecg[span], reference, self._pauses.last)
            is_heart = repeating in (Repeating.HEART, Repeating.PLAIN_HEART)
            is_for_a_change = is_heart if self._is_misfit else repeating is Repeating.ARTIFACT
            if repeating is Repeating.PLAIN_HEART and not self._is_misfit:
                self._heart_until = now + HEART_LASTS
        else:
            return
        self._looks_for_a_change = self._looks_for_a_change + 1 if is_for_a_change else 0
        if self._looks_for_a_change >= (FITS_FOR if self._is_misfit else MISFITS_FOR):
            self._is_misfit = not self._is_misfit
            self._looks_for_a_change = 0


def marks_in(last_deepest: SampleBuffer, start: int, stop: int) -> Samples:
    """The deepest points after sample `start` that had been reported by `stop`."""
    recent = last_deepest[start:stop]
    marks: Samples = recent[1:][recent[1:] > recent[:-1]]
    return marks[marks >= start]


def likeness_of(ecg_mv: Samples, marks: Samples) -> Likeness | None:
    """How alike the ECG's cycles are in the last compressions, whose deepest points are `marks`.

    None if they are too few, or a pause parts them.
    """
    places = marks[-COMPARED - APART :].astype(int)
    if len(places) < COMPARED + APART or np.diff(places).max() > RATE_HZ:
        return None
    period = int(statistics.median(np.diff(places).tolist()))
    half = period // 2
    slope = np.concatenate((np.zeros(SLOPE_OVER), ecg_mv[SLOPE_OVER:] - ecg_mv[:-SLOPE_OVER]))
    if places[0] < period + half or not is_whole(slope[places[0] - period - half :]):
        return None
    at_best = []
    by_sensor = []
    for earlier, later in zip(places[:-APART].tolist(), places[APART:].tolist(), strict=True):
        cycle = slope[later - period : later]
        around = slope[earlier - period - half : earlier + half]
        energies = np.correlate(around * around, np.ones(period))
        by_shift = np.correlate(around, cycle) / np.sqrt(energies * (cycle @ cycle) + 1e-12)
        at_best.append(by_shift.max())
        by_sensor.append(by_shift[half - IN_PLACE : half + IN_PLACE + 1].max())
    return Likeness(statistics.median(at_best), statistics.median(by_sensor))


def _what_repeats(ecg_mv: Samples, reference: Reference, look: Look | None) -> Repeating:
    """Whether it is the heart or artifact that repeats in this ECG.

    The networks are asked without the sensor and with it: unfiltered, steady beats can pass for sharp artifact.
    """
    if not is_whole(ecg_mv):
        return Repeating.UNSURE
    if look and not look.is_flat and look.size.height_mv > AS_TALL * swing(quick_waves(ecg_mv[-3 * RATE_HZ :])):
        return Repeating.HEART
    weights = load_weights("detector")
    log_shares, uncleaned = vote(weights, ecg_mv, np.zeros_like(ecg_mv))
    if (no_heart := np.exp(log_shares[RhythmClass.ASYSTOLE :]).sum()) < NO_HEART:
        return Repeating.PLAIN_HEART if no_heart < PLAINLY_HEART else Repeating.HEART
    clean_mv = Cleaner("auto")(ecg_mv, reference)
    removed_mv = ecg_mv[: len(clean_mv)] - clean_mv
    if deviation(removed_mv[-SETTLED:]) > FILTERED * deviation(clean_mv[-SETTLED:]):
        return Repeating.UNSURE  # the sensor serves, though it marks the cycle at an odd point, as a key does
    if np.exp(classify(weights, clean_mv, removed_mv)[BEATS]).sum() > 1 - NO_HEART:
        return Repeating.HEART
    return Repeating.ARTIFACT if uncleaned > PLAINLY_CPR else Repeating.UNSURE


def unless(misfit: Mask, reference: Reference) -> Reference:
    """The reference, but as if nobody compressed wherever the sensor does not fit."""
    if not misfit.any():
        return reference
    position, velocity, last_deepest = reference
    return Reference(position * ~misfit, velocity * ~misfit, np.where(misfit, -np.inf, last_deepest))
