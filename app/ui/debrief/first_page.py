"""The debrief's first page: the findings, the timeline, and the few figures that matter."""

import math
from collections.abc import Iterator

from app.resuscitation.algorithm import algorithm_named
from app.resuscitation.episodes import Stage
from app.resuscitation.guidelines import POOR_ETCO2_MMHG
from app.resuscitation.pauses import PauseKind
from app.resuscitation.spans import Span
from app.resuscitation.tally import mean_rate_per_min
from app.resuscitation.ventilation import rises, without_breaths
from app.review.algorithm_score import FIRST_SHOCK_S
from app.review.debrief import Debrief
from app.review.findings import FEWEST_COMPRESSIONS, LONGEST_DELAY_S, WORTH_SAYING, worst_moment_s
from app.ui.debrief.blocks import Figure, Figures, Paragraph, ReportBlock, Row, ScoreBox, Text, heading, show
from app.ui.debrief.result import result_blocks
from app.ui.debrief.timeline import CaseTimeline, shown_span
from app.wording.episodes import STAGES
from app.wording.figures import NOT_MEASURED, clock_text, duration_text
from devices.events import Mode
from devices.hints import without_hint
from dsp.signals import Channel

MOST_EPISODES = 8
MOST_RISES = 4


def first_page(debrief: Debrief) -> Iterator[ReportBlock]:
    yield from _title(debrief)
    if debrief.grading:
        yield from result_blocks(debrief, debrief.grading)
    else:
        yield from _findings(debrief)
    if debrief.facts.get("quiz"):
        return
    yield heading("What happened")
    yield CaseTimeline(debrief)
    if not debrief.is_drill:
        yield from _episodes(debrief)
    if debrief.course.arrests:
        yield heading("Against the targets")
        figures = [*_timing(debrief), *_technique(debrief), *_breathing(debrief)]
        yield from (
            Figures(figures[first : first + Figures.ACROSS]) for first in range(0, len(figures), Figures.ACROSS)
        )
    yield from map(Paragraph, _caveats(debrief))
    yield from (Paragraph(f"This file: {without_hint(remark)}.", urgent=True) for remark in debrief.remarks)


def _title(debrief: Debrief) -> Iterator[ReportBlock]:
    facts = debrief.facts
    yield Text(str(facts.get("drill") or facts.get("source") or debrief.case.path.name), 26, bold=True)
    if who := facts.get("trainee") or (f"Simulated rescuer: {facts['stand_in']}" if facts.get("stand_in") else ""):
        yield Text(str(who), 18, bold=True)
    details = (
        str(facts.get("started", ""))[:16].replace("T", " "),
        f"lasted {clock_text(debrief.case.duration_s)}",
        f"{debrief.performance.guideline.title} targets",
        algorithm_named(facts.get("algorithm")).title if debrief.is_drill and debrief.log.mode is not Mode.NONE else "",
        "rate only" if Channel.KEY in debrief.case.recording.rates_hz else "",
        "exam" if facts.get("exam") else "",
        "times count from the recording's start" if "started" not in facts else "",
    )
    yield Text("  ·  ".join(filter(None, details)))


def _findings(debrief: Debrief) -> Iterator[ReportBlock]:
    """The box with a real case's findings.

    A real case gets no score: one number would say too little of it, and be taken too seriously.
    """
    lines = [f"{number}. {finding.text}" for number, finding in enumerate(debrief.findings, 1)]
    title = "Findings, the most harmful first" if lines else "No findings"
    yield ScoreBox("", -1, lines or [_why_no_findings(debrief)], title, [one.moment_s for one in debrief.findings])


def _why_no_findings(debrief: Debrief) -> str:
    if not debrief.course.arrests:
        return "No arrest was found in this recording, so nothing is judged."
    if not debrief.has_sensor:
        return "There was no compression sensor, so CPR could not be judged."
    if len(debrief.performance.compressions) < FEWEST_COMPRESSIONS:
        return "Too little CPR was recorded to judge."
    return "Nothing that was measured was far from its target."


def _episodes(debrief: Debrief) -> Iterator[ReportBlock]:
    episodes = debrief.course.episodes[1:]
    widths = (1, 1, 1.4, 6)
    if episodes:
        yield Row(("From", "Episode", "Lasted", "How it is known"), widths)
    for span, stage, why in episodes[:MOST_EPISODES]:
        lasted = duration_text(min(span.stop_s, debrief.case.duration_s) - span.start_s)
        cells = (clock_text(span.start_s), STAGES[stage], "" if stage is Stage.END else lasted)
        yield Row((*cells, f"Proposed: {why}" if why else "Set by the reviewer"), widths, span.start_s)
    if len(episodes) > MOST_EPISODES:
        yield Paragraph(f"The timeline shows {len(episodes) - MOST_EPISODES} more.")


def _timing(debrief: Debrief) -> Iterator[Figure]:
    performance = debrief.performance
    guideline = performance.guideline
    limit = f"under {guideline.longest_pause_s:g} s"
    if debrief.has_sensor:
        yield _first_compression(debrief, limit)
    yield _first_shock(debrief)
    if not (debrief.has_sensor and performance.compressions):
        return
    fraction = performance.figures["compression_fraction"]
    longest = max(performance.pauses, key=lambda pause: pause.length_s, default=None)
    moment_s = longest.start_s if longest else performance.times_s[0]
    is_met = round(fraction, 2) >= guideline.least_fraction if math.isfinite(fraction) else None
    note = "from each first compression on" if len(debrief.course.arrests) > 1 else "from the first compression on"
    if (delays_s := sum(delay.length_s for delay in debrief.course.delays)) > LONGEST_DELAY_S:
        note = f"less the {duration_text(delays_s)} before CPR"
    yield Figure(
        "Compression fraction",
        show(fraction, "{:.0%}"),
        note,
        moment_s,
        f"{guideline.least_fraction:.0%} or more",
        is_met,
    )
    for_breaths = sum(pause.kind is PauseKind.BREATHS for pause in debrief.course.pauses)
    note = ""
    if (count := len(performance.pauses)) > 1:
        note = f"of {count} pauses, {for_breaths} for breaths" if for_breaths else f"of {count} pauses"
    is_met = longest is None or longest.length_s <= guideline.longest_pause_s
    yield Figure("Longest pause", duration_text(longest.length_s) if longest else "none", note, moment_s, limit, is_met)


def _first_compression(debrief: Debrief, target: str) -> Figure:
    title = "First compression"
    onset_s = debrief.performance.onset_s
    after_s = debrief.arrest_figures["onset_to_compression_s"]
    if not debrief.performance.compressions:
        return Figure(title, "none found", "", onset_s, target, False)
    if math.isnan(after_s):
        return Figure(title, NOT_MEASURED, "the arrest's onset was not seen", onset_s, target)
    watched_s = sum(Span(onset_s, onset_s + after_s).shared_s(delay) for delay in debrief.course.delays)
    is_met = after_s <= debrief.performance.guideline.longest_pause_s if watched_s > after_s / 2 else None
    return Figure(title, duration_text(after_s), "after the arrest began", onset_s + after_s, target, is_met)


def _first_shock(debrief: Debrief) -> Figure:
    """The tile for the time to the first shock.

    It counts from the onset of a shockable rhythm, which may be long after that of the arrest.
    """
    title = "First shock"
    if not debrief.knows_shocks:
        return Figure(title, "not known", "this file logs no shocks")
    if not debrief.shock_waits:
        shocks = debrief.course.shocks
        given = f"{len(shocks)} given" if shocks else "none given"
        return Figure(title, given, "no VF or VT was read in arrest", shocks[0].time_s if shocks else None)
    first = next((wait for wait in debrief.shock_waits if wait.was_shocked), None)
    wait = first or max(debrief.shock_waits, key=lambda wait: wait.span.length_s)
    at_onset = wait.is_at_onset
    limit_s = FIRST_SHOCK_S if at_onset and debrief.is_drill else wait.limit_s  # a drill's pads are on already
    target = f"within {duration_text(limit_s)}" if at_onset else "at the next rhythm check"
    is_met = wait.span.length_s <= limit_s
    if first is None:
        note = f"in {duration_text(wait.span.length_s)} of VF or VT"
        return Figure(title, "none given", note, wait.span.start_s, target, None if is_met else False)
    note = f"after VF or VT began; {len(debrief.course.shocks)} in all"
    return Figure(title, duration_text(wait.span.length_s), note, wait.span.stop_s, target, is_met)


def _technique(debrief: Debrief) -> Iterator[Figure]:
    performance = debrief.performance
    figures = performance.figures
    depth = performance.guideline.depth_mm
    rate = performance.guideline.rate_per_min
    times_s, depths_mm, rates_per_min, leanings_mm, _ = performance.by_person
    has_machine = len(performance.by_machine.times_s) > 0
    if debrief.has_sensor and len(times_s):
        depth_figure = _against_target(
            Figure("Depth by hand" if has_machine else "Depth", show(figures["mean_depth_mm"], "{:.0f} mm")),
            figures["depth_in_target"],
            worst_moment_s(times_s, abs(depths_mm - depth.middle)),
            f"{depth.low:g}–{depth.high:g} mm",
        )
        mount = debrief.case.recording.mount
        yield depth_figure._replace(note=f"a rough guide, from a {mount}") if mount else depth_figure
        yield _against_target(
            Figure("Rate by hand" if has_machine else "Rate", show(figures["mean_rate_per_min"], "{:.0f} a minute")),
            figures["rate_in_target"],
            worst_moment_s(times_s, abs(rates_per_min - rate.middle)),
            f"{rate.low:g}–{rate.high:g} a minute",
        )
    if math.isfinite(share := figures["full_recoil"]):
        note = f"mean leaning {figures['mean_leaning_mm']:.0f} mm"
        moment_s = worst_moment_s(times_s, leanings_mm)
        yield Figure("Full recoil", f"{share:.0%}", note, moment_s, "every compression", share > 1 - WORTH_SAYING)
    if has_machine:
        machine = performance.by_machine
        sets = [one.span for one in debrief.course.sets if one.by_machine]
        when = f"{clock_text(sets[0].start_s)}–{clock_text(sets[-1].stop_s)}"
        yield Figure("Machine", f"{mean_rate_per_min(machine):.0f} a minute", f"{when}; not judged", sets[0].start_s)


def _against_target(figure: Figure, share: float, worst_s: float, target: str) -> Figure:
    """Adds to a mean its target, the share of compressions that were in it, and the worst moment."""
    return figure._replace(
        note=show(share, "{:.0%} in target", ""),
        moment_s=worst_s if math.isfinite(worst_s) else None,
        target=target,
        is_met=share > 1 - WORTH_SAYING if math.isfinite(share) else None,
    )


def _breathing(debrief: Debrief) -> Iterator[Figure]:
    figures = debrief.arrest_figures
    if math.isfinite(figures["etco2_mmhg"]):
        yield Figure(
            "EtCO₂",
            f"{figures['etco2_mmhg']:.0f} mmHg",
            "the median in arrest",
            None,
            f"{POOR_ETCO2_MMHG:g} or more",
            figures["etco2_mmhg"] >= POOR_ETCO2_MMHG,
        )
    if math.isfinite(figures["breaths_per_min"]):
        too_fast_s = figures["over_ventilated_s"]
        note = f"too fast for {duration_text(too_fast_s)}" if too_fast_s else "in arrest"
        target = f"never over {debrief.performance.guideline.most_breaths_per_min:g}"
        none_s = sum(span.length_s for span in without_breaths(debrief.course.breaths, debrief.course.arrests))
        if none_s > too_fast_s:
            note = f"none seen for {duration_text(none_s)}"
        is_met = not (too_fast_s or none_s)
        yield Figure("Mean breaths", f"{figures['breaths_per_min']:.0f} a minute", note, None, target, is_met)


def _caveats(debrief: Debrief) -> Iterator[str]:
    course = debrief.course
    if found := rises(course.seen.etco2, course.arrests):
        listed = found[:MOST_RISES]
        told = (f"from {one.from_mmhg:.0f} to {one.to_mmhg:.0f} mmHg at {clock_text(one.time_s)}" for one in listed)
        yield f"EtCO₂ rose {', and '.join(told)}. Such a rise suggests that circulation has returned."
    if any(mark.why for mark in course.marks):
        yield "Episodes are proposed from signals, which cannot prove a pulse. Check them against the team's record."
    if course.arrests and not debrief.is_drill:
        is_cut = shown_span(debrief).length_s < debrief.case.duration_s
        yield "Only the time in arrest is judged." + (
            " The timeline leaves out the time far from it." if is_cut else ""
        )
    if Channel.CO2 in debrief.case.recording.rates_hz and not course.seen.etco2:
        yield "The CO₂ channel shows no breath, so there is no EtCO₂. It must be a capnogram, and not a trend."
    if mount := debrief.case.recording.mount:
        yield f"Depth comes from a {mount}, which does not move quite as the chest does. It is only a rough guide."
        yield "Leaning was not measured, and a mattress's give counts as depth."
    if not debrief.has_sensor:
        yield "There was no compression sensor, so CPR was not measured."
    elif debrief.sensor_was_lost:
        lost = duration_text(sum(span.length_s for span in course.without_sensor))
        yield f"The compression sensor was lost for {lost}. That time is not judged."
    if debrief.has_sensor and course.jolts:
        yield (
            "One lone jolt was not counted as CPR."
            if course.jolts == 1
            else f"{course.jolts} lone jolts were not counted as CPR."
        )
