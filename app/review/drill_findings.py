"""What a drill's debrief says first, and its part of `summary.json`."""

import math
from collections.abc import Iterator
from typing import Any

from app.resuscitation.conditions import Conditions
from app.review.assessor import DEPTH, Outcome
from app.review.critical import REPEATED_BY
from app.review.findings import MOST_FINDINGS, Finding
from app.review.grading import Grading
from app.review.heartbeats import rounded
from app.wording.deeds import item_text
from app.wording.lessons import Lesson
from app.wording.situation import cause_title
from devices.events import Action


def drill_findings(grading: Grading, conditions: Conditions, other_advice: str = "") -> list[Finding]:
    """All that stands in the way of a pass, and then what cost the most marks."""
    critical = [Finding(error.time_s, f"Critical: {error.text}") for error in grading.errors]
    first = [*critical, *(Finding(math.nan, text) for text in _obstacles(grading, conditions))]
    said = [name for error in grading.errors for name in REPEATED_BY.get(error.name, ())]
    lacking = [Finding(part.moment_s, part.advice) for part in grading.score.lacking if part.name not in said]
    rest = [*lacking, *([Finding(math.nan, other_advice)] if other_advice else [])]
    return [*first, *rest[: max(0, MOST_FINDINGS - len(first))]]


def result_record(grading: Grading) -> dict[str, Any]:
    basis = grading.basis
    return {
        "passed": grading.outcome is Outcome.PASSED,
        "outcome": grading.outcome,
        "critical_errors": [error.name for error in grading.errors],
        "incomplete_because": grading.incomplete_because or None,
        "missed_steps": basis.still_missed(grading.entries),
        "overruled": [overrule._asdict() for overrule in grading.entries.overrules],
        "advice_on_marks": grading.score.advice,
        "basis": basis._asdict() | rounded({"points": basis.points}),
    }


def _obstacles(grading: Grading, conditions: Conditions) -> Iterator[str]:
    if reason := grading.unseen or grading.incomplete_because:
        yield reason
    if missed := grading.basis.still_missed(grading.entries):
        text = Lesson.STEPS_MISSED.words(steps="; ".join(item_text(item, conditions.treats_cause) for item in missed))
        if Action.CAUSE in missed and conditions.cause:
            text += f" {Lesson.CAUSE_WAS.words(cause=cause_title(conditions.cause))}"
        yield text
    if grading.basis.lacks_depth and DEPTH not in grading.entries.standing:
        yield Lesson.DEPTH_NOT_MEASURED.words()
