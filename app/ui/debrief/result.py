"""A drill's result, with which its debrief opens, and the list of what its team did."""

import math
from collections.abc import Iterator

from app.review.debrief import Debrief
from app.review.grading import TITLES, Grading, Outcome
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, ScoreBox, Text, heading
from app.wording.deeds import deed_text
from app.wording.figures import clock_text

HIGHEST_MARK_WITHOUT_A_PASS = 0.7  # which a `ScoreBox` still draws in amber


def result_blocks(debrief: Debrief, grading: Grading) -> Iterator[ReportBlock]:
    score = grading.score
    lines = [f"{number}. {finding.text}" for number, finding in enumerate(debrief.findings, 1)]
    otherwise = "Everything that was measured was on target." if score.parts else "Too little was done to score."
    title = TITLES[grading.outcome]
    moments_s = [finding.moment_s for finding in debrief.findings]
    if math.isnan(score.points):
        yield ScoreBox("–", -1, lines or [otherwise], title, moments_s)
    else:  # only a pass is green
        mark = 1.0 if grading.outcome is Outcome.PASSED else min(score.points / 100, HIGHEST_MARK_WITHOUT_A_PASS)
        yield ScoreBox(f"{score.points:.0f}", mark, lines or [otherwise], title, moments_s)
    if told := " ".join(filter(None, ("The drill was ended early." if debrief.ended_early else "", grading.patient))):
        yield Text(told, 14, bold=True, above=6)
    if score.parts:
        yield Paragraph("Marks out of 100:  " + "  ·  ".join(f"{one.name} {100 * one.mark:.0f}" for one in score.parts))
    if "algorithm" not in debrief.facts:
        then = (debrief.facts.get("result") or {}).get("score")
        on_the_day = "" if then is None else f" On the day it was {then:.0f}."
        yield Paragraph(
            f"This drill was recorded under earlier rules. Its score was worked out anew.{on_the_day}", True
        )


def deed_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    done = [(deed.time_s, text) for deed in debrief.log.deeds if (text := deed_text(deed))]
    if done:
        yield from (heading("What the team did"), Row(("At", "Action"), (1, 6)))
        for time_s, text in sorted([*done, *((shock.time_s, "Shock") for shock in debrief.log.shocks)]):
            yield Row((clock_text(time_s), text), (1, 6), time_s)
