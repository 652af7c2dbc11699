"""Finds the beats of an organised rhythm and measures them. Reports nothing in other rhythms or in a bad signal."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dsp.beats import majority, periodicity, spectrum
from dsp.beats.extraction import Extraction
from dsp.beats.families import Families
from dsp.beats.fibrillation import Suspicion, signs_of
from dsp.beats.peaks import Peak, PeakFinder
from dsp.beats.terms import Beat, Findings
from dsp.rhythm.terms import BEATING, Assessment, Rhythm
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import BRIEF_GAP, Hold, Join, SampleBuffer, swing, zero_gaps

REMEMBERED = to_samples(24.0)
EVERY = to_samples(2.0)  # between two analyses of the atrial spectrum and the majority beat
RATE_BEATS = 9  # the heart rate is the mean over this many
RATE_WITHIN = to_samples(12.0)
OVERDUE = 2.5  # intervals without a beat, after which there is no rate
SHARP = 0.5  # the least `Spectrum.sharpness` at which an atrial rate is reported outside AF
SHARPEST = 0.8  # above this it is reported even with P waves, whose row of peaks is never so sharp
HALF_QRS = to_samples(0.06)
RESIDUE_MV = 0.35  # a smaller peak under compressions is taken for leftover artifact
RESIDUE = 0.45  # so is one below this share of the second tallest of the last peaks
UNEVEN = 1.5  # the longest interval over the shortest
LONG_INTERVAL = to_samples(1.3)
AGREES = 0.025  # the share by which the rate of the beats may differ from that at which the trace repeats


class Read(NamedTuple):
    """What `BeatReader` found in one block."""

    beats: list[Beat]
    atrial_mv: Samples
    assessments: list[Assessment]  # with their findings


def is_beating(assessment: Assessment) -> bool:
    """Whether to look for beats under this assessment.

    In asystole a beat may be the first of a returning rhythm, unless it could be what is left of a compression.
    """
    rhythm = assessment.verdict.rhythm
    if assessment.locked or (assessment.sensor_misfit and assessment.compressing):
        return False
    if assessment.fault or (assessment.verdict.unsensed_cpr and not assessment.compressing):  # nothing cleans those
        return False
    return rhythm in BEATING or (rhythm is Rhythm.ASYSTOLE and not assessment.compressing)


def is_fresh(assessment: Assessment) -> bool:
    """Whether all of an assessment's findings were just computed. In those between, only the heart rate is new."""
    return to_samples(assessment.time_s) % EVERY == 0


class BeatReader:
    """Detects and classifies beats, extracts the atrial signal, and adds `Findings` to each assessment.

    `atrial` names the extraction method. `lag` is the number of samples by which the cleaned ECG trails the input.
    """

    def __init__(self, atrial: str, lag: int) -> None:
        self.extraction = Extraction(atrial)
        self._lag = lag
        self._join = Join(3)
        self._finder = PeakFinder()
        self._families = Families()
        self._suspicion = Suspicion()
        self._bridges = Hold(limit=BRIEF_GAP), Hold(limit=BRIEF_GAP)
        self._clean = SampleBuffer(periodicity.WINDOW + RATE_HZ, blank=0.0)
        self._wide = SampleBuffer(majority.WINDOW + 2 * RATE_HZ)
        self._atrial = SampleBuffer(spectrum.WINDOW + 2 * RATE_HZ)
        self._beats: deque[Beat] = deque()
        self._heights_mv: deque[float] = deque(maxlen=RATE_BEATS)
        self._left_out: deque[Peak] = deque()
        self._was_beating = False
        self._findings = Findings()
        self._compressed_at = -REMEMBERED

    def __call__(self, ecg_mv: Samples, wide_mv: Samples, clean_mv: Samples, assessments: list[Assessment]) -> Read:
        """Takes the next samples of the conditioned, the wide-band (no high-pass) and the cleaned ECG."""
        ecg_mv, wide_mv, clean_mv = self._join(ecg_mv, wide_mv, clean_mv)
        start = self._clean.end
        moments = [to_samples(a.time_s) - self._lag for a in assessments]
        states = [self._was_beating, *map(is_beating, assessments)]
        # For each new sample, whether the assessment in force allows beats.
        beating = np.repeat(states, np.diff(np.clip([start, *moments, start + len(clean_mv)], start, None)))
        # Added to a signal, this blanks it wherever the canceller removed anything: residue would swamp small waves.
        mask = np.where(beating & ~(np.abs(ecg_mv - clean_mv) > 0), 0.0, np.nan)
        bridged_mv = self._bridges[0](clean_mv)
        self._was_beating = states[-1]
        self._clean.append(zero_gaps(bridged_mv))
        self._wide.append(self._bridges[1](wide_mv) + mask)
        peaks = [peak for peak in self._finder(bridged_mv) if beating[peak.known_at - 1 - start]]
        beats = []
        for peak in peaks:
            if self._stands_out(peak) or mask[peak.known_at - 1 - start] == 0:
                beats.append(self._families(peak, self._clean))
            else:
                self._left_out.append(peak)
        atrial_mv = self.extraction(clean_mv + mask, beats)
        self._atrial.append(atrial_mv)
        return Read(beats, atrial_mv, self._annotated(assessments, moments, beats))

    def _stands_out(self, peak: Peak) -> bool:
        """Records a peak's height, and says whether it is tall enough to be a beat under compressions.

        What a filter leaves of a compression can be as sharp as a beat, but is much smaller.
        """
        self._heights_mv.append(swing(self._clean[peak.at - HALF_QRS : peak.at + HALF_QRS]))
        ranked_mv = sorted(self._heights_mv)
        second_tallest_mv = ranked_mv[-2] if len(ranked_mv) > 1 else ranked_mv[0]
        return self._heights_mv[-1] > max(RESIDUE_MV, RESIDUE * second_tallest_mv)

    def _annotated(self, assessments: list[Assessment], moments: list[int], beats: list[Beat]) -> list[Assessment]:
        """The assessments, each with findings from only the beats that were known at its moment."""
        annotated = []
        taken = 0
        known = [beat.known_at for beat in beats]
        for assessment, now in zip(assessments, moments, strict=True):
            stop = bisect_right(known, now)
            self._beats.extend(beats[taken:stop])
            taken = stop
            annotated.append(replace(assessment, findings=self._find(assessment, now)))
        self._beats.extend(beats[taken:])
        return annotated

    def _find(self, assessment: Assessment, now: int) -> Findings:
        while self._beats and (self._beats[0].at < now - REMEMBERED or not is_beating(assessment)):
            self._beats.popleft()
        while self._left_out and self._left_out[0].at < now - RATE_WITHIN:
            self._left_out.popleft()
        if assessment.compressing:
            self._compressed_at = now
        beats = list(self._beats)
        times = [beat.at for beat in beats[-RATE_BEATS:] if beat.at > now - RATE_WITHIN]
        rate_per_min = heart_rate_per_min(times, now)
        if not math.isnan(rate_per_min) and self._may_be_miscounted(times, now):
            rate_per_min = math.nan
        repeats_per_min = self._repeating_rate_per_min(assessment, times, now)
        if math.isfinite(repeats_per_min) and not abs(rate_per_min / repeats_per_min - 1) < AGREES:
            self._findings = Findings(af_suspected=self._suspicion(None))  # the beats are miscounted
            rate_per_min = repeats_per_min
        elif math.isnan(rate_per_min) or math.isnan(self._wide[now - 1 : now][0]):
            self._findings = Findings(af_suspected=self._suspicion(None))
        elif is_fresh(assessment):
            self._findings = self._examine(beats, now)
        return self._findings._replace(heart_rate_per_min=rate_per_min)

    def _repeating_rate_per_min(self, assessment: Assessment, times: Sequence[int], now: int) -> float:
        """The rate at which the cleaned trace repeats, or NaN where that is not a safe measure of the heart rate.

        It is measured only in VT, or with hands off where beats are missing or the rhythm is unnamed, since what is
        left of compressions repeats too.
        """
        rhythm = assessment.verdict.rhythm
        if rhythm is Rhythm.UNKNOWN:  # near 170 a minute the advice on VT wavers, and its rate does not
            is_asked = bool(assessment.verdict.features) and not (assessment.fault or assessment.under_cpr)
        else:
            is_short_of_beats = not assessment.under_cpr and len(times) < RATE_BEATS
            is_asked = is_beating(assessment) and rhythm in BEATING and (rhythm is Rhythm.VT or is_short_of_beats)
        return periodicity.repeating_rate_per_min(self._clean[now - periodicity.WINDOW : now]) if is_asked else math.nan

    def _may_be_miscounted(self, times: Sequence[int], now: int) -> bool:
        """Whether compressions may have hidden a beat or left a false one. Either makes the intervals uneven."""
        intervals = [later - earlier for earlier, later in pairwise(times)]
        if self._compressed_at < times[0] or max(intervals) < UNEVEN * min(intervals):
            return False
        is_one_left_out = any(times[0] < peak.at and peak.known_at <= now for peak in self._left_out)
        return is_one_left_out or max(intervals) > LONG_INTERVAL

    def _examine(self, beats: Sequence[Beat], now: int) -> Findings:
        """The findings that are costly to compute: all but the heart rate."""
        stop = now - self.extraction.delay_samples
        waves = spectrum.spectrum_of(self._atrial[stop - spectrum.WINDOW : stop])
        dominant = majority.majority_of(beats, self._wide, now)
        suspected = self._suspicion(signs_of(beats, dominant, waves))
        has_no_p_wave = dominant is not None and dominant.p_steadiness <= majority.STEADY_P
        is_sure = waves and (suspected or waves.sharpness > (SHARP if has_no_p_wave else SHARPEST))
        rate_hz = waves.peak_hz if waves and is_sure else math.nan
        return Findings(math.nan, rate_hz, suspected, waves, dominant)


def heart_rate_per_min(times: Sequence[int], now: int) -> float:
    """The mean rate of beats at these sample numbers. NaN for fewer than three, or once the next is well overdue."""
    if len(times) < 3:
        return math.nan
    interval = (times[-1] - times[0]) / (len(times) - 1)
    return 60 * RATE_HZ / interval if now - times[-1] < OVERDUE * interval + RATE_HZ else math.nan
