"""The first page's tiles: the few figures that matter, each against its target."""

import math
from collections.abc import Iterator

from app.resuscitation.guidelines import POOR_ETCO2_MMHG, Target
from app.resuscitation.pauses import PauseKind
from app.resuscitation.spans import Span
from app.resuscitation.tally import mean_rate_per_min
from app.resuscitation.ventilation import without_breaths
from app.review import marking
from app.review.debrief import Debrief
from app.review.findings import LONGEST_DELAY_S, WORTH_SAYING, worst_moment_s
from app.ui.debrief.blocks import Figure, show
from app.ui.debrief.drill_targets import drill_breathing, drill_timing
from app.wording.entries import DETAILS
from app.wording.figures import NOT_MEASURED, clock_text, duration_text
from app.wording.units import co2_unit, depth_unit


def target_figures(debrief: Debrief) -> list[Figure]:
    if debrief.is_drill:
        return [*drill_timing(debrief), *_technique(debrief), *drill_breathing(debrief)]
    return [*_timing(debrief), *_technique(debrief), *_breathing(debrief), *_treatment(debrief)]


def _timing(debrief: Debrief) -> Iterator[Figure]:
    performance = debrief.performance
    guideline = performance.guideline
    limit = f"under {guideline.longest_pause_s:g} s"
    if debrief.knows_cpr:
        yield _first_compression(debrief, limit)
    yield _first_shock(debrief)
    if not (debrief.knows_cpr and _has_cpr(debrief)):
        return
    fraction = performance.figures["compression_fraction"]
    longest = max(performance.pauses, key=lambda pause: pause.length_s, default=None)
    moment_s = longest.start_s if longest else debrief.course.sets[0].span.start_s
    is_met = round(fraction, 2) >= guideline.least_fraction if math.isfinite(fraction) else None
    note = "from each first compression on" if len(debrief.course.arrests) > 1 else "from the first compression on"
    if (delays_s := sum(delay.length_s for delay in debrief.course.delays)) > LONGEST_DELAY_S:
        note = f"less the {duration_text(delays_s)} before CPR"
    if debrief.open_questions:
        note, is_met = "if there was no pulse: see above", None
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
    if longest and any(map(longest.shared_s, debrief.open_questions)):
        note, is_met = "if there was no pulse: see above", None
    yield Figure("Longest pause", duration_text(longest.length_s) if longest else "none", note, moment_s, limit, is_met)


def _has_cpr(debrief: Debrief) -> bool:
    return any(arrest.shared_s(one.span) for arrest in debrief.course.arrests for one in debrief.course.sets)


def _first_compression(debrief: Debrief, target: str) -> Figure:
    title = "First compression"
    onset_s = debrief.performance.onset_s
    after_s = debrief.arrest_figures["onset_to_compression_s"]
    if not _has_cpr(debrief):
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
        proposed = debrief.course.shocks
        note = f"none logged; {len(proposed)} proposed from the ECG" if proposed else "this file logs no shocks"
        return Figure(title, "not known", note, proposed[0].time_s if proposed else None)
    if not debrief.shock_waits:
        shocks = debrief.course.shocks
        given = f"{len(shocks)} given" if shocks else "none given"
        return Figure(title, given, "no VF or VT was read in arrest", shocks[0].time_s if shocks else None)
    first = next((wait for wait in debrief.shock_waits if wait.was_shocked), None)
    wait = first or max(debrief.shock_waits, key=lambda wait: wait.span.length_s)
    at_onset = wait.is_at_onset
    limit_s = wait.limit_s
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
    # A drill's tile is met just where its mark is, and a real case's where it brings no finding.
    least = marking.WORTH_SAYING if debrief.is_drill else 1 - WORTH_SAYING + 1e-9
    unit = depth_unit()
    has_machine = len(performance.by_machine.times_s) > 0
    if debrief.has_sensor and len(times_s):
        mean = unit.text(figures["mean_depth_mm"], depth) if math.isfinite(figures["mean_depth_mm"]) else NOT_MEASURED
        depth_figure = _against_target(
            Figure("Depth by hand" if has_machine else "Depth", mean),
            figures["depth_in_target"],
            worst_moment_s(times_s, abs(depths_mm - depth.middle)),
            unit.range_text(depth),
            least,
        )
        mount = debrief.case.recording.mount
        if performance.is_depth_rough:  # it shows neither that the target was met nor that it was missed
            depth_figure = depth_figure._replace(note="only a rough guide", is_met=None)
        elif mount:
            depth_figure = depth_figure._replace(note=f"a rough guide, from a {mount}")
        yield depth_figure
        yield _against_target(
            Figure("Rate by hand" if has_machine else "Rate", show(figures["mean_rate_per_min"], "{:.0f} a minute")),
            figures["rate_in_target"],
            worst_moment_s(times_s, abs(rates_per_min - rate.middle)),
            f"{rate.low:g}–{rate.high:g} a minute",
            least,
        )
    if math.isfinite(share := figures["full_recoil"]):
        note = f"mean leaning {unit.text(figures['mean_leaning_mm'], Target(0, performance.guideline.most_leaning_mm))}"
        moment_s = worst_moment_s(times_s, leanings_mm)
        yield Figure("Full recoil", f"{share:.0%}", note, moment_s, "every compression", share >= least)
    if has_machine:
        machine = performance.by_machine
        sets = [one.span for one in debrief.course.sets if one.by_machine]
        when = f"{clock_text(sets[0].start_s)}–{clock_text(sets[-1].stop_s)}"
        yield Figure("Machine", f"{mean_rate_per_min(machine):.0f} a minute", f"{when}; not judged", sets[0].start_s)


def _against_target(figure: Figure, share: float, worst_s: float, target: str, least: float) -> Figure:
    """Adds to a mean its target, the share of compressions that were in it, and the worst moment."""
    return figure._replace(
        note=show(share, "{:.0%} in target", ""),
        moment_s=worst_s if math.isfinite(worst_s) else None,
        target=target,
        is_met=share >= least if math.isfinite(share) else None,
    )


def _breathing(debrief: Debrief) -> Iterator[Figure]:
    figures = debrief.arrest_figures
    if math.isfinite(figures["etco2_mmhg"]):
        yield Figure(
            "EtCO₂",
            co2_unit().text(figures["etco2_mmhg"]),
            "the median in arrest",
            None,
            f"{co2_unit().limit(POOR_ETCO2_MMHG)} or more",
            round(figures["etco2_mmhg"]) >= POOR_ETCO2_MMHG,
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


def _treatment(debrief: Debrief) -> Iterator[Figure]:
    summary = debrief.summary()
    if rhythm := summary["first_rhythm"]:
        yield Figure("First rhythm", DETAILS.get(rhythm, rhythm), summary["first_rhythm_source"], summary["onset_s"])
    if (after_s := summary["onset_to_adrenaline_s"]) is not None:
        note = "after the arrest began" if summary["onset_was_seen"] else "after the first sign of arrest"
        yield Figure("First adrenaline", duration_text(after_s), note, summary["onset_s"] + after_s)
