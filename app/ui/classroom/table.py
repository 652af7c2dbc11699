"""A class's results as one table, on paper and for a spreadsheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from app.review.assessor import Outcome
from app.review.history import class_rows, mean_depth_text, outcome_of, remarks_on, score_of, shown_advice
from app.review.spreadsheets import spreadsheet_bytes
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, Text, heading
from app.ui.debrief.pdf import pdf_bytes
from app.wording.figures import clock_text, isolated
from devices.drafts import write_whole
from devices.sessions.library import Entry

COLUMNS = {  # by its key in a result: its heading, and its layout
    "score": ("Score", "{:.0f}"),
    "mean_depth": ("Depth", "{}"),
    "depth_in_target": ("In target", "{:.0%}"),
    "mean_rate_per_min": ("Rate", "{:.0f}"),
    "rate_in_target": ("In target", "{:.0%}"),
    "compression_fraction": ("Fraction", "{:.0%}"),
    "longest_pause_s": ("Longest pause", "{:.0f} s"),
}
WIDTHS = (3.2, 2.1, 0.8, 1, 1, 0.7, 1, 1, 1.5)


def save_table(path: Path, entries: Sequence[Entry]) -> None:
    """Saves a class's results as a PDF, or as CSV if the name ends so."""
    write_whole(path, table_bytes(path.suffix, entries))


def table_bytes(suffix: str, entries: Sequence[Entry]) -> bytes:
    entries = sorted(entries, key=lambda entry: str(entry.facts["trainee"]).casefold())
    return spreadsheet_bytes(class_rows(entries)) if suffix.lower() == ".csv" else pdf_bytes(list(_blocks(entries)))


def _blocks(entries: Sequence[Entry]) -> Iterator[ReportBlock]:
    first = entries[0]
    passed = sum(outcome_of(entry) == Outcome.PASSED for entry in entries)
    longest = clock_text(max(entry.duration_s for entry in entries))
    yield Text(f"Class: {isolated(first.facts['drill'])}", 26, bold=True)
    yield Text(f"{first.started}  ·  lasted {longest}  ·  {passed} of {len(entries)} passed")
    yield Text("")
    yield Row(("Trainee", "Result", *(title for title, _ in COLUMNS.values())), WIDTHS)
    for entry in entries:
        result = entry.facts["result"] | {"score": score_of(entry)}
        result["mean_depth"] = mean_depth_text(result) or None
        figures = ("–" if result[key] is None else layout.format(result[key]) for key, (_, layout) in COLUMNS.items())
        outcome = outcome_of(entry)
        yield Row((entry.facts["trainee"], outcome.capitalize(), *figures), WIDTHS, 0.0, outcome != Outcome.PASSED)
    if any(entry.facts.get("mount") for entry in entries):
        yield Paragraph("A phone cannot see leaning, and counts a mattress's give as depth.")
    yield heading("What to improve first")
    for entry in entries:
        remarks = f" ({remarks_on(entry)})" if remarks_on(entry) else ""
        advice = shown_advice(entry) or "All that was measured was on target."
        yield Paragraph(f"{isolated(entry.facts['trainee'])}{remarks}:  {advice}")
