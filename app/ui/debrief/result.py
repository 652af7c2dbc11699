"""A drill's result, with which its debrief opens, and its checklist."""

import math
from collections.abc import Iterator
from typing import Any

from app.review.assessor import Entries, overrule_text
from app.review.care_history import is_without_arrest
from app.review.checklist import items_of
from app.review.debrief import Debrief
from app.review.grading import Grading, Outcome
from app.review.marking import Topic
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, ScoreBox, Text
from app.wording.deeds import item_text
from app.wording.figures import count_text
from app.wording.lessons import Lesson
from devices.events import ShockOutcome

ALL_ON_TARGET = "Everything that was measured was on target."
HIGHEST_MARK_WITHOUT_A_PASS = 0.7  # which a `ScoreBox` still draws in amber
OF_CPR = (Topic.STOPPING, Topic.SHOCK_PAUSES, Topic.CYCLES)
CHECKLIST_WIDTHS = (5.5, 1.2, 2)


def result_blocks(debrief: Debrief, grading: Grading) -> Iterator[ReportBlock]:
    lines = [f"{number}. {finding.shown}" for number, finding in enumerate(debrief.findings, 1)] or [ALL_ON_TARGET]
    moments_s = [finding.moment_s for finding in debrief.findings]
    points = grading.shown_points
    if math.isnan(points):
        yield ScoreBox("–", -1, lines, grading.title, moments_s)
    else:  # only a pass is green
        mark = 1.0 if grading.outcome is Outcome.PASSED else min(points / 100, HIGHEST_MARK_WITHOUT_A_PASS)
        yield ScoreBox(f"{points:.0f}", mark, lines, grading.title, moments_s)
    if grading.entries.overrules:
        yield Paragraph(f"cprscope's own result: {grading.basis.before_overruling(grading.entries)}.", urgent=True)
        yield from (Paragraph(overrule_text(overrule), urgent=True) for overrule in grading.entries.overrules)
    was_cut_short = debrief.ended_early and not grading.incomplete_because
    if told := " ".join(filter(None, ("The drill was ended early." if was_cut_short else "", grading.patient))):
        yield Text(told, 14, bold=True, above=6)
    if grading.score.parts and math.isfinite(points):
        idle = [] if debrief.log.shocks or debrief.shock_waits else [Topic.SHOCKS, Topic.SHOCK_PAUSES]
        if is_without_arrest(debrief.log):
            idle += [Topic(part.name) for part in grading.score.parts if part.name in OF_CPR and not part.is_missed]
        marks = (f"{part.name} {100 * part.mark:.0f}" for part in grading.score.parts if part.name not in idle)
        yield Paragraph("Marks out of 100:  " + "  ·  ".join(marks))
    if tip := _tip(debrief):
        yield Paragraph(tip)
    if "algorithm" not in debrief.facts:
        then = (debrief.facts.get("result") or {}).get("score")
        on_the_day = "" if then is None or math.isnan(points) else f" On the day it was {then:.0f}."
        yield Paragraph(
            f"This drill was recorded under earlier rules. Its score was worked out anew.{on_the_day}", True
        )


def _tip(debrief: Debrief) -> str:
    """What the edition suggests and does not require, where it came up."""
    algorithm = debrief.conditions.algorithm
    failed = sum(shock.text == ShockOutcome.NO_EFFECT for shock in debrief.log.shocks)
    if not 0 < algorithm.moves_pads_after_shocks <= failed or debrief.conditions.is_too_cold:
        return ""
    return Lesson.MOVE_PADS.words(shocks=count_text(algorithm.moves_pads_after_shocks), edition=algorithm.title)


def checklist_blocks(facts: dict[str, Any]) -> Iterator[ReportBlock]:
    """What only a person can see, with who said so. What nobody entered is shown as such."""
    standing = Entries.from_facts(facts).standing
    if items := items_of(facts):
        yield Row(("Seen by the assessor", "", "Entered by"), CHECKLIST_WIDTHS)
    for item in items:
        tick = standing.get(item)
        cells = ("Done" if tick.is_done else "Not done", tick.by) if tick else ("Not assessed", "")
        text = item_text(item, bool(facts.get("treats_cause")))
        yield Row((text, *cells), CHECKLIST_WIDTHS, math.nan, urgent=bool(tick and not tick.is_done))
