"""What only a real case's debrief has: its particulars, its open questions, its log and the reviewer's strips."""

import math
from collections.abc import Iterator

from app.resuscitation.retrospect import Retrospect
from app.review.cached_strips import strip_traces
from app.review.debrief import Debrief
from app.review.entries import EntryKind, LogEntry, Origin
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, Text, heading, show
from app.ui.debrief.paper import STRIP_S, PaperRow, PaperStrip
from app.wording.entries import OUTCOMES, WITNESSED, both_times, entry_text, source_text, time_of_day
from app.wording.figures import clock_text, duration_text, isolated
from dsp.signals import Channel, Trace, to_samples

MOST_LOG_ROWS = 300
ROWS_A_STRIP = 4  # so that one fits on a page
MOST_STRIP_ROWS = 36  # of one stretch


def particulars(debrief: Debrief) -> Iterator[ReportBlock]:
    identity = debrief.case.identity
    known = (
        f"Case {isolated(identity.number)}" if identity.number else "",
        isolated(identity.place),
        isolated(identity.team),
        "" if identity.age_years is None else f"aged {identity.age_years:g}",
        "" if identity.witnessed is None else WITNESSED[identity.witnessed],
        OUTCOMES[identity.outcome] if identity.outcome else "",
    )
    if any(known):
        yield Text("  ·  ".join(filter(None, known)), 14, bold=True)
    if signature := debrief.signature:
        yield Text(
            "Signed off."
            if debrief.is_anonymous
            else f"Signed off by {isolated(signature.by)} on {signature.at:%Y-%m-%d}."
        )
    else:
        yield Text("Not signed off.")


def either_way(debrief: Debrief) -> Iterator[ReportBlock]:
    """The figures that the open questions decide, both ways."""
    if not (debrief.if_rosc and debrief.knows_cpr):
        return
    widths = (3, 1.5, 1.5, 1.5)
    moment_s = debrief.open_questions[0].start_s
    yield Row(("Until it is answered", "Fraction", "Longest pause", "Time in arrest"), widths)
    for words, course in (("If there was no pulse, as below", debrief.course), ("If there was ROSC", debrief.if_rosc)):
        yield Row((words, *_deciding_figures(course)), widths, moment_s, urgent=True)


def _deciding_figures(course: Retrospect) -> tuple[str, str, str]:
    figures = course.figures()
    longest_s = figures["longest_pause_s"]
    return (
        show(figures["compression_fraction"], "{:.0%}"),
        duration_text(longest_s) if math.isfinite(longest_s) else "none",
        duration_text(sum(arrest.length_s for arrest in course.arrests)),
    )


def log_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    """The log, with what a reviewer has removed. Pauses have a table of their own."""
    started = debrief.case.identity.started
    arrests = debrief.course.arrests
    entries = [
        one
        for one in sorted([*debrief.entries, *debrief.removed_entries], key=lambda one: one.time_s)
        if one.kind is not EntryKind.PAUSE
        if one.kind is not EntryKind.RHYTHM or one.source is not Origin.PROPOSED or any(map(one.span.shared_s, arrests))
    ]
    widths = (0.8, 0.9, 3, 1.1, 3.6)
    if entries:
        yield from (
            heading("Log"),
            Row(("At", "Clock" if started else "", "What", "Lasted", "How it is known"), widths),
        )
    for one in entries[:MOST_LOG_ROWS]:
        lasted = duration_text(one.span.length_s) if one.span.length_s else ""
        cells = (both_times(None, one.time_s), time_of_day(started, one.time_s), entry_text(one.kind, one.detail))
        yield Row((*cells, lasted, how_it_is_known(one)), widths, max(0.0, one.time_s), one.is_removed)
    if len(entries) > MOST_LOG_ROWS:
        yield Paragraph(f"There are {len(entries) - MOST_LOG_ROWS} more.")


def how_it_is_known(entry: LogEntry) -> str:
    """An entry's source; and, where a person has changed it, what it was."""
    if not (was := entry.original):
        return source_text(entry.source, entry.by)
    if entry.is_removed:
        return f"{source_text(was.source)}, and removed" + (f" by {isolated(entry.by)}" if entry.by else "")
    changed = [f"as {entry_text(was.kind, was.detail)}"] if was.detail not in ("", entry.detail) else []
    changed += [f"at {clock_text(was.time_s)}"] if round(was.time_s) != round(entry.time_s) else []
    return f"{source_text(entry.source, entry.by)}; was {' '.join([was.source, *changed])}"


def reason_for(debrief: Debrief, middle_s: float) -> str:
    """Why there was a pause at this time, and how that is known; empty if it is not."""
    if any(span.holds(middle_s) for span in debrief.open_questions):
        return "may have been ROSC"
    pause = next((one.span for one in debrief.course.pauses if one.span.holds(middle_s)), None)
    own = (one for one in debrief.entries if one.kind is EntryKind.PAUSE and pause and pause.holds(sum(one.span) / 2))
    return next((f"{isolated(one.detail)} ({one.source})" for one in own if one.detail), "")


def chosen_strips(debrief: Debrief) -> Iterator[ReportBlock]:
    """The stretches that the reviewer has put in the report, as the cleaned ECG, row after row."""
    case = debrief.case
    strips = case.review.report_strips if Channel.ECG in case.recording.rates_hz else []
    if strips := [one for one in strips if 0 <= one.span.start_s < min(one.span.stop_s, case.duration_s)]:
        yield heading("Chosen by the reviewer")
    for (start_s, stop_s), caption in strips:
        shown_to_s = min(stop_s, case.duration_s, start_s + MOST_STRIP_ROWS * STRIP_S)
        clean_mv = strip_traces(case, start_s, shown_to_s, debrief.canceller)[Trace.CLEAN]
        rows = [
            PaperRow(
                clock_text(at_s := start_s + number * STRIP_S),
                at_s,
                clean_mv[to_samples(number * STRIP_S) : to_samples((number + 1) * STRIP_S)],
                debrief.doubts.within(to_samples(at_s), to_samples(min(at_s + STRIP_S, shown_to_s))),
                shocks_s=debrief.course.seen.shocks_s,
                paced_s=debrief.paced_s,
            )
            for number in range(math.ceil((shown_to_s - start_s) / STRIP_S - 1e-6))
        ]
        title = ": ".join(filter(None, (f"{both_times(case.identity.started, start_s)}, cleaned", isolated(caption))))
        yield from (
            PaperStrip(title, rows[first : first + ROWS_A_STRIP]) for first in range(0, len(rows), ROWS_A_STRIP)
        )
        if shown_to_s < min(stop_s, case.duration_s):
            yield Paragraph(f"The stretch goes on to {clock_text(stop_s)}. Only its start is drawn.")
