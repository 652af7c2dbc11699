"""When the default detector's evidence is enough to give, change or withdraw its advice."""

from typing import NamedTuple

from dsp.rhythm.evidence import Evidence
from dsp.rhythm.memory import BEATS
from dsp.rhythm.network import RhythmClass
from dsp.rhythm.terms import Advice

SURE = 0.4  # log-odds; anything weaker leaves the advice as it stands
SURE_AT_ONCE = 3.0  # from a single window
SURE_UNSENSED = 3.0  # against a shock, under compressions that no sensor measures: their jolts can pass for beats
SURE_SWAMPED = 2.0  # to begin shock advice under those, or under an artifact many times the ECG
TO_START_SHOCK = 4.0  # with hands off, to overturn "no shock"; summed over the seconds
TO_END_SHOCK = 1.0  # with hands off, to overturn "shock"
UNMISTAKABLE = 4.0  # a window like this need not wait for others
DOUBT_SECONDS = 3  # of weak evidence during CPR, after which the advice is withdrawn


class Setting(NamedTuple):
    """The conditions under which a window of ECG was recorded."""

    under_cpr: bool
    unsensed: bool  # no sensor measures the compressions
    swamped: bool  # their artifact is many times the ECG


class Decider:
    """Turns the evidence into advice, with hysteresis. It is called once a second."""

    def __init__(self) -> None:
        self._advice = Advice.UNDECIDED
        self._windows = 0
        self._unsure_s = 0
        self._for_shock = 0.0  # the sum of the log-odds since they were last against it

    def __call__(self, evidence: Evidence, lean: float, setting: Setting) -> Advice:
        """The advice from now on. `lean` is the log-odds of a shockable rhythm that the last pause adds."""
        odds = evidence.odds + lean
        under_cpr = setting.under_cpr
        self._windows += 1
        self._for_shock = self._for_shock + odds if odds > 0 else 0.0
        leaning = Advice.SHOCK if odds > 0 else Advice.NO_SHOCK
        sure = self._is_sure(odds, evidence.latest_odds, under_cpr)
        self._unsure_s = 0 if sure else self._unsure_s + 1
        has_faded = (
            lean > SURE and odds < -SURE and evidence.shares[BEATS].sum() < evidence.shares[RhythmClass.ASYSTOLE]
        )
        if under_cpr and (has_faded or self._may_be_artifact(odds, setting)):  # VF that fades may only be hidden
            self._advice = Advice.UNDECIDED
        elif sure:
            self._advice = leaning
        elif self._unsure_s >= DOUBT_SECONDS and under_cpr:
            self._advice = Advice.UNDECIDED
        elif self._unsure_s >= DOUBT_SECONDS and (self._advice is Advice.UNDECIDED or leaning is Advice.NO_SHOCK):
            self._advice = leaning  # a pause was asked for, so it must bring an answer
        return self._advice

    def _is_sure(self, odds: float, latest_odds: float, under_cpr: bool) -> bool:
        """With hands off, a standing advice takes more to overturn: a burst of movement can look like either."""
        if self._windows == 1:
            return abs(odds) >= SURE_AT_ONCE
        if under_cpr and odds < 0:  # the filter shrinks VF while it settles
            return odds <= -max(SURE, SURE_AT_ONCE / self._windows)
        if not under_cpr and self._advice is Advice.NO_SHOCK and odds > 0:
            return self._for_shock >= TO_START_SHOCK or latest_odds >= UNMISTAKABLE
        if not under_cpr and self._advice is Advice.SHOCK and odds < 0:
            return odds <= -TO_END_SHOCK
        return abs(odds) >= SURE

    def _may_be_artifact(self, odds: float, setting: Setting) -> bool:
        """Unmeasured compressions can pass for VF, and so can the residue of large ones."""
        if setting.unsensed and -SURE_UNSENSED < odds < SURE:
            return True
        is_weak_start = SURE <= odds < SURE_SWAMPED and self._advice is not Advice.SHOCK
        return is_weak_start and (setting.swamped or setting.unsensed)
