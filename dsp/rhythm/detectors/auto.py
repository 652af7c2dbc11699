"""The default detector: trained networks that read the default canceller's trace, their answers weighed over time.

They were trained by `tools/train_detector.py` on what that canceller leaves behind, so they always read it,
whichever one is on screen.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from scipy.special import expit

from dsp.beats import periodicity
from dsp.conditioning.grade import grade_artifact
from dsp.rhythm.decision import Decider, Setting
from dsp.rhythm.detectors import FLAT_MV, Window, typical_size_mv
from dsp.rhythm.doubt import FOR_VF
from dsp.rhythm.evidence import OTHERS, SHOCKABLE, Evidence
from dsp.rhythm.frames import STEP_S, frames_along, frames_of
from dsp.rhythm.memory import BEATS, Memory
from dsp.rhythm.network import LONGEST_WINDOW, WINDOW, Jury, RhythmClass, Vote, halved
from dsp.rhythm.terms import BEATING, Advice, Feature, Rhythm, Verdict
from dsp.rhythm.windows import REACH
from dsp.signals import RATE_HZ, Samples
from dsp.stream import deviation
from dsp.weights import Matrix, Weights, load_weights

HANDS_OFF_S = 3.0
FINE_VF_MV = 0.15
NOT_FLAT_MV = 0.4
FASTEST_CPR_PER_MIN = 146
NOISY = 0.9
PLAINLY_SLOW_VT = 0.75  # any broad-complex rhythm looks a little like it
PLAINLY_VT = 10.0  # times as likely as VF
NAMED = 0.6  # a less likely rhythm is not named
STAYS_NAMED = 0.3  # beats that were named a moment ago, so that a slow rhythm keeps its name between them
# For beats under a vast artifact, of which one lurch looks like a beat, unless they were seen before.
NAMED_SWAMPED = 0.9
SUREST_FLAT_LINE = 0.9  # during CPR, which hides beats that have returned in step with it
AT_ONCE = 32  # windows; more would not fit in the processor's cache
SWAMPING = (3.5, 5.5)  # the range of `swamping_of` over which the prior for a vast artifact comes in
AGAINST_A_SENSOR = 0.95  # the chance of compressions that it takes to disbelieve a sensor which lies still
KEEP_UNSENSED = 0.5  # the share of the chance of unmeasured compressions that is kept at each step


class AutoDetector:
    """Has the networks vote each half second, averages their votes, and gives advice with a calibrated confidence.

    `networks` and `fitted` stand in for the weights of `tools/train_detector.py` and `tools/fit_advice.py`.
    """

    every_s = STEP_S
    shortest_s = WINDOW / RATE_HZ
    longest_s = LONGEST_WINDOW / RATE_HZ
    reads_default = True
    needs_reference = False

    def __init__(self, networks: Weights | None = None, fitted: Weights | None = None) -> None:
        self._networks = networks or load_weights("detector")
        self._fitted = fitted or load_weights("advice")
        self._jury: Jury | None = None
        self._reads_cleaned = True
        self._evidence = Evidence()
        self._memory = Memory()
        self._decide = Decider()
        self._rhythm = Rhythm.UNKNOWN
        self._windows = 0
        self._uncleaned_chance = 0.0  # the chance that the trace still holds an artifact

    def __call__(self, window: Window) -> Verdict:
        return self.judge_all([window])[0]

    def judge_all(self, windows: Sequence[Window]) -> list[Verdict]:
        found: list[Verdict] = []
        for _, group in groupby(map(_as_read, windows), lambda window: window.has_sensor):
            alike = list(group)
            for start in range(0, len(alike), AT_ONCE):
                some = alike[start : start + AT_ONCE]
                found += map(self.verdict_on, some, self._votes(some))
        return found

    def _votes(self, windows: Sequence[Window]) -> list[Vote]:
        """The networks' vote on the end of each window.

        At the start, and when a sensor is dropped, the networks first catch up on the whole of the first window.
        """
        signals = [halved(window.clean_mv, window.ecg_mv - window.clean_mv) for window in windows]
        if self._jury and windows[0].has_sensor == self._reads_cleaned:
            return self._jury(frames_of(*_padded(signals)))
        self._jury = Jury(self._networks)
        self._reads_cleaned = windows[0].has_sensor
        first = self._jury(frames_along(signals[0]))[-1]
        return [first, *self._votes(windows[1:])] if len(windows) > 1 else [first]

    def verdict_on(self, window: Window, vote: Vote) -> Verdict:
        """The verdict on the next window, given the networks' vote on it."""
        verdict = self._verdict_on(window, vote)
        self._rhythm = verdict.rhythm
        return verdict

    def _verdict_on(self, window: Window, vote: Vote) -> Verdict:
        setting, cleaned = self._weigh(window, vote)
        lean = self._memory.lean if setting.under_cpr else 0.0
        advice = self._decide(self._evidence, lean, setting)
        severity = -1 if setting.unsensed else grade_artifact(window.ecg_mv, window.clean_mv).severity
        chance = float(expit((self._evidence.odds + lean) * self._fitted["calibration"][severity]))
        shares = self._evidence.shares
        size_mv = typical_size_mv(window.clean_mv[-WINDOW:])
        verdict = Verdict(confidence=0.5, features=_features(chance, shares, size_mv), unsensed_cpr=setting.unsensed)
        if self._decide.is_changing:
            return replace(verdict, confidence=math.nan)
        if advice is Advice.UNDECIDED or shares[RhythmClass.NOISE] > NOISY:
            return verdict
        if advice is Advice.NO_SHOCK:
            rhythm, share = self._unshockable_rhythm(window, setting.under_cpr or cleaned)
            if (1 - chance) * share < (STAYS_NAMED if rhythm is self._rhythm else 0.5):
                return _decided(verdict, Advice.NO_SHOCK, 1 - chance, Rhythm.UNKNOWN, 1.0)
            return _decided(verdict, Advice.NO_SHOCK, 1 - chance, rhythm, share)
        if size_mv < FINE_VF_MV and not cleaned:  # cleaning shrinks a small ECG, so then size says little
            if typical_size_mv(window.clean_mv) < FLAT_MV:  # any amplifier's noise looks like VF when enlarged
                return verdict
            return _decided(replace(verdict, is_fine=True), Advice.SHOCK, chance, Rhythm.VF, 1.0)
        rhythm, share = _shockable_rhythm(shares, self._fitted["vt_naming"])
        if (
            rhythm is Rhythm.VF
            and shares[RhythmClass.RAPID_VT] > PLAINLY_VT * shares[RhythmClass.VF]
            and _outpaces_cpr(window)
        ):
            rhythm, share = Rhythm.VT, 0.5  # what repeats exactly may have a pulse, and has a rate
        return _decided(verdict, Advice.SHOCK, chance, rhythm, share)

    def _weigh(self, window: Window, vote: Vote) -> tuple[Setting, bool]:
        """Adds the vote to the evidence. Returns its setting, and whether the canceller took anything out."""
        counted = window.idle_s < HANDS_OFF_S
        is_still_vt = self._rhythm is Rhythm.VT and vote.uncleaned > 0 and _outpaces_cpr(window)
        unsensed = self._is_unsensed(0.0 if is_still_vt else float(expit(vote.uncleaned)), counted, window.has_sensor)
        under_cpr = counted or unsensed
        swamping = swamping_of(window)
        self._evidence.add(with_priors(vote, self._fitted, swamping), under_cpr)
        self._windows += 1
        self._memory.add(self._evidence.odds, self._evidence.shares, hands_off=not under_cpr and vote.uncleaned < 0)
        return Setting(under_cpr, unsensed, swamping > FOR_VF.swamping, window.is_paced), swamping > 0

    def _is_unsensed(self, uncleaned: float, counted: bool, has_sensor: bool) -> bool:
        """Whether there are compressions that no sensor measures, for there is none or it lies still."""
        if counted and has_sensor:
            self._uncleaned_chance = 0.0
        else:
            keep = min(KEEP_UNSENSED, self._windows / (self._windows + 1))  # a plain mean over the first windows
            self._uncleaned_chance = keep * self._uncleaned_chance + (1 - keep) * uncleaned
        return self._uncleaned_chance > (AGAINST_A_SENSOR if has_sensor else 0.5) or (counted and not has_sensor)

    def _unshockable_rhythm(self, window: Window, cleaned: bool) -> tuple[Rhythm, float]:
        """The rhythm, and its chance if it is not shockable. Under CPR, a pause must confirm asystole."""
        shares = self._evidence.shares / self._evidence.shares[OTHERS].sum()
        if self._evidence.shares[RhythmClass.SLOW_VT] > PLAINLY_SLOW_VT:
            return Rhythm.VT, shares[RhythmClass.SLOW_VT]
        if shares[BEATS].sum() >= self._least_share_of_beats(window):
            return Rhythm.ORGANISED, shares[BEATS].sum()
        if not cleaned and typical_size_mv(window.clean_mv[-WINDOW:]) > NOT_FLAT_MV:
            # To the networks a smooth, steady wave can be compressions on asystole, though they see no CPR.
            is_vt = _outpaces_cpr(window)
            return (Rhythm.VT, 1 - shares[RhythmClass.NOISE]) if is_vt else (Rhythm.UNKNOWN, 1.0)
        if shares[RhythmClass.ASYSTOLE] >= NAMED and not cleaned:
            return Rhythm.ASYSTOLE, shares[RhythmClass.ASYSTOLE]
        if shares[RhythmClass.ASYSTOLE] >= NAMED and window.flat_seen_s < self._memory.rhythm_seen_s:
            return Rhythm.ASYSTOLE, shares[RhythmClass.ASYSTOLE] * SUREST_FLAT_LINE
        return Rhythm.UNKNOWN, 1.0

    def _least_share_of_beats(self, window: Window) -> float:
        if self._rhythm in BEATING:
            return STAYS_NAMED
        is_expected = self._memory.rhythm_seen_s < window.flat_seen_s
        return NAMED if is_expected or swamping_of(window) < SWAMPING[0] else NAMED_SWAMPED


def swamping_of(window: Window) -> float:
    """The ratio of what the canceller removed to what it left, by their standard deviations."""
    clean_mv = window.clean_mv[-WINDOW:]
    return deviation(window.ecg_mv[-WINDOW:] - clean_mv) / (deviation(clean_mv) + 1e-9)


def with_priors(vote: Vote, fitted: Weights, swamping: float) -> Samples:
    """A vote's log-shares, corrected for how the networks' training data differ from life.

    Few patients show rapid VT, and a new patient's VF is less plain once cleaned than the VF that they know. But VF was
    hidden under a vast artifact far more often than it is in life.
    """
    log_shares = vote.log_shares.copy()
    log_shares[RhythmClass.RAPID_VT] += fitted["vt_prior"]
    if swamping > 0:
        log_shares[SHOCKABLE] += np.interp(swamping, SWAMPING, (fitted["cleaned_prior"], -fitted["swamped_prior"]))
    return log_shares


def _outpaces_cpr(window: Window) -> bool:
    return periodicity.repeating_rate_per_min(window.clean_mv[-periodicity.WINDOW :]) > FASTEST_CPR_PER_MIN


def _as_read(window: Window) -> Window:
    """The window as the networks read it: with no sensor, uncleaned. A filter that follows the ECG can erase VF."""
    return window if window.has_sensor else window._replace(clean_mv=window.ecg_mv)


def _padded(signals: Sequence[Matrix]) -> Matrix:
    """Stacks pairs of cleaned ECG and artifact as (2, windows, `REACH`), with zeros before any that is short."""
    windows_mv = np.zeros((2, len(signals), REACH), np.float32)
    for number, pair_mv in enumerate(signals):
        windows_mv[:, number, -pair_mv.shape[1] :] = pair_mv[:, -REACH:]
    return windows_mv


def _shockable_rhythm(shares: Samples, naming: Matrix) -> tuple[Rhythm, float]:
    """VF or VT, and its chance if the rhythm is shockable. The networks are too sure of that, and `naming` mends it."""
    slope, offset = naming.tolist()
    vt_share = float(expit(slope * math.log(shares[RhythmClass.RAPID_VT] / shares[RhythmClass.VF]) + offset))
    return (Rhythm.VT, vt_share) if vt_share > 0.5 else (Rhythm.VF, 1 - vt_share)


def _decided(verdict: Verdict, advice: Advice, chance: float, rhythm: Rhythm, share: float) -> Verdict:
    """The verdict with an advice that is right by `chance`, and a rhythm that is then right by `share`."""
    return replace(verdict, rhythm=rhythm, advice=advice, confidence=float(chance * share), advice_confidence=chance)


def _features(chance: float, shares: Samples, size_mv: float) -> tuple[Feature, ...]:
    percents = (100 * shares).tolist()
    return (
        Feature("Chance of a shockable rhythm", 100 * chance, 50, 0, 100, "%"),
        Feature("Looks like VF", percents[RhythmClass.VF], 50, 0, 100, "%"),
        Feature("Looks like rapid VT", percents[RhythmClass.RAPID_VT], 50, 0, 100, "%"),
        Feature("Looks like beats", sum(percents[BEATS]), 50, 0, 100, "%", False),
        Feature("Looks like asystole", percents[RhythmClass.ASYSTOLE], 50, 0, 100, "%", False),
        Feature("Looks like noise", percents[RhythmClass.NOISE], 100 * NOISY, 0, 100, "%", False),
        Feature("Size", size_mv, FINE_VF_MV, 0, 1.5, "mV"),
    )


DETECTOR = AutoDetector
