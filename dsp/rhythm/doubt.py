"""Says where the cleaned trace may have lost the heart's own signal.

No filter can tell beats that fall in step with compressions from artifact, so this does not ask the filter. It holds
what is left against the last pause, and against what was removed.
"""

import math
from typing import NamedTuple

import numpy as np

from dsp.rhythm.pauses import Look, quick_waves, size_of
from dsp.rhythm.residue import Chest
from dsp.rhythm.terms import BEATING, Advice, Doubt, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import SampleBuffer, deviation, held_values, is_whole, rms, swing, zero_gaps

SHORTEST = to_samples(1.5)  # of the stretch that is judged at once
LONGEST = to_samples(3.5)  # for slow beats
LINGERS = to_samples(1.5)  # so that the mark does not flicker
LINGERS_IN_VF = to_samples(1.0)
SURE = 0.9  # of the advice
NEAR_CPR = range(to_samples(0.3), to_samples(0.65))  # the quiet between beats that come about as fast as compressions
LINGERS_NEAR_CPR = to_samples(12.0)  # those drift in and out of step, and are distorted even at their full size
FLAT_MV = 0.17
PAUSED = 0.35  # of the usual level under compressions
UNMEASURED = (Doubt.NO_SENSOR, Doubt.MISFIT)
OUTRANK = (*UNMEASURED, Doubt.LOCKED)


class DoubtLimits(NamedTuple):
    """The ratios of size at which the cleaned trace is marked as doubtful."""

    shrunk: float  # what is left, against the last pause
    swamping: float  # what was removed, against what is left
    staying: float = 1.0  # the share of that at which a mark stays on, while it may or may not be VF
    quick_swamping: float = math.inf  # as `swamping`, in the waves above 2.5 Hz


FOR_BEATS = DoubtLimits(0.72, 7.0)
FOR_VF = DoubtLimits(0.38, 5.1, 0.6, 3.9)  # it waxes and wanes by itself, and has no quiet stretches to lower its RMS
FOR_THE_REST = DoubtLimits(0.72, 6.0, 0.5)


class Doubter:
    """Marks each sample of the cleaned trace with a `Doubt`. `judge` updates the mark, and `release` hands it out."""

    def __init__(self, has_sensor: bool) -> None:
        self._has_sensor = has_sensor
        self._sent = 0
        self._changes: list[tuple[int, Doubt]] = [(0, Doubt.NONE)]
        self._stands_until = 0
        self._unsensed_mv = 0.0

    def judge(
        self,
        stop: int,
        ecg: SampleBuffer,
        clean: SampleBuffer,
        look: Look | None,
        verdict: Verdict,
        residue: Doubt = Doubt.NONE,
    ) -> None:
        """Sets the mark from sample `stop` on, from the trace before it.

        `look` is what the last pause showed, and `residue` any reason to think that artifact is left in.
        """
        span = slice(stop - _judged_length(look, verdict), stop)
        clean_mv = clean[span]
        if not is_whole(removed_mv := ecg[span] - clean_mv):
            clean_mv, removed_mv = zero_gaps(clean_mv), zero_gaps(removed_mv)
        doubt = self._doubt_of(clean_mv, removed_mv, look, verdict)
        if residue and (doubt is not Doubt.NO_SENSOR or residue is Doubt.MISFIT):
            doubt = residue
        standing = self._changes[-1][1]
        if doubt:
            self._stands_until = stop + _lingering(doubt, look, verdict)
            if not standing or doubt in OUTRANK or standing in OUTRANK:  # otherwise a stretch keeps its first reason
                self._changes.append((stop, doubt))
        elif standing in UNMEASURED or (standing and stop > self._stands_until):
            self._changes.append((stop, Doubt.NONE))

    def release(
        self, ecg: SampleBuffer, clean: SampleBuffer, chest: SampleBuffer | None = None, sudden: Samples | None = None
    ) -> Samples:
        """The `Doubt` of each new sample. `chest` holds what a sensor made of the `Chest` at each.

        `sudden` are doubts that could not wait for `judge`. A pause is not doubted; and where nothing was removed,
        nothing was lost.
        """
        span = slice(self._sent, clean.end)
        doubts = held_values(self._changes, span)
        self._changes = self._changes[-1:]
        self._sent = span.stop
        if sudden is not None:
            doubts = np.where(doubts == Doubt.NONE, sudden, doubts)
        states = chest[span] if chest else np.full(len(doubts), Chest.COUNTED)
        if doubts.any() or (states == Chest.UNCOUNTED).any():
            is_filtered = ecg[span] != clean[span]
            is_left_in = (doubts == Doubt.LOCKED) | (doubts == Doubt.LEFT_IN)
            is_unmeasured = (doubts == Doubt.NO_SENSOR) | (doubts == Doubt.MISFIT)
            doubts *= is_unmeasured | ((states != Chest.STILL) & (is_filtered | is_left_in))
            doubts[(states == Chest.UNCOUNTED) & ~is_filtered & (doubts == Doubt.NONE)] = Doubt.UNCOUNTED
            doubts *= np.isfinite(clean[span])
        return doubts

    def _doubt_of(self, clean_mv: Samples, removed_mv: Samples, look: Look | None, verdict: Verdict) -> Doubt:
        is_cleaned = rms(removed_mv) > 0
        if verdict.unsensed_cpr or (is_cleaned and not self._has_sensor):
            return Doubt.NO_SENSOR if self._unsensed_cpr_goes_on(clean_mv + removed_mv) else Doubt.NONE
        self._unsensed_mv = 0.0
        if not is_cleaned or (look and look.is_flat and verdict.rhythm is Rhythm.ASYSTOLE):
            return Doubt.NONE
        limits = _limits_for(verdict)
        if look and not look.is_flat:
            left = size_of(quick_waves(clean_mv))
            height = left.height_mv / look.size.height_mv
            power = left.rms_mv / look.size.rms_mv
            is_slow = look.longest_quiet > RATE_HZ  # then the RMS depends on how many beats there happened to be
            has_shrunk = (height if is_slow else min(height, power)) < limits.shrunk
            if has_shrunk and rms(quick_waves(removed_mv)) > 0.3 * look.size.rms_mv:  # enough to hold the rest
                return Doubt.SMALLER
        if swing(clean_mv) < FLAT_MV and swing(clean_mv + removed_mv) > FLAT_MV:
            return Doubt.UNCONFIRMED
        is_staying = (
            self._changes[-1][1] and verdict.advice is not Advice.NO_SHOCK and not verdict.advice_confidence >= SURE
        )
        swamping = limits.swamping * (limits.staying if is_staying else 1)
        is_swamped = deviation(removed_mv) > swamping * deviation(clean_mv)
        if not is_swamped and math.isfinite(limits.quick_swamping):
            is_swamped = rms(quick_waves(removed_mv)) > limits.quick_swamping * rms(quick_waves(clean_mv))
        return Doubt.SWAMPED if is_swamped else Doubt.NONE

    def _unsensed_cpr_goes_on(self, ecg_mv: Samples) -> bool:
        """Whether compressions that no sensor measures are still going on, by the level of the ECG.

        The detector is seconds late to see that they have stopped, and a pause is short.
        """
        level_mv = float(np.median(np.abs(quick_waves(ecg_mv[-SHORTEST:]))))
        if level_mv < PAUSED * self._unsensed_mv:
            return False
        self._unsensed_mv += 0.3 * (level_mv - self._unsensed_mv)
        return True


def _limits_for(verdict: Verdict) -> DoubtLimits:
    if verdict.advice is Advice.SHOCK:
        return FOR_VF
    return FOR_BEATS if verdict.rhythm in BEATING else FOR_THE_REST


def _lingering(doubt: Doubt, look: Look | None, verdict: Verdict) -> int:
    """For how many samples a mark outlasts its reason."""
    if verdict.advice is Advice.SHOCK:
        return LINGERS_IN_VF
    is_near = look and not look.is_flat and look.longest_quiet in NEAR_CPR
    return LINGERS_NEAR_CPR if is_near and doubt is Doubt.SMALLER else LINGERS


def _judged_length(look: Look | None, verdict: Verdict) -> int:
    """How many samples to judge: enough to hold a wave of the rhythm that is expected."""
    if look and not look.is_flat:
        return min(max(SHORTEST, round(1.4 * look.longest_quiet) + to_samples(0.5)), LONGEST)
    return LONGEST if verdict.advice is Advice.NO_SHOCK and verdict.rhythm is not Rhythm.UNKNOWN else SHORTEST
