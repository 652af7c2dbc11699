"""The default: trained models behind the default canceller, their answers weighed over time.

They were trained by `tools/train_detector.py` on what that canceller leaves behind, so they always read it,
whichever one is on screen.
"""

import numpy as np

from dsp.conditioning.grade import grade_artifact
from dsp.rhythm.detectors import Window, typical_size_mv
from dsp.rhythm.evidence import Evidence
from dsp.rhythm.network import WINDOW, Kind, classify
from dsp.rhythm.terms import Advice, Feature, Rhythm, Verdict
from dsp.signals import RATE_HZ
from dsp.weights import expit, load_weights

SURE = 0.4  # log-odds; anything weaker leaves the advice as it stands
SURE_AT_ONCE = 3.0  # from a single window
DOUBT_SECONDS = 3  # of weak evidence during CPR, after which the advice is withdrawn
HANDS_OFF_S = 3.0
FINE_VF_MV = 0.15
ASYSTOLE_PRIOR = 1.5  # log-odds: under CPR it is about twice as common as VF, but half as common in training
NOISY = 0.7
PLAINLY_SLOW_VT = 0.75  # any broad-complex rhythm looks a little like it


class Auto:
    every_s, shortest_s, longest_s = 1.0, WINDOW / RATE_HZ, WINDOW / RATE_HZ
    reads_default = True
    needs_reference = False

    def __init__(self) -> None:
        self._weights, self._evidence = load_weights("detector"), Evidence()
        self._advice, self._windows, self._doubts = Advice.UNDECIDED, 0, 0

    def __call__(self, window: Window) -> Verdict:
        artifact_mv, compressing = window.ecg_mv - window.clean_mv, window.idle_s < HANDS_OFF_S
        log_shares = classify(self._weights, window.clean_mv, artifact_mv)
        log_shares[Kind.ASYSTOLE] += ASYSTOLE_PRIOR * bool(artifact_mv.any())
        self._evidence.add(log_shares, compressing)
        self._windows += 1
        odds = self._evidence.odds + float(self._weights["shift"]) * bool(artifact_mv.any())
        self._decide(odds, compressing)
        shares, size_mv = self._evidence.shares, typical_size_mv(window.clean_mv)
        severity = grade_artifact(window.ecg_mv, window.clean_mv).severity
        most = max(abs(self._evidence.odds), SURE)  # the shift may tip the advice, but artifact adds no confidence
        chance = float(expit(min(max(odds, -most), most) * self._weights["calibration"][severity]))
        features = (
            Feature("Chance of a shockable rhythm", 100 * chance, 50, 0, 100, "%"),
            Feature("Looks like VF", 100 * shares[Kind.VF], 50, 0, 100, "%"),
            Feature("Looks like rapid VT", 100 * shares[Kind.RAPID_VT], 50, 0, 100, "%"),
            Feature("Looks like beats", 100 * shares[[Kind.SLOW_VT, Kind.ORGANISED]].sum(), 50, 0, 100, "%", False),
            Feature("Looks like asystole", 100 * shares[Kind.ASYSTOLE], 50, 0, 100, "%", False),
            Feature("Looks like noise", 100 * shares[Kind.NOISE], 100 * NOISY, 0, 100, "%", False),
            Feature("Size", size_mv, FINE_VF_MV, 0, 1.5, "mV"),
        )
        if self._advice is Advice.UNDECIDED or shares[Kind.NOISE] > NOISY:
            return Verdict(confidence=0.5, features=features)
        if self._advice is Advice.NO_SHOCK:
            return Verdict(self._quiet_rhythm(), Advice.NO_SHOCK, 1 - chance, features)
        if size_mv < FINE_VF_MV and not artifact_mv.any():  # cleaning shrinks a small ECG, so then size says little
            return Verdict(Rhythm.VF, Advice.NO_SHOCK, chance, features)
        return Verdict(
            Rhythm.VT if shares[Kind.RAPID_VT] > 1.5 * shares[Kind.VF] else Rhythm.VF, Advice.SHOCK, chance, features
        )

    def _decide(self, odds: float, compressing: bool) -> None:
        leaning = Advice.SHOCK if odds > 0 else Advice.NO_SHOCK
        sure = abs(odds) >= (SURE if self._windows > 1 else SURE_AT_ONCE)
        self._doubts = 0 if sure else self._doubts + 1
        if sure:
            self._advice = leaning
        elif compressing and self._doubts >= DOUBT_SECONDS:
            self._advice = Advice.UNDECIDED
        elif not compressing and self._advice is Advice.UNDECIDED and self._doubts >= DOUBT_SECONDS:
            self._advice = leaning  # a pause was asked for, so it must bring an answer

    def _quiet_rhythm(self) -> Rhythm:
        shares = self._evidence.shares
        if shares[Kind.SLOW_VT] > PLAINLY_SLOW_VT:
            return Rhythm.VT
        scores = (shares[Kind.SLOW_VT] + shares[Kind.ORGANISED], shares[Kind.ASYSTOLE], shares[Kind.NOISE])
        return (Rhythm.ORGANISED, Rhythm.ASYSTOLE, Rhythm.UNKNOWN)[int(np.argmax(scores))]


DETECTOR = Auto
