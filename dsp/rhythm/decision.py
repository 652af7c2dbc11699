"""Decides when the default detector's evidence is enough to give, change or withdraw its advice.

Advice is withdrawn on far less evidence than it is given on, and is not given again at once. So it does not go stale,
and does not flicker.
"""

import math
from typing import NamedTuple

from dsp.rhythm.evidence import SUREST, Evidence
from dsp.rhythm.frames import STEP_S
from dsp.rhythm.memory import BEATS
from dsp.rhythm.network import RhythmClass
from dsp.rhythm.terms import Advice

SURE = 0.4  # log-odds; anything weaker leaves the advice as it stands
SURE_AT_ONCE = 3.0  # from the first window alone
SURE_UNSENSED = 1.0  # against a shock, under compressions that no sensor measures: their jolts can pass for beats
SURE_SWAMPED = 1.0  # to begin shock advice under unmeasured compressions, or an artifact many times the ECG
SURE_PACED = 3.0  # for a shock, with a pacemaker under unmeasured CPR: its broad beats plus artifact look like VF
TO_START_SHOCK = 3.5  # log-odds, summed over the seconds
SETTLED_S = 4.0  # "no shock" that has stood this long is harder to reverse: movement can look like VF for a while
TO_REVERSE = 12.0  # the sum that it then takes
SURE_TO_REVERSE = 2.0  # and the log-odds, under compressions that no sensor measures
TO_END_SHOCK = 1.0  # against a shock
TO_WITHDRAW = 2.0  # the sum for a shock at which "no shock" goes
CHANGING_S = 1.5  # the least time for which withdrawn advice stays away
DOUBT_SECONDS = 3  # of weak evidence, after which the advice is withdrawn during CPR, and forced with hands off


class Setting(NamedTuple):
    """The conditions under which a window of ECG was recorded."""

    under_cpr: bool
    unsensed: bool  # no sensor measures the compressions
    swamped: bool  # their artifact is many times the ECG
    paced: bool = False


class Decider:
    """Turns the evidence into advice, with hysteresis. It is called for each frame."""

    def __init__(self) -> None:
        self._advice = Advice.UNDECIDED
        self._age_s = 0.0
        self._unsure_s = 0.0
        self._withdrawn_s = math.inf  # since the evidence turned against the advice
        self._no_shock_s = 0.0  # how long "no shock" has been advised, since a shock last was
        self._for_shock = 0.0  # the sum of the log-odds since they were last against it

    @property
    def is_changing(self) -> bool:
        """Whether the advice has just been withdrawn, and the next is likely to follow without a pause."""
        return self._advice is Advice.UNDECIDED and self._withdrawn_s < DOUBT_SECONDS

    def __call__(self, evidence: Evidence, lean: float, setting: Setting) -> Advice:
        """The advice from now on. `lean` is the log-odds of a shockable rhythm that the last pause adds."""
        odds = evidence.odds + lean
        latest_odds = min(evidence.latest_odds + lean, SUREST)
        self._age_s += STEP_S
        self._withdrawn_s += STEP_S
        self._for_shock = self._for_shock + STEP_S * latest_odds if latest_odds > 0 else 0.0
        self._unsure_s = self._unsure_s + STEP_S if abs(odds) < SURE or self._advice is Advice.UNDECIDED else 0.0
        if setting.under_cpr and _has_faded(evidence, lean):  # VF that fades may only be hidden
            self._advice = Advice.UNDECIDED
        elif self._advice is Advice.UNDECIDED:
            self._advice = self._new_advice(odds, latest_odds, setting)
        elif self._is_contradicted(odds):
            self._advice = Advice.UNDECIDED
            self._withdrawn_s = 0.0
        elif setting.under_cpr and self._unsure_s >= DOUBT_SECONDS:
            self._advice = Advice.UNDECIDED
        if self._advice is not Advice.UNDECIDED:
            self._no_shock_s = self._no_shock_s + STEP_S if self._advice is Advice.NO_SHOCK else 0.0
        return self._advice

    def _is_contradicted(self, odds: float) -> bool:
        if self._advice is Advice.SHOCK:
            return odds <= -TO_END_SHOCK
        return self._for_shock >= TO_WITHDRAW or odds >= SURE

    def _new_advice(self, odds: float, latest_odds: float, setting: Setting) -> Advice:
        if self._withdrawn_s < CHANGING_S:
            return Advice.UNDECIDED
        if self._is_enough_for_a_shock(min(odds, latest_odds), setting):
            return Advice.SHOCK
        # The filter shrinks VF while it settles, so the first windows must be surer.
        against_shock = max(SURE_UNSENSED if setting.unsensed else SURE, SURE_AT_ONCE * STEP_S / self._age_s)
        if odds <= -against_shock and latest_odds < 0:
            return Advice.NO_SHOCK
        is_weak = abs(odds) < SURE and abs(latest_odds) < SURE  # and not merely on its way from one side to the other
        if not setting.under_cpr and self._unsure_s >= DOUBT_SECONDS and is_weak:
            return Advice.SHOCK if odds > 0 else Advice.NO_SHOCK  # a pause was asked for, so it must bring an answer
        return Advice.UNDECIDED

    def _is_enough_for_a_shock(self, odds: float, setting: Setting) -> bool:
        if setting.paced and setting.unsensed and odds < SURE_PACED:
            return False
        if self._age_s <= STEP_S:
            return odds >= SURE_AT_ONCE
        sure = SURE_SWAMPED if setting.swamped or setting.unsensed else SURE
        if self._no_shock_s < SETTLED_S:
            return odds >= sure and self._for_shock >= TO_START_SHOCK
        return odds >= (SURE_TO_REVERSE if setting.unsensed else sure) and self._for_shock >= TO_REVERSE


def _has_faded(evidence: Evidence, lean: float) -> bool:
    is_flat = evidence.shares[BEATS].sum() < evidence.shares[RhythmClass.ASYSTOLE]
    return bool(lean > SURE and evidence.odds + lean < -SURE and is_flat)
