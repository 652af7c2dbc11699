"""The debrief's shocks, and its ECG strips. No strip shows seconds that another has shown."""

import math
from collections.abc import Iterator

from app.resuscitation.shocks import Effect, ShockReview
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.review.cached_strips import strip_traces
from app.review.care_history import had_pulse
from app.review.debrief import Debrief
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, heading, show
from app.ui.debrief.care_lists import AFTER_A_SHOCK_S, pulse_shock_outcome, pulse_shock_rows
from app.ui.debrief.paper import STRIP_S, EcgStrip, PaperRow, PaperStrip
from app.wording.care import REACHED
from app.wording.episodes import RHYTHM_WORDS, outcome_of, reading_of
from app.wording.figures import clock_text, duration_text
from devices.care import Milestone
from devices.events import ShockOutcome
from devices.simulator.rhythms import RHYTHMS
from dsp.rhythm.terms import Rhythm
from dsp.signals import Channel, Trace, to_samples

MOST_STRIPS = 6  # besides those of shocks
MOST_SHOCK_STRIPS = 30
LEAST_STRETCH_S = 10.0
BEFORE_SHOCK_S = 5.0
SHOCK_ROWS = 3


def shock_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    yield from pulse_shock_rows(debrief.log)
    yield from _arrests_shocks(debrief)
    if Channel.ECG in debrief.case.recording.rates_hz:
        yield from (_shock_strip(debrief, number, review, span) for number, review, span in _shock_spans(debrief))


def _arrests_shocks(debrief: Debrief) -> Iterator[ReportBlock]:
    reviews = {place: one for place, one in enumerate(debrief.shock_reviews, 1) if not _had_pulse(debrief, one)}
    if not reviews:
        return
    widths = (0.3, 0.7, 0.7, 0.85, 0.8, 1.25, 1.15, 1.05, 3)
    yield heading("Shocks")
    yield Row(
        ("", "At", "Energy", "Source", "Rhythm", "Since it began", "Pause before", "Pause after", "What followed"),
        widths,
    )
    for number, review in reviews.items():
        cells = (
            str(number),
            clock_text(review.event.time_s),
            show(debrief.energy_j(review.event), "{:g} J", "–"),
            debrief.source_of(review.event),
            RHYTHM_WORDS[review.before],
            duration_text(review.since_onset_s) if math.isfinite(review.since_onset_s) else "–",
            show(review.pause_before_s, "{:.1f} s", "–"),
            show(review.pause_after_s, "{:.1f} s", "–"),
            outcome_of(review),
        )
        yield Row(cells, widths, review.event.time_s, urgent=review.effect is Effect.NOT_SHOCKABLE)
    if any(review.event.text == ShockOutcome.NO_EFFECT for review in reviews.values()):
        yield Paragraph("Even a right shock can fail. An early one, after a short pause, has the best odds.")


def _had_pulse(debrief: Debrief, review: ShockReview) -> bool:
    return had_pulse(debrief.log, review.event)


def strip_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    """The ECG strips of an arrest that begins in VF, and of the longest stretch of each rhythm."""
    if Channel.ECG not in debrief.case.recording.rates_hz:
        return
    taken = [span for _, _, span in _shock_spans(debrief)]
    chosen: list[tuple[float, str]] = []
    for start_s, why in _candidates(debrief):
        span = Span(start_s, start_s + STRIP_S)
        if len(chosen) < MOST_STRIPS and not any(span.shared_s(other) for other in taken):
            taken.append(span)
            chosen.append((start_s, why))
    if chosen:
        yield heading("ECG strips")
    for start_s, why in sorted(chosen):
        traces = strip_traces(debrief.case, start_s, start_s + STRIP_S, debrief.canceller)
        shown = {"as measured": traces[Trace.ECG]}
        doubted = debrief.doubts.within(to_samples(start_s), to_samples(start_s + STRIP_S))
        if any(one.compressing and one.span.shared_s(Span(start_s, start_s + STRIP_S)) for one in debrief.stretches):
            shown["cleaned"] = traces[Trace.CLEAN]  # with hands off it would only repeat the other
        yield EcgStrip(f"{clock_text(start_s)}: {why}", start_s, shown, doubted=doubted, paced_s=debrief.paced_s)


def _shock_spans(debrief: Debrief) -> list[tuple[int, ShockReview, Span]]:
    """The shocks that get a strip, each with its number and the time that its strip shows.

    A shock that the strip of the one before takes in gets none of its own, unless it was given with a pulse and
    what followed would not be seen.
    """
    spans: list[tuple[int, ShockReview, Span]] = []
    for number, review in enumerate(debrief.shock_reviews, 1):
        shown_to_s = spans[-1][2].stop_s if spans else 0.0
        if (
            review.event.time_s + (AFTER_A_SHOCK_S if _had_pulse(debrief, review) else 0) >= shown_to_s
            and shown_to_s < debrief.case.duration_s
        ):
            start_s = max(shown_to_s, review.event.time_s - BEFORE_SHOCK_S)
            rows = SHOCK_ROWS if review.event.time_s >= start_s else 1
            spans.append((number, review, Span(start_s, min(start_s + rows * STRIP_S, debrief.case.duration_s))))
    return spans[:MOST_SHOCK_STRIPS]


def _shock_strip(debrief: Debrief, number: int, review: ShockReview, span: Span) -> PaperStrip:
    traces = strip_traces(debrief.case, span.start_s, span.stop_s, debrief.canceller)
    rows = []
    for row in range(max(1, math.ceil(span.length_s / STRIP_S - 1e-6))):
        start_s = span.start_s + row * STRIP_S
        part = slice(to_samples(row * STRIP_S), to_samples((row + 1) * STRIP_S))
        drawn = PaperRow(
            clock_text(start_s),
            start_s,
            traces[Trace.CLEAN][part],
            debrief.doubts.within(to_samples(start_s), to_samples(start_s + STRIP_S)),
        )
        rows.append(drawn._replace(shocks_s=debrief.course.seen.shocks_s, paced_s=debrief.paced_s))
    outcome = pulse_shock_outcome(debrief.log, review.event) if _had_pulse(debrief, review) else outcome_of(review)
    return PaperStrip(f"Shock {number}: the cleaned ECG, row after row. {outcome}.", rows)


def _candidates(debrief: Debrief) -> Iterator[tuple[float, str]]:
    """The start and the caption of each strip that could be shown, the most telling first."""
    for time_s, step in debrief.log.steps:
        if step in (Milestone.CAPTURE, Milestone.CONVERTED) and debrief.log.pictures:
            start_s = min(time_s - STRIP_S / 2, debrief.case.duration_s - STRIP_S)
            yield max(0.0, start_s), REACHED[step].lower()
    for mark in debrief.course.marks:
        if any(wait.span.start_s == mark.time_s for wait in debrief.shock_waits) and mark.time_s >= STRIP_S:
            yield mark.time_s - STRIP_S + 1, "into the arrest"  # the monitor names a rhythm a few seconds late
    if debrief.log.pictures:  # the monitor's names are for an arrest, and may call an SVT "VT"
        truths = sorted(debrief.log.rhythms, key=lambda one: one[0].length_s)
        for truth, span in {truth: span for span, truth in truths if span.length_s >= LEAST_STRETCH_S}.items():
            is_paced = debrief.log.holding(Milestone.CAPTURE).holds_at(sum(span) / 2)
            what = "paced beats, over" if is_paced else "the true rhythm,"
            yield (sum(span) - STRIP_S) / 2, f"{what} {RHYTHMS[truth].title}"
        return
    lasting = [stretch for stretch in debrief.stretches if stretch.span.length_s >= LEAST_STRETCH_S]
    readable = [stretch for stretch in lasting if stretch.rhythm is not Rhythm.UNKNOWN or stretch.compressing]
    longest = {stretch.rhythm: stretch for stretch in sorted(readable, key=lambda stretch: stretch.span.length_s)}
    for stretch in longest.values():
        yield (stretch.start_s + stretch.stop_s - STRIP_S) / 2, _read_as(stretch)


def _read_as(stretch: Stretch) -> str:
    if stretch.rhythm is Rhythm.UNKNOWN:
        return "an unclear rhythm, during CPR"
    reading = f"read as “{reading_of(stretch)}”"
    return f"{reading}, during CPR" if stretch.compressing and stretch.rhythm is not Rhythm.EMD else reading
