"""What went wrong in a real case, in order of harm.

To order them, each finding is weighed in seconds without blood flow. The weights are our own judgement.
"""

import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from app.resuscitation.episodes import Stage
from app.resuscitation.guidelines import Target
from app.resuscitation.proposal import LEFT_SHOCKABLE_S
from app.resuscitation.readings import shockable_spells, spells_of
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.shocks import Effect, ShockReview
from app.resuscitation.spans import Span
from app.resuscitation.tally import mean_of, shares_off
from app.resuscitation.ventilation import mean_rate_per_min, over_ventilation, without_breaths
from app.review.performance import CprPerformance
from app.review.waits import IN_A_CYCLE_S, ShockWait
from app.wording.figures import duration_text
from devices.recording import Mount
from dsp.rhythm.terms import Rhythm
from dsp.signals import Samples

MOST_FINDINGS = 3
LONGEST_DELAY_S = 20.0  # to see an arrest, and perhaps to shock it first
WORTH_SAYING = 0.2  # of the compressions
FEWEST_COMPRESSIONS = 30

# For each second of it
UNSHOCKED = 0.4
TOO_SHALLOW = 0.4
NOT_VENTILATED = 0.15
OVER_VENTILATED = 0.15
WRONG_RATE = 0.15
LEANING = 0.15
TOO_DEEP = 0.05

NEEDLESS_SHOCK_S = 30.0


class Finding(NamedTuple):
    """One thing to do better, and the moment that shows it."""

    moment_s: float
    text: str
    harm_s: float = 0.0


def findings_of(
    performance: CprPerformance,
    waits: Sequence[ShockWait],
    has_sensor: bool,
    mount: Mount | None = None,
    shocks: Sequence[ShockReview] = (),
) -> list[Finding]:
    """The worst few. `waits` is empty if the file does not say which shocks were given."""
    course = performance.course
    found = [*_late_shocks(waits), *_needless_shocks(shocks), *_over_ventilation(course), *_no_ventilation(course)]
    if has_sensor:
        found += [
            *_late_start(course),
            *_left_shockable(course),
            *_pauses(performance),
            *_technique(performance, mount),
        ]
    return sorted(found, key=lambda finding: -finding.harm_s)[:MOST_FINDINGS]


def _longest(spans: Sequence[Span]) -> Span:
    return max(spans, key=lambda span: span.length_s)


def _late_start(course: Retrospect) -> Iterator[Finding]:
    if late := [delay for delay in course.delays if delay.length_s > LONGEST_DELAY_S]:
        worst = _longest(late)
        in_vt_s = sum(map(worst.shared_s, spells_of(Rhythm.VT, course.seen.stretches)))
        start = "If the VT was pulseless, start" if in_vt_s > worst.length_s / 2 else "Start"
        text = f"No CPR for {duration_text(worst.length_s)} after the arrest began. {start} compressions at once."
        yield Finding(worst.start_s, text, sum(delay.length_s for delay in late))


def _left_shockable(course: Retrospect) -> Iterator[Finding]:
    """An end that a reviewer has set is taken for the team's decision."""
    span, stage, is_proposed = course.episodes[-1]
    left_s = sum(map(span.shared_s, shockable_spells(course.seen.stretches)))
    if stage is Stage.END and is_proposed and left_s >= LEFT_SHOCKABLE_S:
        text = f"CPR stopped in a shockable rhythm, which went on for {duration_text(left_s)}."
        harm_s = UNSHOCKED * min(left_s, IN_A_CYCLE_S)  # how long the monitor stayed on adds nothing
        yield Finding(span.start_s, f"{text} Unless the attempt was called off, go on and shock.", harm_s)


def _needless_shocks(shocks: Sequence[ShockReview]) -> Iterator[Finding]:
    if needless := [shock for shock in shocks if shock.effect is Effect.NOT_SHOCKABLE]:
        given = f"{len(needless)} shocks were" if needless[1:] else "A shock was"
        text = f"{given} given to a rhythm that was read as not shockable. Look at its strip."
        yield Finding(needless[0].event.time_s, text, NEEDLESS_SHOCK_S * len(needless))


def _late_shocks(waits: Sequence[ShockWait]) -> Iterator[Finding]:
    if late := [wait for wait in waits if wait.span.length_s > wait.limit_s]:
        worst = max(late, key=lambda wait: wait.span.length_s)
        how_long = duration_text(worst.span.length_s)
        text = (
            f"A shockable rhythm waited {how_long} for a shock."
            if worst.was_shocked
            else f"A shockable rhythm went on for {how_long} with no shock."
        )
        more = f" In all, {len(late)} waits were too long." if late[1:] else ""
        harm_s = UNSHOCKED * sum(wait.span.length_s - wait.limit_s for wait in late)
        yield Finding(worst.span.start_s, f"{text}{more} Shock at once, and then every two minutes.", harm_s)


def _pauses(performance: CprPerformance) -> Iterator[Finding]:
    limit_s = performance.guideline.longest_pause_s
    least = performance.guideline.least_fraction
    fraction = performance.figures["compression_fraction"]
    if long := [pause for pause in performance.pauses if pause.length_s > limit_s]:
        worst = _longest(long)
        more = f" In all, {len(long)} pauses were too long." if long[1:] else ""
        text = f"Compressions stopped for {duration_text(worst.length_s)}.{more} Keep each under {limit_s:g} s."
        yield Finding(worst.start_s, text, sum(pause.length_s for pause in long))
    short_s = sum(pause.length_s for pause in performance.pauses if pause not in long)
    if round(fraction, 2) < least and short_s > sum(pause.length_s for pause in long):
        text = f"Compressions were given for only {fraction:.0%} of the time. Pause less, and aim for {least:.0%}."
        yield Finding(performance.pauses[0].start_s, text, short_s * (least - fraction) / (1 - fraction))


def _over_ventilation(course: Retrospect) -> Iterator[Finding]:
    if spans := over_ventilation(course.breaths, course.arrests, course.guideline.most_breaths_per_min):
        worst = _longest(spans)
        rate_per_min = mean_rate_per_min(course.breaths, [worst])
        how_long = duration_text(worst.length_s)
        text = f"Over-ventilation: {rate_per_min:.0f} breaths a minute for {how_long}. Give them more slowly."
        yield Finding(worst.start_s, text, OVER_VENTILATED * sum(span.length_s for span in spans))


def _no_ventilation(course: Retrospect) -> Iterator[Finding]:
    if spans := without_breaths(course.breaths, course.arrests):
        worst = _longest(spans)
        text = f"The capnogram showed no breath for {duration_text(worst.length_s)}. Check the airway and the sensor."
        yield Finding(worst.start_s, text, NOT_VENTILATED * sum(span.length_s for span in spans))


def _technique(performance: CprPerformance, mount: Mount | None) -> Iterator[Finding]:
    strokes = performance.by_person
    guideline = performance.guideline
    if len(strokes.times_s) < FEWEST_COMPRESSIONS:
        return
    worked_s = len(strokes.times_s) * mean_of(60 / strokes.rates_per_min)
    recoil = Target(-math.inf, guideline.most_leaning_mm)
    for values, target, unit, faults in (
        (strokes.depths_mm, guideline.depth_mm, "mm", (("were too shallow", TOO_SHALLOW), ("were too deep", TOO_DEEP))),
        (
            strokes.rates_per_min,
            guideline.rate_per_min,
            "a minute",
            (("were too slow", WRONG_RATE), ("were too fast", WRONG_RATE)),
        ),
        (strokes.leanings_mm, recoil, "mm", (("", 0.0), ("had leaning", LEANING))),
    ):
        for sign, share, (fault, weight) in zip((-1, 1), shares_off(values, target), faults, strict=True):
            if share >= WORTH_SAYING:
                usual = statistics.median(value for value in values.tolist() if math.isfinite(value))
                aim = "Release fully." if target is recoil else f"Aim for {target.low:g}–{target.high:g}."
                doubt = f", though a {mount} gives only a rough guide" if mount and values is strokes.depths_mm else ""
                if weight == TOO_DEEP and not doubt:
                    doubt = ", though a mattress can add to that"
                text = (
                    f"{share:.0%} of the manual compressions {fault}; the median was {usual:.0f} {unit}{doubt}. {aim}"
                )
                yield Finding(worst_moment_s(strokes.times_s, sign * values), text, weight * share * worked_s)


def worst_moment_s(times_s: Samples, errors: Samples) -> float:
    """The start of the ten compressions in a row with the largest errors. One alone could be the sensor's mistake."""
    known = np.isfinite(errors)
    if not known.any():
        return math.nan
    tens = sliding_window_view(errors[known], min(10, int(known.sum())))[::5]
    return float(times_s[known][5 * np.median(tens, axis=1).argmax()])
