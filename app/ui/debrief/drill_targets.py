"""A drill's tiles for its timing and its breaths. Each is made from the figures that were marked."""

import math
from collections.abc import Iterator

from app.resuscitation.breaths import IN_A_PAUSE, Known
from app.resuscitation.guidelines import RATIOS
from app.resuscitation.pauses import PauseKind
from app.review.algorithm_score import shock_wait_mark
from app.review.breath_score import breath_part
from app.review.continuity import Wait, continuity_of, excuses_in
from app.review.debrief import Debrief
from app.review.marking import FULL
from app.review.scoring import fraction_mark, wait_mark
from app.ui.debrief.blocks import Figure
from app.wording.figures import NOT_MEASURED, duration_text
from app.wording.units import co2_unit
from devices.events import Action, Mode

SOURCES = {Known.MEASURED: "by a flow sensor", Known.ENTERED: "as counted", Known.NOT: ""}


def drill_timing(debrief: Debrief) -> Iterator[Figure]:
    excuses = excuses_in(debrief.log, debrief.conditions, RATIOS[debrief.ratio])
    first, pause, least = continuity_of(debrief.course, excuses)
    yield _first_compression(debrief, first)
    if debrief.log.mode is not Mode.NONE:
        yield _first_shock(debrief)
    fraction = debrief.performance.figures["compression_fraction"]
    if not (debrief.performance.compressions and math.isfinite(fraction)):
        return
    usual = debrief.performance.guideline.least_fraction
    yield Figure(
        "Compression fraction",
        f"{fraction:.0%}",
        "its target allows for needed pauses" if least < usual else "from the first compression on",
        pause.span.start_s,
        f"{least:.0%} or more",
        fraction_mark(fraction, least) >= FULL,
    )
    is_cut = any(kind is PauseKind.SHOCK for _, kind in debrief.course.pauses)
    yield Figure(
        "Longest pause",
        f"{pause.span.length_s:.1f} s" if pause.span.length_s else "none",
        "either side of a shock counts apart" if is_cut else "",
        pause.span.start_s,
        f"{pause.limit_s:g} s at most",
        wait_mark(pause) >= FULL,
    )


def drill_breathing(debrief: Debrief) -> Iterator[Figure]:
    if math.isfinite(etco2_mmhg := debrief.arrest_figures["etco2_mmhg"]):
        yield Figure("EtCO₂", co2_unit().text(etco2_mmhg), "the virtual patient's median")
    given = debrief.given_breaths
    has_airway = bool(debrief.log.done(Action.AIRWAY))
    part = breath_part(given, debrief.course, debrief.conditions)
    if part is None:
        if has_airway or RATIOS[debrief.ratio]:
            is_counted = debrief.breaths_known is not Known.NOT
            yield Figure(
                "Breaths", NOT_MEASURED, "too few to judge" if is_counted else "nothing sensed or counted them"
            )
        return
    note = SOURCES[debrief.breaths_known]
    if math.isfinite(given.volume_ml):
        note = f"{given.volume_ml:.0f} ml, {note}"
    if given.through_airway:
        aim = debrief.conditions.breath_aims.per_min
        value = f"{given.per_min:.0f} a minute"
        target = f"{IN_A_PAUSE} a pause, then " * bool(given.in_pauses) + f"{aim.low:g}–{aim.high:g}"
    else:
        right = sum(count == IN_A_PAUSE for _, count in given.in_pauses)
        value = f"{right} of {len(given.in_pauses)} pauses"
        target = f"{IN_A_PAUSE} in every pause"
    moment_s = part.moment_s if part.is_missed else None
    yield Figure("Breaths", value, note, moment_s, target, not part.is_missed)


def _first_compression(debrief: Debrief, first: Wait) -> Figure:
    title = "First compression"
    target = f"within {first.limit_s:.0f} s"
    onset_s = debrief.performance.onset_s
    if not debrief.performance.compressions:
        return Figure(title, "none found", "", onset_s, target, False)
    if wait_mark(first) < FULL:
        return Figure(title, f"{first.span.length_s:.1f} s", "of waiting", first.span.stop_s, target, False)
    after_s = debrief.arrest_figures["onset_to_compression_s"]
    if round(after_s) > first.limit_s:
        why = "a shock came first" if debrief.log.shocks else "not all of it was seen"
        return Figure(title, duration_text(after_s), f"{why}; not judged", onset_s + after_s)
    had_pulse = (picture := debrief.log.picture_at(onset_s + after_s)) and picture.has_pulse
    since = "after CPR fell due" if had_pulse else "after the arrest began"
    return Figure(title, duration_text(after_s), since, onset_s + after_s, target, True)


def _first_shock(debrief: Debrief) -> Figure:
    title = "First shock"
    shocks = debrief.log.shocks
    if not debrief.shock_waits:
        return Figure(title, f"{len(shocks)} given" if shocks else "none given", "none was called for")
    wait = next((wait for wait in debrief.shock_waits if wait.was_shocked), debrief.shock_waits[0])
    target = f"within {duration_text(wait.limit_s)}" if wait.is_at_onset else "at the next rhythm check"
    is_met = shock_wait_mark(wait) >= FULL
    if not wait.was_shocked:
        note = f"in {duration_text(wait.span.length_s)} of VF or VT"
        return Figure(title, "none given", note, wait.span.start_s, target, None if is_met else False)
    since = "the defibrillator came" if wait.span.start_s == debrief.log.defibrillator_s > 0 else "VF or VT began"
    return Figure(title, duration_text(wait.span.length_s), f"after {since}", wait.span.stop_s, target, is_met)
