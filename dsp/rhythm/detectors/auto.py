"""The default: trained models behind the default canceller, their answers weighed over time.

They were trained by `tools/train_detector.py` on what that canceller leaves behind, so they always read it,
whichever one is on screen.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from dsp.conditioning.grade import grade_artifact
from dsp.rhythm.decision import Decider, Setting
from dsp.rhythm.detectors import Window, typical_size_mv
from dsp.rhythm.doubt import FOR_VF
from dsp.rhythm.evidence import OTHERS, Evidence
from dsp.rhythm.memory import BEATS, Memory
from dsp.rhythm.network import LONGEST_WINDOW, WINDOW, RhythmClass, Vote, votes
from dsp.rhythm.terms import Advice, Feature, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples
from dsp.stream import deviation, rms
from dsp.weights import expit, load_weights

HANDS_OFF_S = 3.0
FINE_VF_MV = 0.15
ASYSTOLE_PRIOR = 0.7  # log-odds: under CPR it is about twice as common as VF, but less common in training
VT_PRIOR = 1.0  # log-odds: few patients show it, so it is missed in others. Chosen by cross-validation.
VT_NAMING = (0.42, -0.8)  # the models are far too sure of VT against VF; this line fits their cross-validation
NOISY = 0.7
PLAINLY_SLOW_VT = 0.75  # any broad-complex rhythm looks a little like it
NAMED = 0.6  # a less likely rhythm is not named
SUREST_FLAT_LINE = 0.9  # during CPR, which hides beats that have returned in step with it
AT_ONCE = 16  # windows; more would not fit in the processor's cache
KEEP_UNSENSED = 0.7  # each second


class AutoDetector:
    """Classifies a window each second, averages the results, and gives the advice with a calibrated confidence."""

    every_s = 1.0
    shortest_s = WINDOW / RATE_HZ
    longest_s = LONGEST_WINDOW / RATE_HZ
    reads_default = True
    needs_reference = False

    def __init__(self) -> None:
        self._weights = load_weights("detector")
        self._evidence = Evidence()
        self._memory = Memory()
        self._decide = Decider()
        self._windows = 0
        self._uncleaned_chance = 0.0  # the chance that the trace still holds an artifact

    def __call__(self, window: Window) -> Verdict:
        return self.judge_all([window])[0]

    def judge_all(self, windows: Sequence[Window]) -> list[Verdict]:
        found: list[Verdict] = []
        for start in range(0, len(windows), AT_ONCE):
            some = windows[start : start + AT_ONCE]
            # The models halve the rate, so they need an even length.
            cleans_mv = [one.clean_mv[len(one.clean_mv) % 2 :] for one in some]
            artifacts_mv = [(one.ecg_mv - one.clean_mv)[len(one.clean_mv) % 2 :] for one in some]
            found += map(self._verdict, some, artifacts_mv, votes(self._weights, cleans_mv, artifacts_mv))
        return found

    def _verdict(self, window: Window, artifact_mv: Samples, vote: Vote) -> Verdict:
        setting, cleaned = self._weigh(window, artifact_mv[-WINDOW:], vote)
        lean = self._memory.lean if setting.under_cpr else 0.0
        advice = self._decide(self._evidence, lean, setting)
        severity = grade_artifact(window.ecg_mv, window.clean_mv).severity
        chance = float(expit((self._evidence.odds + lean) * self._weights["calibration"][severity]))
        shares = self._evidence.shares
        size_mv = typical_size_mv(window.clean_mv[-WINDOW:])
        verdict = Verdict(confidence=0.5, features=_features(chance, shares, size_mv), unsensed_cpr=setting.unsensed)
        if advice is Advice.UNDECIDED or shares[RhythmClass.NOISE] > NOISY:
            return verdict
        if advice is Advice.NO_SHOCK:
            rhythm, share = self._unshockable_rhythm(window, setting.under_cpr or cleaned)
            if (1 - chance) * share < 0.5:
                return _decided(verdict, Advice.NO_SHOCK, 1 - chance, Rhythm.UNKNOWN, 1.0)
            return _decided(verdict, Advice.NO_SHOCK, 1 - chance, rhythm, share)
        if size_mv < FINE_VF_MV and not cleaned:  # cleaning shrinks a small ECG, so then size says little
            return _decided(verdict, Advice.NO_SHOCK, chance, Rhythm.VF, 1.0)
        return _decided(verdict, Advice.SHOCK, chance, *_shockable_rhythm(shares))

    def _weigh(self, window: Window, artifact_mv: Samples, vote: Vote) -> tuple[Setting, bool]:
        """Adds the models' vote to the evidence. Returns its setting, and whether the canceller took anything out."""
        log_shares, uncleaned = vote
        cleaned = rms(artifact_mv) > 0
        counted = window.idle_s < HANDS_OFF_S
        unsensed = self._is_unsensed(float(expit(uncleaned)), counted, window.has_sensor)
        under_cpr = counted or unsensed
        if cleaned:
            log_shares[RhythmClass.ASYSTOLE] += ASYSTOLE_PRIOR
        log_shares[RhythmClass.RAPID_VT] += VT_PRIOR
        self._evidence.add(log_shares, under_cpr)
        self._windows += 1
        self._memory.add(self._evidence.odds, self._evidence.shares, hands_off=not under_cpr and uncleaned < 0)
        swamped = cleaned and deviation(artifact_mv) > FOR_VF.swamping * deviation(window.clean_mv[-WINDOW:])
        return Setting(under_cpr, unsensed, bool(swamped)), cleaned

    def _is_unsensed(self, uncleaned: float, counted: bool, has_sensor: bool) -> bool:
        """Whether there are compressions that no sensor measures, for there is none or it lies still."""
        if counted and has_sensor:
            self._uncleaned_chance = 0.0
        else:
            keep = min(KEEP_UNSENSED, self._windows / (self._windows + 1))  # a plain mean over the first windows
            self._uncleaned_chance = keep * self._uncleaned_chance + (1 - keep) * uncleaned
        return self._uncleaned_chance > 0.5 or (counted and not has_sensor)

    def _unshockable_rhythm(self, window: Window, cleaned: bool) -> tuple[Rhythm, float]:
        """The rhythm, and its chance if it is not shockable. Under CPR, a pause must confirm asystole."""
        shares = self._evidence.shares / self._evidence.shares[OTHERS].sum()
        if self._evidence.shares[RhythmClass.SLOW_VT] > PLAINLY_SLOW_VT:
            return Rhythm.VT, shares[RhythmClass.SLOW_VT]
        if shares[BEATS].sum() >= NAMED:
            return Rhythm.ORGANISED, shares[BEATS].sum()
        if shares[RhythmClass.ASYSTOLE] >= NAMED and not cleaned:
            return Rhythm.ASYSTOLE, shares[RhythmClass.ASYSTOLE]
        if shares[RhythmClass.ASYSTOLE] >= NAMED and window.flat_seen_s < self._memory.rhythm_seen_s:
            return Rhythm.ASYSTOLE, shares[RhythmClass.ASYSTOLE] * SUREST_FLAT_LINE
        return Rhythm.UNKNOWN, 1.0


def _shockable_rhythm(shares: Samples) -> tuple[Rhythm, float]:
    """VF or VT, and its chance if the rhythm is shockable."""
    slope, offset = VT_NAMING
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
