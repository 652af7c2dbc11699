"""A learner's skills sheet and certificate. Neither may pass for a resuscitation council's card."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from PyQt6.QtCore import QPointF

from app.records.attempts import Attempt, entry_for
from app.records.courses import GridRow, TrainingCourse, station_text
from app.records.evidence import edition_of, evidence_of, measured_text
from app.records.learners import Learner
from app.review.assessor import Entries, overrule_text
from app.review.history import shown_advice
from app.review.standing import basis_of, standing_of
from app.ui.debrief.blocks import WIDTH, PageBreak, Paragraph, ReportBlock, Row, Text, heading
from app.ui.debrief.pdf import write_pdf
from app.ui.debrief.result import checklist_blocks
from app.ui.kit.panel import CENTRE, Brush
from app.ui.kit.theme import Inks
from app.wording.figures import isolated
from devices.errors import InputError
from devices.sessions.library import Entry

NO_CARD = (
    "This is a training centre's own record of drills on a simulator. It is not a card or certificate of the American "
    "Heart Association (AHA), the European Resuscitation Council (ERC) or any other body, and none of them has "
    "approved it."
)
EVIDENCE_WIDTHS = (2, 3, 3.7)


class CentredText(Text):
    """One line in the middle of the page."""

    def __init__(self, text: str, size: int = 15, bold: bool = False, above: float = 0.0) -> None:
        super().__init__(text, size, bold, above)

    def draw(self, brush: Brush, inks: Inks) -> None:
        ink = inks.text if self._bold else inks.muted
        baseline = self._above + 1.1 * self._size
        brush.write(self._text, WIDTH / 2, baseline, self._size, ink, bold=self._bold, align=CENTRE, room=WIDTH)


class Signature(ReportBlock):
    """A line for the assessor to sign on, over their name and the date."""

    height = 110.0

    def __init__(self, assessor: str, today: date) -> None:
        self._words = f"Assessor: {isolated(assessor)}"
        self._day = f"Date: {today.isoformat()}"

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.rule(QPointF(0, 70), QPointF(0.6 * WIDTH, 70), inks.muted)
        brush.write(self._words, 0, 90, 14, inks.text, room=0.6 * WIDTH)
        brush.write(self._day, 0.7 * WIDTH, 90, 14, inks.text)


def write_skills_sheets(
    path: Path, course: TrainingCourse, rows: Sequence[GridRow], assessor: str, today: date
) -> None:
    """Writes a sheet for each of these learners, with every station of the course."""
    blocks: list[ReportBlock] = []
    for row in rows:
        blocks += [PageBreak(), *_sheet_title(row.learner, f"{isolated(course.title)}: {row.status}")]
        for drill, attempt, is_pass in zip(course.stations, row.attempts, row.passes, strict=True):
            blocks += _station(attempt, station_text(attempt, is_pass), row.learner) if attempt else _untried(drill)
        blocks += _foot(assessor, today)
    write_pdf(blocks[1:], path, "Skills sheet", numbered=False)


def write_skills_sheet(path: Path, learner: Learner, attempt: Attempt, assessor: str, today: date) -> None:
    """Writes a sheet for one attempt."""
    result = (attempt.outcome or "no result").capitalize()
    write_pdf(
        [*_sheet_title(learner, ""), *_station(attempt, result, learner), *_foot(assessor, today)], path, "Skills sheet"
    )


def write_certificates(path: Path, course: TrainingCourse, rows: Sequence[GridRow], assessor: str, today: date) -> None:
    """Writes a page for each of these learners. Raises InputError unless each has a pass that is still valid."""
    blocks: list[ReportBlock] = []
    for row in rows:
        if not row.is_certifiable:
            raise InputError(row.learner.name, f"there is no certificate while the course is {row.status}")
        blocks += [PageBreak(), *_certificate(course, row), *_foot(assessor, today)]
    write_pdf(blocks[1:], path, "Certificate of training", numbered=False)


def _sheet_title(learner: Learner, course: str) -> list[ReportBlock]:
    details = filter(None, (f"Identifier {isolated(learner.identifier)}", course))
    return [Text("Skills sheet", 26, bold=True), Text(learner.name, 20, bold=True), Text("  ·  ".join(details))]


def _untried(drill: str) -> list[ReportBlock]:
    return [heading(drill), Paragraph("Not yet tried.")]


def _station(attempt: Attempt, result: str, learner: Learner) -> list[ReportBlock]:
    entry = entry_for(attempt)
    points = standing_of(entry.facts).points
    score = f"score {points:.0f}" if math.isfinite(points) else ""
    blocks = [
        heading(f"{isolated(attempt.drill)}: {result[0].lower()}{result[1:]}"),
        Text("  ·  ".join(filter(None, (isolated(learner.name), score, _setting(entry))))),
        Row(("What", "Result", "How it is known"), EVIDENCE_WIDTHS),
        *(Row(line, EVIDENCE_WIDTHS, math.nan) for line in evidence_of(entry.facts)),
        *checklist_blocks(entry.facts),
        *_overrulings(entry),
    ]
    if (advice := shown_advice(entry)) and not attempt.is_overruled:
        blocks.append(Paragraph(f"To improve first: {advice}"))
    for block in blocks[:-1]:
        block.keeps_with_next = True
    return blocks


def _setting(entry: Entry) -> str:
    facts = entry.facts
    assessor = f"assessed by {isolated(str(facts['assessor']))}" if facts.get("assessor") else ""
    details = (entry.started, f"rules: {edition_of(facts)}", "exam" if facts.get("exam") else "with feedback", assessor)
    return "  ·  ".join(filter(None, details))


def _overrulings(entry: Entry) -> Iterator[ReportBlock]:
    entries = Entries.from_facts(entry.facts)
    if entries.overrules:
        own = f"cprscope's own result: {basis_of(entry.facts).before_overruling(entries)}."
        yield from (Paragraph(text, urgent=True) for text in (own, *map(overrule_text, entries.overrules)))


def _certificate(course: TrainingCourse, row: GridRow) -> Iterator[ReportBlock]:
    yield CentredText("Certificate of training", 40, bold=True, above=50)
    yield CentredText("A local record. Not an AHA or ERC card.", 16)
    yield CentredText(row.learner.name, 36, bold=True, above=50)
    yield CentredText(f"Identifier {isolated(row.learner.identifier)}")
    yield CentredText("has passed each station of", above=24)
    yield CentredText(course.title, 26, bold=True, above=6)
    yield CentredText(f"A refresher is due by {row.valid_until}.", above=6)
    yield Text("", above=20)
    for attempt in filter(None, row.attempts):
        entry = entry_for(attempt)
        yield Text(attempt.drill, 15, bold=True, above=14)
        yield Text(_setting(entry), 12)
        yield Paragraph(f"{measured_text(entry.facts)} {_checklist_text(entry, attempt)}")
        yield from _overrulings(entry)


def _checklist_text(entry: Entry, attempt: Attempt) -> str:
    items = entry.facts.get("checklist", ())
    done = sum(map(Entries.from_facts(entry.facts).says_done, items))
    open_items = f"; {attempt.unassessed} not assessed" if attempt.unassessed else ""
    return f"Checklist: {done} of {len(items)} seen done{open_items}." if items else ""


def _foot(assessor: str, today: date) -> list[ReportBlock]:
    signature = Signature(assessor, today)
    signature.keeps_with_next = True
    return [signature, Paragraph(NO_CARD)]
