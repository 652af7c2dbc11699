"""Tells a defibrillator's shock from a loose electrode, by what interrupts the ECG and how the ECG comes back.

A shock blanks the trace for a few seconds: it is missing, flat, or on the amplifier's rail. Then the electrodes are
polarised, so it returns with an offset that decays. A loose electrode can do much the same, so more is asked of an
interruption unless a shockable rhythm came before it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.conditioning.quality import STILL
from dsp.rhythm.terms import Advice, Verdict
from dsp.signals import RATE_HZ, Mask, Samples, to_samples
from dsp.stream import SampleBuffer, swing

BEFORE = to_samples(5.0)  # of ECG that is looked at before a fault is first told
AFTER = to_samples(10.5)  # and at most, after that
LIVE = to_samples(3.0)  # of unbroken ECG, on each side of the blank
STUCK = to_samples(0.2)
RAIL_MV = 2.0  # no amplifier's range is smaller
RAIL_RIPPLE_MV = 0.1
NEAR_RAIL = 0.8  # of the largest value in view
LEVEL = to_samples(0.6)  # a mean over this holds little of a beat or a compression
DECAYED = 0.6  # of the offset
ADVISED_WITHIN = to_samples(10.0)  # a reading can waver as the team stands clear
BENEFIT = to_samples(3.5)  # for which any blank may yet be a shock's
RECOVERY = to_samples(15.0)  # after a shock, for which an unreadable ECG is no reason to suspect the electrodes


class BlankKind(NamedTuple):
    """The limits of one kind of blank that shocks leave."""

    shortest_s: float
    longest_s: float
    least_offset_mv: float
    times_wander: float  # by which the offset exceeds the baseline's deviation before the blank


IN_ANY_RHYTHM = BlankKind(0.7, 3.2, 3.0, 20.0)  # such as a cardioversion; it must begin flat or missing
IN_SHOCKABLE = BlankKind(0.4, 6.0, 2.0, 5.0)
LONG_GAP = BlankKind(1.8, 3.5, 0.1, 12.0)  # in a shockable rhythm; a LIFEPAK leaves out most of the offset too


class ShockSign(NamedTuple):
    """What the ECG says of shocks at one assessment."""

    may_be_shock: bool = False  # whatever is wrong with the signal now
    shock_s: float | None = None  # the time of one that has just been recognised


class ShockWatch:
    """Looks at the ECG round each new fault, until that proves to be a shock or is too old. Else it does no work."""

    def __init__(self) -> None:
        self._open: list[tuple[int, bool]] = []  # when each fault was first told, and whether a shock was advised
        self._was_readable = False
        self._advised_at = -math.inf
        self._shock_at = -math.inf

    def __call__(self, now: int, raw: SampleBuffer, has_fault: bool, verdict: Verdict) -> ShockSign:
        if has_fault and self._was_readable:
            self._open.append((now, now - self._advised_at <= ADVISED_WITHIN))
        self._was_readable = not has_fault
        if verdict.advice is Advice.SHOCK:
            self._advised_at = now
        self._open = [(at, was_advised) for at, was_advised in self._open if now - at <= AFTER]
        for at, was_advised in self._open:
            if (first := shock_in(raw[at - BEFORE : now], was_advised)) is not None:
                self._shock_at = at - BEFORE + first
                self._open = []
                return ShockSign(True, self._shock_at / RATE_HZ)
        return ShockSign(now - self._shock_at <= RECOVERY or self._may_yet_be_one(now, raw))

    def _may_yet_be_one(self, now: int, raw: SampleBuffer) -> bool:
        """Whether the oldest open fault broke into a live ECG, and is either young or over."""
        if not self._open:
            return False
        at = self._open[0][0]
        blank = _blank(raw[at - BEFORE : now])
        patience = BENEFIT if blank[-1] else BENEFIT + LIVE
        return bool(now - at < patience and blank.any() and not blank[:LIVE].any())


def shock_in(raw_mv: Samples, was_shockable: bool) -> int | None:
    """The sample at which a shock blanked this stretch of unfiltered ECG; None if it shows none, or not yet."""
    blank = np.flatnonzero(_blank(raw_mv))
    if not len(blank) or blank[0] < LIVE or len(raw_mv) - blank[-1] <= LIVE:
        return None
    first, stop = int(blank[0]), int(blank[-1]) + 1
    before_mv = _levels(raw_mv[first - LIVE : first - STUCK])
    after_mv = np.abs(_levels(raw_mv[stop:]) - np.median(before_mv))
    offset_mv = float(after_mv[:LEVEL].max())
    if after_mv[-LEVEL:].mean() > DECAYED * offset_mv:
        return None
    kinds = [IN_SHOCKABLE] if was_shockable else []
    if was_shockable and np.isnan(raw_mv[first:stop]).all():
        kinds.append(LONG_GAP)
    if _is_switched_off(raw_mv, first):
        kinds.append(IN_ANY_RHYTHM)
    fits = (
        kind.shortest_s <= (stop - first) / RATE_HZ <= kind.longest_s
        and offset_mv >= max(kind.least_offset_mv, kind.times_wander * before_mv.std())
        for kind in kinds
    )
    return first if any(fits) else None


def _is_switched_off(raw_mv: Samples, first: int) -> bool:
    """Whether the blank from `first` on cut into a calm ECG, and did not begin by its running to a rail."""
    blanked_mv = raw_mv[first : first + to_samples(IN_ANY_RHYTHM.shortest_s)]
    is_off = np.isnan(blanked_mv).all() or (swing(blanked_mv) < STILL and abs(blanked_mv[0]) < RAIL_MV)
    last_mv = raw_mv[first - STUCK : first]
    return bool(is_off and swing(last_mv) <= 2 * swing(raw_mv[first - LIVE : first - STUCK]))


def _blank(raw_mv: Samples) -> Mask:
    """The samples that are missing, or stand still, or lie on a rail."""
    windows_mv = sliding_window_view(raw_mv, STUCK)
    swings_mv = np.ptp(windows_mv, axis=1)
    sizes_mv = np.abs(windows_mv[:, 0])
    is_extreme = sizes_mv > np.fmax(RAIL_MV, NEAR_RAIL * np.fmax.reduce(sizes_mv))
    stuck = (swings_mv < STILL) | (is_extreme & (swings_mv < RAIL_RIPPLE_MV))
    return np.asarray(np.isnan(raw_mv) | (np.convolve(stuck, np.ones(STUCK)) > 0))


def _levels(raw_mv: Samples) -> Samples:
    return np.convolve(raw_mv, np.full(LEVEL, 1 / LEVEL), "valid")
