"""How long a shockable rhythm waited for each shock."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.readings import shockable_spells
from app.resuscitation.shocks import LOOK_BACK_S
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch

AT_ONSET_S = 60.0  # for an arrest that begins in VF: the time to charge, and no more
IN_A_CYCLE_S = CYCLE_S + 30  # for VF that comes or goes on during CPR: until the next rhythm check
READ_LATE_S = 15.0  # VF may be read this long after the onset that a reviewer has set


class ShockWait(NamedTuple):
    """One wait for a shock: from VF's onset, or from a shock that failed, to the next shock or to VF's end."""

    span: Span
    limit_s: float
    was_shocked: bool
    is_at_onset: bool = False  # of the arrest


def shock_waits(stretches: Sequence[Stretch], shocks_s: Sequence[float], arrests: Sequence[Span]) -> list[ShockWait]:
    waits = []
    for spell in shockable_spells(stretches):
        for arrest in (one for one in arrests if one.shared_s(spell)):
            start_s = max(spell.start_s, arrest.start_s)
            stop_s = min(spell.stop_s, arrest.stop_s)
            own_s = [time_s for time_s in shocks_s if start_s < time_s <= stop_s + LOOK_BACK_S]
            for from_s, to_s in pairwise([start_s, *own_s, stop_s]):
                at_onset = from_s == start_s and start_s <= arrest.start_s + READ_LATE_S
                if to_s > from_s:
                    limit_s = AT_ONSET_S if at_onset else IN_A_CYCLE_S
                    waits.append(ShockWait(Span(from_s, to_s), limit_s, to_s in own_s, at_onset))
    return waits
