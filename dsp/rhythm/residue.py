"""Says where the cleaned trace may show artifact as if it were the heart. `doubt.py` guards against the opposite."""

import math
from dataclasses import replace
from enum import Enum, IntEnum, auto

import numpy as np

from dsp.cancellers import Reference
from dsp.compressions.events import PAUSE_S
from dsp.rhythm.pauses import SLOW, Look, quick_waves
from dsp.rhythm.terms import BEATING, Advice, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import Hold, SampleBuffer, deviation, running_mean, swing, zero_gaps

REACH = to_samples(9.0)  # over which deflections are compared with compressions
LOBES = np.hanning(to_samples(0.1))  # merges the lobes of one deflection
SMALLEST_MV = 0.2  # a lower deflection passes for no beat
LARGE = 0.5  # of the second tallest deflection
FEWEST = 6  # compressions, and large deflections
OFTEN = 0.45  # the least share of compressions that have one
IN_STEP = to_samples(0.045)  # from their usual place in the cycle
MOST = 0.75
RECENT = to_samples(2.0)  # the last of them is no older
STAYS = to_samples(3.0)  # so that the mark does not flicker
SLOWER = 1.6  # beats this much further apart than the deflections are not those deflections
ALIKE = 0.8  # the least likeness of a deflection to a beat, in shape and size
RHYTHM_MV = 0.3  # peak to peak: enough to be taken for the heart
JUDGED = to_samples(1.5)
WORSE = 1.1  # what another filter leaves beside the default's trace, against that trace
USUAL_SPEED = 250.0  # mm/s, RMS, until compressions have been seen
MOVING = 0.6  # of the compressions' RMS speed
RINGS_FOR = to_samples(0.7)  # after the chest has moved


class Step(Enum):
    """How the deflections of the cleaned trace stand to the compressions."""

    FREE = auto()  # there are none, they go their own way, or a pause showed beats at their rate
    SHOWN = auto()  # they keep step, and are the very beats that a pause showed
    TOO_SOON = auto()
    LOCKED = auto()


class StepWatch:
    """Looks for deflections that come at one point of each compression: some pads answer each with a sharp one."""

    def __init__(self) -> None:
        self._locked_at = -STAYS
        self._step = Step.FREE  # as it was at `_locked_at`

    def __call__(self, stop: int, clean: SampleBuffer, marks: Samples, look: Look | None) -> Step:
        """Whether the deflections before sample `stop` keep step with the compressions.

        `marks` are the deepest points within `REACH`, and `look` is what the last pause showed.
        """
        waves_mv = quick_waves(zero_gaps(clean[stop - REACH - SLOW : stop]))
        places = _deflections(waves_mv, marks - (stop - REACH - SLOW // 2))
        showed_beats = look is not None and not look.is_flat
        if len(places) >= max(FEWEST, OFTEN * len(marks)) and places[-1, 0] > REACH - RECENT and _keep_step(places):
            self._locked_at = stop
            self._step = _against(look, waves_mv, places)
        if stop - self._locked_at < STAYS:
            return self._step if showed_beats else Step.LOCKED
        return Step.TOO_SOON if len(marks) <= FEWEST + 2 and not showed_beats else Step.FREE


def _deflections(waves_mv: Samples, marks: Samples) -> Samples:
    """A row for each cycle with a large deflection: the cycle's start, its length, and the deflection's place in it."""
    starts = marks[(marks >= 0) & (marks < len(waves_mv))].astype(int)
    if len(starts) <= FEWEST or swing(waves_mv[starts[0] :]) < SMALLEST_MV:
        return np.empty((0, 3))
    lengths = np.diff(starts)
    heights_mv = (np.maximum.reduceat(waves_mv, starts) - np.minimum.reduceat(waves_mv, starts))[:-1]
    heights_mv[lengths > RATE_HZ] = 0  # a pause
    large = np.flatnonzero(heights_mv > max(SMALLEST_MV, LARGE * np.sort(heights_mv)[-2])).tolist()
    energy = np.convolve(waves_mv * waves_mv, LOBES, "same")
    return np.array([(starts[n], lengths[n], energy[starts[n] : starts[n + 1]].argmax()) for n in large], float)


def _keep_step(deflections: Samples) -> bool:
    _, lengths, places = deflections.T
    apart = np.abs(places[:, None] - places)
    phases = places / lengths
    turns = np.abs(phases[:, None] - phases)
    is_near = np.minimum(apart, np.minimum(turns, 1 - turns) * lengths) <= IN_STEP  # the cycle's end is its start
    return bool(is_near.mean(axis=1).max() >= MOST)


def _against(look: Look | None, waves_mv: Samples, deflections: Samples) -> Step:
    """Classes deflections that keep step, by whether the last pause showed beats of their shape or about their rate."""
    if look is None or look.is_flat:
        return Step.LOCKED
    starts = deflections[:, 0].astype(int)
    wave_mv = np.array(look.wave_mv)
    energies = np.convolve(waves_mv * waves_mv, np.ones(len(wave_mv)), "same")
    likeness = 2 * np.correlate(waves_mv, wave_mv, "same") / (energies + wave_mv @ wave_mv)
    if np.median(np.maximum.reduceat(likeness, starts)) >= ALIKE:
        return Step.SHOWN
    return Step.FREE if look.longest_quiet < SLOWER * np.median(np.diff(starts)) else Step.LOCKED


def as_far_as_shown(verdict: Verdict, step: Step, look: Look | None) -> Verdict:
    """The verdict, corrected for deflections that keep step with the compressions.

    Deflections that may be the compressions are neither beats nor a flat line, unless a pause showed beats.
    """
    if step is Step.SHOWN and verdict.advice is Advice.NO_SHOCK and verdict.rhythm not in BEATING:
        # The pause may lie further back than the detector remembers.
        return replace(verdict, rhythm=Rhythm.ORGANISED, confidence=ALIKE * verdict.confidence)
    is_unsure = verdict.rhythm in BEATING if step is Step.TOO_SOON else step is Step.LOCKED
    if not is_unsure or (look and not look.is_flat) or verdict.rhythm is Rhythm.UNKNOWN:
        return verdict
    confidence = verdict.confidence if math.isnan(verdict.advice_confidence) else verdict.advice_confidence
    return replace(verdict, rhythm=Rhythm.UNKNOWN, confidence=confidence)


def shows_a_heart_that_is_not_seen(clean: SampleBuffer, stop: int, verdict: Verdict, look: Look | None) -> bool:
    """Whether the trace could pass for a rhythm, though neither the detector nor the last pause gives one."""
    if verdict.rhythm in BEATING or verdict.advice is Advice.SHOCK:
        return False
    is_expected_flat = look.is_flat if look else verdict.advice is Advice.NO_SHOCK
    return is_expected_flat and swing(zero_gaps(clean[stop - JUDGED : stop])) > RHYTHM_MV


def leaves_more(shown: SampleBuffer, default: SampleBuffer, stop: int) -> bool:
    """Whether the trace on screen is more artifact than heart, going by what the default filter makes of the ECG."""
    default_mv = zero_gaps(default[stop - JUDGED : stop])
    extra_mv = zero_gaps(shown[stop - JUDGED : stop]) - default_mv
    return swing(extra_mv) > RHYTHM_MV and deviation(extra_mv) > WORSE * deviation(default_mv)


class Chest(IntEnum):
    """What a sensor makes of the chest at one sample."""

    STILL = 0
    COUNTED = 1  # compressions are under way
    UNCOUNTED = 2  # it has just moved as in CPR, but none was counted. The first of a series often is not.


class ChestWatch:
    """Gives the `Chest` at each sample."""

    def __init__(self) -> None:
        self._count = 0
        self._squares = running_mean(3.0)
        self._weight = running_mean(3.0)
        self._speed = Hold(USUAL_SPEED)
        self._rings = Hold(limit=RINGS_FOR)

    def __call__(self, reference: Reference) -> Samples:
        velocity = zero_gaps(reference.velocity)
        counted = self._count + np.arange(len(velocity)) - reference.last_deepest <= PAUSE_S * RATE_HZ
        self._count += len(velocity)
        speeds = np.full(len(velocity), math.nan)
        speeds[counted] = np.sqrt(self._squares(velocity[counted] ** 2) / self._weight(np.ones(counted.sum())))
        moving = (np.abs(velocity) > MOVING * self._speed(speeds)) & ~counted
        ringing = np.isfinite(self._rings(np.where(moving, 1.0, math.nan)))
        return np.where(ringing, Chest.UNCOUNTED, np.where(counted, Chest.COUNTED, Chest.STILL)).astype(float)
