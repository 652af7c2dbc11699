"""What an audit's report says, in order, and the files that it is saved as."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from app.resuscitation.guidelines import guideline_named
from app.review.audit import AUDIT, write_cases
from app.review.audit_cases import Audit, AuditCase
from app.review.audit_groups import NOT_KNOWN, by_particular, by_period, by_review, total_of, write_totals
from app.review.audit_measures import MEASURES, SECTIONS
from app.ui.audit import words
from app.ui.audit.trends import TrendCharts
from app.ui.debrief.blocks import PageBreak, Paragraph, ReportBlock, Row, Text, heading
from app.ui.debrief.pdf import ROOM, write_pdf
from app.wording.figures import isolated
from devices.drafts import drafts_for

FILES = ("audit.pdf", AUDIT, "audit-totals.csv")  # which a later audit passes over, by `finding.RESULTS`
TRENDS = (
    *("compression_fraction", "longest_pause_s", "depth_in_target", "rate_in_target", "cpr_in_1_min"),
    *("shock_in_2_min", "adrenaline_in_5_min", "longest_pause_before_shock_s", "lasting_rosc", "survived"),
)
COMPARED = {
    "compression_fraction": "Fraction",
    "depth_in_target": "Depth in target",
    "rate_in_target": "Rate in target",
    "shock_in_2_min": "Shock in 2 min",
    "lasting_rosc": "Lasting ROSC",
    "survived": "Survived",
}
CASE_WIDTHS = (2.9, 1.95, 1.4, 1.1, 1.55, 1.3, 1.0, 1.5, 0.75, 1.0)
MOST_NAMED = 12  # of the files that were passed over
HOW_TO_READ = (
    "Each figure rests only on the cases in which it is known. One with “n =” is the median of so many cases, with its "
    "quartiles if n is 4 or more. Until a case is signed, its onset, "
    "first rhythm and ROSC may be only what cprscope proposes from the signals."
)


def save_audit(audit: Audit, folder: Path) -> None:
    """Writes the report and both tables, all or none. Raises InputError."""
    with drafts_for(folder, folder) as scratch:
        report, cases, totals = (scratch / name for name in FILES)
        write_pdf([*totals_blocks(audit), PageBreak(), *_case_blocks(audit)], report, "cprscope audit")
        write_cases(cases, audit.listed)
        write_totals(totals, audit.counted)


def totals_blocks(audit: Audit) -> list[ReportBlock]:
    cases = audit.counted
    if not cases:
        return [*_title(audit)]
    return [*_title(audit), *_totals(cases), *_trends(cases), *_compared(cases, "place"), *_compared(cases, "team")]


def _title(audit: Audit) -> Iterator[ReportBlock]:
    days = sorted(case.started.date() for case in audit.counted if case.started)
    targets = sorted({guideline_named(case.summary["guideline"]).title for case in audit.counted})
    details = (
        words.selection_text(audit.selection),
        days and f"cases from {days[0]} to {days[-1]}",
        targets and f"{' and '.join(targets)} targets",
        f"made on {date.today()}",
    )
    first, *cautions = words.overview(audit)
    yield Text("Resuscitation audit", 26, bold=True)
    yield Text("  ·  ".join(str(one) for one in details if one))
    yield Text(first, 16, bold=True, above=8)
    yield from (Paragraph(text, urgent=True) for text in cautions)


def _totals(cases: Sequence[AuditCase]) -> Iterator[ReportBlock]:
    widths = (3.3, 2.2, 1, 2.2, 1)
    signed = by_review(cases)["signed"]
    yield Paragraph(HOW_TO_READ)
    for title, measures in SECTIONS.items():
        yield heading(title)
        yield Row(("", f"All cases ({len(cases)})", "Not known", f"Signed cases ({len(signed)})", "Not known"), widths)
        for measure in measures:
            totals = (total_of(measure, own) for own in (cases, signed))
            cells = (text for total in totals for text in (words.total_text(measure, total), str(total.not_known)))
            yield Row((measure.title, *cells), widths, math.nan)


def _trends(cases: Sequence[AuditCase]) -> Iterator[ReportBlock]:
    periods = by_period(cases)
    dated = [case for case in cases if case.started]
    yield heading("Trends")
    if len(periods) < 2:
        yield Paragraph("A trend needs cases with dates in at least two months.")
        return
    if undated := len(cases) - len(dated):
        yield Text(f"Cases with no date, which are left out here: {undated}.")
    known = [MEASURES[key] for key in TRENDS if total_of(MEASURES[key], dated).values]
    for first in range(0, len(known), TrendCharts.ACROSS):
        yield TrendCharts(known[first : first + TrendCharts.ACROSS], periods)


def _compared(cases: Sequence[AuditCase], name: str) -> Iterator[ReportBlock]:
    groups = by_particular(cases, name)
    if len(groups) < 2:
        return
    widths = (2.2, 0.7, 0.7, *[1.4] * len(COMPARED))
    yield heading(f"By {name}")
    yield Row((name.capitalize(), "Cases", "Signed", *COMPARED.values()), widths)
    for group, own in groups.items():
        totals = (words.total_text(MEASURES[key], total_of(MEASURES[key], own), is_brief=True) for key in COMPARED)
        counts = (str(len(own)), str(len(by_review(own)["signed"])))
        yield Row(("Not known" if group == NOT_KNOWN else group, *counts, *totals), widths, math.nan)


def _case_blocks(audit: Audit) -> Iterator[ReportBlock]:
    names = words.short_names(audit.cases)
    headings = Row(words.CASE_HEADINGS, CASE_WIDTHS)
    title = heading("The cases")
    yield from (title, headings)
    filled = title.height + headings.height
    for case in audit.listed:
        note = words.case_note(case, names)
        blocks = [
            Row(words.case_cells(case, names), CASE_WIDTHS, math.nan, bool(note)),
            *([Paragraph(f"↑ {note}", True)] if note else []),
        ]
        if (filled := filled + (height := sum(one.height for one in blocks))) > ROOM:
            yield from (PageBreak(), headings)
            filled = headings.height + height
        yield from blocks
    yield Paragraph(f"{words.NOTHING} means not known. {AUDIT} has every figure of each case.")
    for why, files in (
        ("Left out, with no date, place or team to choose by", [names[case.path] for case in audit.unplaced]),
        ("Passed over, as their names are not those of recordings", [path.name for path in audit.passed_over]),
    ):
        more = f", and {len(files) - MOST_NAMED} more" if len(files) > MOST_NAMED else ""
        if files:
            yield Paragraph(f"{why}: {', '.join(map(isolated, files[:MOST_NAMED]))}{more}.")
