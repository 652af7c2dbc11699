"""The debrief's detail of CPR: each compression, each cycle, and the pauses."""

import statistics
from collections.abc import Iterator

import numpy as np

from app.resuscitation.guidelines import Target
from app.resuscitation.pauses import PauseKind
from app.resuscitation.ventilation import rate_per_min
from app.review.care_history import is_without_arrest
from app.review.debrief import Debrief
from app.review.performance import CprPerformance
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, heading, show
from app.ui.debrief.case_blocks import reason_for
from app.ui.debrief.charts import Series
from app.ui.debrief.timeline import shown_span
from app.wording.entries import both_times
from app.wording.figures import clock_text
from app.wording.units import Unit, depth_unit
from dsp.signals import Samples

MOST_CUFF_READINGS = 40
CYCLE_COLUMNS = {
    "compressions": ("Compressions", "{:.0f}"),
    "mean_depth_mm": ("Depth", ""),  # in the chosen unit
    "mean_rate_per_min": ("Rate", "{:.0f}"),
    "full_recoil": ("Full recoil", "{:.0%}"),
    "compression_fraction": ("Fraction", "{:.0%}"),
    "longest_pause_s": ("Longest pause", "{:.1f} s"),
}


def cpr_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    if debrief.has_sensor and debrief.performance.compressions:
        yield from _cycles(debrief.performance)
        yield from _pauses(debrief)
        yield from _charts(debrief)
    elif debrief.knows_cpr:
        yield from _pauses(debrief)
    yield from _circulation(debrief)


def _charts(debrief: Debrief) -> Iterator[ReportBlock]:
    performance = debrief.performance
    guideline = performance.guideline
    person = performance.by_person
    machine = performance.by_machine
    start_s, stop_s = shown_span(debrief)
    yield heading("Each compression, and their distribution")
    depth = depth_unit()
    most_leaning = Target(0, guideline.most_leaning_mm)
    for title, unit, own, machines, target, scale in (
        ("Depth", depth, person.depths_mm, machine.depths_mm, guideline.depth_mm, Target(10, 90)),
        (
            "Rate",
            Unit("a minute"),
            person.rates_per_min,
            machine.rates_per_min,
            guideline.rate_per_min,
            Target(50, 170),
        ),
        ("Leaning", depth, person.leanings_mm, machine.leanings_mm, most_leaning, Target(0, 20)),
    ):
        if np.isfinite(own).any() or np.isfinite(machines).any():
            unjudged = (machine.times_s, machines)
            yield Series(f"{title}, {unit.symbol}", person.times_s, own, stop_s, target, scale, start_s, unjudged, unit)
    if len(machine.times_s):
        yield Paragraph("Grey dots are a machine's. They are not judged, and are left out of the distributions.")
    if debrief.is_drill and np.isfinite(performance.fatigue_mm):
        change = ("−" if round(performance.fatigue_mm) > 0 else "+") + depth.text(abs(performance.fatigue_mm))
        yield Paragraph(f"Fatigue: depth changed by {change} from the first quarter of the compressions to the last.")


def _cycles(performance: CprPerformance) -> Iterator[ReportBlock]:
    columns = {key: column for key, column in CYCLE_COLUMNS.items() if np.isfinite(performance.figures[key])}
    widths = [1.5, 0.8] + [1.0] * len(columns)
    yield heading("Cycles, from one rhythm check or shock to the next")
    yield Row(["Cycle", "By", *(title for title, _ in columns.values())], widths)
    for span, figures in performance.cycles:
        when = f"{clock_text(span.start_s)}–{clock_text(span.stop_s)}"
        if not figures:
            yield Row([when, "Too short for figures"], [widths[0], sum(widths[1:])], span.start_s)
            continue
        if figures["machine_compressions"] == figures["compressions"]:
            by = "Machine"
        elif figures["machine_compressions"] == 0:
            by = "Hand"
        else:
            by = "Both"
        depth = depth_unit().text(figures["mean_depth_mm"], performance.guideline.depth_mm)
        cells = (show(figures[key], layout or depth, "–") for key, (_, layout) in columns.items())
        yield Row([when, by, *cells], widths, span.start_s)


def _pauses(debrief: Debrief) -> Iterator[ReportBlock]:
    performance = debrief.performance
    started = None if debrief.is_drill else debrief.case.identity.started
    limit_s = performance.guideline.longest_pause_s
    widths = (1.3, 0.8, 5)
    pauses = performance.course.pauses
    if not pauses:
        return
    yield heading("Pauses")
    if breaths_s := [span.length_s for span, kind in pauses if kind is PauseKind.BREATHS]:
        usual = f"The median lasted {statistics.median(breaths_s):.1f} s, and the longest {max(breaths_s):.1f} s."
        yield Paragraph(f"Taken to be for breaths, after about 15 or 30 compressions: {len(breaths_s)}. {usual}")
    others = [span for span, kind in pauses if kind is not PauseKind.BREATHS]
    if others:
        yield Row(("Other pauses" if breaths_s else "From", "Lasted", ""), widths)
    for span in others:
        too_long = span.length_s > limit_s
        notes = [*filter(None, (reason_for(debrief, sum(span) / 2), f"over {limit_s:g} s" if too_long else ""))]
        if shocks := performance.shocks_in(span):
            before_s = shocks[0].time_s - span.start_s
            notes.append(f"{before_s:.1f} s before a shock and {span.stop_s - shocks[-1].time_s:.1f} s after")
        yield Row(
            (both_times(started, span.start_s), f"{span.length_s:.1f} s", "; ".join(notes)),
            widths,
            span.start_s,
            too_long,
        )


def _circulation(debrief: Debrief) -> Iterator[ReportBlock]:
    course = debrief.course
    cuff = debrief.case.recording.pressures
    if course.breaths and cuff:
        yield heading("Breaths and pressures")
    elif course.breaths:
        yield heading("Breaths")
    elif cuff:
        yield heading("Pressures")
    if course.breaths:
        start_s, stop_s = shown_span(debrief)
        times_s = np.array([breath.time_s for breath in course.breaths])
        rates = np.array([rate_per_min(course.breaths, time_s) for time_s in times_s.tolist()])
        in_arrest = np.array([any(arrest.holds(time_s) for arrest in course.arrests) for time_s in times_s.tolist()])
        most_per_min = debrief.conditions.breath_aims.per_min.high if debrief.is_drill else None
        target = Target(0, most_per_min or course.guideline.most_breaths_per_min)
        others: tuple[Samples, Samples] | None = (times_s[~in_arrest], rates[~in_arrest])
        title = "Breaths a minute; grey outside an arrest"
        if is_without_arrest(debrief.log):
            title, in_arrest, others = "Breaths given a minute", ~in_arrest, None
        yield Series(title, times_s[in_arrest], rates[in_arrest], stop_s, target, Target(0, 40), start_s, others)
    if cuff:
        listed = cuff[:MOST_CUFF_READINGS]
        told = (f"{one.systolic_mmhg:.0f}/{one.diastolic_mmhg:.0f} at {clock_text(one.time_s)}" for one in listed)
        ending = ", …" if len(cuff) > MOST_CUFF_READINGS else "."
        yield Paragraph(f"The cuff, in mmHg: {', '.join(told)}{ending}")
