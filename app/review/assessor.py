"""What an assessor has entered on a drill, and the outcome that follows from it.

Entries are only ever added, so the program's result and each change of mind stay on the record.
"""

import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from app.review.marking import PASS_MARK
from app.wording.figures import isolated
from app.wording.lessons import Lesson

FACT = "assessor_entries"  # its name among a session's facts
DEPTH = "depth"  # the item by which an assessor vouches for a depth that nothing measured


class Outcome(StrEnum):
    """How a drill ended. Only the first is a pass. The values are those of `summary.json`."""

    PASSED = "passed"
    BELOW_THE_MARK = "below the pass mark"
    INCOMPLETE = "incomplete"
    FAILED = "failed"
    STEP_MISSED = "step missed"
    PRACTICE = "practice only"
    REFUSED = "not passed"  # by the assessor's word


class Tick(NamedTuple):
    """An assessor's word on one item: a line of the checklist, a required step, or `DEPTH`."""

    at: str  # the date and time
    by: str
    item: str
    is_done: bool | None  # None takes an earlier word back


class Overrule(NamedTuple):
    """An assessor's word on the whole result."""

    at: str
    by: str
    reason: str
    passed: bool | None  # None takes an earlier word back


def overrule_text(overrule: Overrule) -> str:
    decisions = {
        True: Lesson.OVERRULED_TO_A_PASS,
        False: Lesson.OVERRULED_TO_NO_PASS,
        None: Lesson.OVERRULING_TAKEN_BACK,
    }
    return decisions[overrule.passed].words(
        by=isolated(overrule.by), on=overrule.at[:10], reason=isolated(overrule.reason)
    )


class Entries(NamedTuple):
    """All that assessors have entered on one drill, the oldest first."""

    ticks: Sequence[Tick] = ()
    overrules: Sequence[Overrule] = ()

    @staticmethod
    def from_facts(facts: Mapping[str, Any]) -> "Entries":
        stored = facts.get(FACT, ())
        return Entries(
            [Tick(*(one[key] for key in Tick._fields)) for one in stored if "item" in one],
            [Overrule(*(one[key] for key in Overrule._fields)) for one in stored if "passed" in one],
        )

    @property
    def standing(self) -> dict[str, Tick]:
        """The word that stands on each item which has one."""
        latest = {tick.item: tick for tick in self.ticks}
        return {item: tick for item, tick in latest.items() if tick.is_done is not None}

    @property
    def overrule(self) -> Overrule | None:
        """The overruling that stands, if one does."""
        return self.overrules[-1] if self.overrules and self.overrules[-1].passed is not None else None

    def says_done(self, item: str) -> bool:
        return item in self.standing and bool(self.standing[item].is_done)


NO_ENTRIES = Entries()


class Basis(NamedTuple):
    """What the program found, from which an outcome follows with or without an assessor. Its keys are stored."""

    has_critical_error: bool
    is_whole: bool
    points: float  # before any step's being missed has lowered them
    missed_steps: Sequence[str] = ()
    lacks_depth: bool = False

    def still_missed(self, entries: Entries) -> list[str]:
        """The steps that the assessor did not see either, and the items that they marked as not done."""
        unseen = (step for step in self.missed_steps if not entries.says_done(step))
        return list(dict.fromkeys([*unseen, *(item for item, tick in entries.standing.items() if not tick.is_done)]))

    def before_overruling(self, entries: Entries) -> Outcome:
        if self.has_critical_error:
            return Outcome.FAILED
        if not self.is_whole or math.isnan(self.points):
            return Outcome.INCOMPLETE
        if self.still_missed(entries):
            return Outcome.STEP_MISSED
        if self.points < PASS_MARK:
            return Outcome.BELOW_THE_MARK
        return Outcome.PRACTICE if self.lacks_depth and not entries.says_done(DEPTH) else Outcome.PASSED

    def outcome(self, entries: Entries) -> Outcome:
        if entries.overrule:
            return Outcome.PASSED if entries.overrule.passed else Outcome.REFUSED
        return self.before_overruling(entries)

    def most_points(self, entries: Entries) -> float:
        """The highest score that goes with the outcome: no missed step leaves one that looks like a pass."""
        return PASS_MARK - 1 if self.still_missed(entries) else 100

    def shown_points(self, entries: Entries) -> float:
        """The score to show. An incomplete drill has none, since that would be a score for a part of it."""
        if self.before_overruling(entries) is Outcome.INCOMPLETE:
            return math.nan
        return min(self.points, self.most_points(entries))
