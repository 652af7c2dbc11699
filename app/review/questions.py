"""Stretches that may have been ROSC or a long pause. Only somebody who knows the case can say which."""

from collections.abc import Sequence
from itertools import pairwise

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.proposal import BEATS_ALONE, Observations, propose
from app.resuscitation.spans import Span
from app.review.corrections import Review

PREFIX = "no pulse/"
NEAR_S = 30.0  # a reviewer's ROSC this long before a stretch is about that stretch


def doubtful_stretches(seen: Observations) -> list[Span]:
    """Each time with beats and hands off after which CPR went on, with no CO₂ or pressure to show a pulse."""
    last_cpr_s = seen.sets[-1].start_s if seen.sets else -1.0
    return [
        Span(rosc.time_s, arrest.time_s)
        for rosc, arrest in pairwise(propose(seen))
        if rosc.stage is Stage.ROSC and rosc.why == BEATS_ALONE and last_cpr_s >= arrest.time_s
    ]


def is_called_rosc(span: Span, marks: Sequence[Mark]) -> bool:
    near = Span(span.start_s - NEAR_S, span.stop_s)
    return any(mark.stage is Stage.ROSC and not mark.why and near.holds(mark.time_s) for mark in marks)


def is_called_a_pause(span: Span, review: Review) -> bool:
    return any(isinstance(one.value, int | float) and span.holds(one.value) for one in review.under(PREFIX).values())


def as_a_pause(span: Span, marks: Sequence[Mark]) -> list[Mark]:
    """The marks without the proposed ones that make this stretch a ROSC."""
    return [mark for mark in marks if not (mark.why and span.start_s - 1 <= mark.time_s <= span.stop_s + 1)]


def as_rosc(span: Span, marks: Sequence[Mark], why: str = "") -> list[Mark]:
    own = [Mark(span.start_s, Stage.ROSC, why), Mark(span.stop_s, Stage.ARREST, why)]
    return sorted([*as_a_pause(span, marks), *own], key=lambda mark: mark.time_s)


def call_it_a_pause(span: Span, review: Review) -> None:
    review.set({f"{PREFIX}{span.start_s:.0f}": (span.start_s + span.stop_s) / 2})
