"""A drill's true rhythms: beside what the monitor read, and in its place wherever a report names one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from app.resuscitation.shocks import Effect, ShockReview
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.review.drill_log import LOGGED_WITHIN_S, DrillLog
from devices.events import ShockOutcome
from devices.simulator.rhythms import RHYTHMS
from dsp.rhythm.terms import Advice, Rhythm

SETTLING_S = 8.0  # that the monitor is allowed after each change of rhythm
SHORTEST_COMPARED_S = 1.0  # of a true rhythm, once the monitor has settled
TRUE_RHYTHMS = {
    "vf": Rhythm.VF,
    "fine-vf": Rhythm.VF,
    "vt": Rhythm.VT,
    "torsades": Rhythm.VT,
    "asystole": Rhythm.ASYSTOLE,
    "pea": Rhythm.EMD,
}
EFFECTS = {
    ShockOutcome.CONVERTED: Effect.ENDED,
    ShockOutcome.NO_EFFECT: Effect.WENT_ON,
    ShockOutcome.NOT_INDICATED: Effect.NOT_SHOCKABLE,
}


class Comparison(NamedTuple):
    """One stretch of a drill's true rhythm, and the share of it in which the monitor's advice was right."""

    span: Span
    truth: str
    right: float


def comparisons_of(log: DrillLog, read: Sequence[Stretch]) -> list[Comparison]:
    return [Comparison(span, truth, _share_right(span, truth, read)) for span, truth in log.rhythms]


def true_stretches(log: DrillLog) -> list[Stretch]:
    """The true rhythms, as the monitor would name them."""
    return [Stretch(*span, _named(truth), _right_advice(truth), False) for span, truth in log.rhythms]


def with_truth(review: ShockReview, log: DrillLog) -> ShockReview:
    """A shock's review with what the drill knows of it, however soon the next shock or the end came."""
    time_s, _, outcome = review.event
    before = log.rhythm_at(time_s - 1e-3)
    if before is None or outcome not in EFFECTS:
        return review
    effect = EFFECTS[ShockOutcome(outcome)]
    if effect is Effect.NOT_SHOCKABLE:
        return review._replace(before=_named(before), effect=effect, since_onset_s=math.nan)
    after = log.rhythm_at(time_s + LOGGED_WITHIN_S) or before
    return review._replace(before=_named(before), effect=effect, after=_named(after))


def _named(truth: str) -> Rhythm:
    return TRUE_RHYTHMS.get(truth, Rhythm.ORGANISED)


def _right_advice(truth: str) -> Advice:
    return Advice.SHOCK if RHYTHMS[truth].shockable else Advice.NO_SHOCK


def _share_right(span: Span, truth: str, read: Sequence[Stretch]) -> float:
    settled = span._replace(start_s=span.start_s + SETTLING_S)
    if settled.length_s < SHORTEST_COMPARED_S or truth == "fine-vf":  # fine VF can pass for asystole
        return math.nan
    return sum(settled.shared_s(one.span) for one in read if one.advice is _right_advice(truth)) / settled.length_s
