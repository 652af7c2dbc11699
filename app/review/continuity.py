"""How steadily compressions were given, less the waits that the algorithm asks for.

The marks and the report's tiles are both made from these figures, so that they cannot disagree.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from app.resuscitation.conditions import Conditions
from app.resuscitation.pauses import PauseKind
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import Span
from app.review.drill_log import DrillLog
from app.review.marking import ALLOWANCES
from devices.events import Action

FREE_BREATHS_S = 6.0  # of a pause for breaths, which cost nothing


class Excuses(NamedTuple):
    """What explains some of a team's time without compressions."""

    per_set: int = 0
    breaks_s: Sequence[float] = ()  # a wait is cut at each, since it is marked with the shocks
    airway_s: float = math.inf  # from then on, breaths need no pause
    stacks: Sequence[Span] = ()  # from the first to the last of stacked shocks
    first_s: float = 0.0  # for the first steps and the first breaths


class Wait(NamedTuple):
    """A time without compressions, and how long it might have been."""

    span: Span
    limit_s: float

    @property
    def share(self) -> float:
        """The share of it that was allowed, up to 1."""
        return min(1.0, self.limit_s / max(self.span.length_s, 1))


class Continuity(NamedTuple):
    """The longest wait before the first compression and after it, and the fraction that was needed."""

    first: Wait
    pause: Wait
    least_fraction: float


def excuses_in(log: DrillLog, conditions: Conditions, per_set: int) -> Excuses:
    by_aed_s = (deed.time_s for deed in log.deeds if deed.action in (Action.ANALYSE, Action.ADVISE_NONE))
    breaks_s = [*(shock.time_s for shock in log.shocks), *by_aed_s]
    stacks = (conditions.stack_in(log.shocks_in(arrest)) for arrest in log.arrests)
    steps_s = ALLOWANCES["first_steps_s"] if conditions.has_first_steps else 0.0
    return Excuses(
        per_set,
        breaks_s,
        log.first_s(Action.AIRWAY),
        [Span(stack[0], stack[-1]) for stack in stacks if len(stack) > 1],
        steps_s + ALLOWANCES["first_breath_s"] * conditions.first_breaths,
    )


def continuity_of(course: Retrospect, excuses: Excuses) -> Continuity:
    limit_s = course.guideline.longest_pause_s
    onset_s = course.arrests[0].start_s if course.arrests else 0.0
    delays = [
        Wait(part, limit_s + (excuses.first_s if part.start_s == onset_s else 0.0))
        for delay in course.delays
        for part in _judged_in(delay, excuses)
    ]
    pauses = [Wait(part, limit_s) for pause in course.pauses for part in _judged_in(pause.span, excuses)]
    no_wait = Span(onset_s, onset_s)
    return Continuity(
        max(delays, key=_overrun, default=Wait(no_wait, limit_s + excuses.first_s)),
        max(pauses, key=_overrun, default=Wait(no_wait, limit_s)),
        _least_fraction(course, excuses),
    )


def cut(wait: Span, times_s: Sequence[float]) -> list[Span]:
    return [Span(*pair) for pair in pairwise([wait.start_s, *sorted(filter(wait.holds, times_s)), wait.stop_s])]


def _overrun(wait: Wait) -> float:
    return wait.span.length_s / wait.limit_s


def _judged_in(wait: Span, excuses: Excuses) -> list[Span]:
    return [part for part in cut(wait, excuses.breaks_s) if not any(map(part.shared_s, excuses.stacks))]


def _least_fraction(course: Retrospect, excuses: Excuses) -> float:
    """The guideline's fraction, lowered by the time that breaths and stacked shocks must take, in whole percents."""
    guideline = course.guideline
    free_s = sum(span.shared_s(stack) for span, _ in course.pauses for stack in excuses.stacks)
    for span, kind in course.pauses:
        if excuses.per_set and kind is PauseKind.BREATHS and span.start_s < excuses.airway_s:
            free_s += min(span.length_s, FREE_BREATHS_S)
    without = course.fraction_without(free_s)
    least = guideline.least_fraction * (course.fraction / without if without > 0 else 1.0)
    return round(max(least, min(guideline.least_fraction_with_breaths, guideline.least_fraction)), 2)
