"""What went wrong in a real case, in order of harm.

To order them, each finding is weighed in seconds without blood flow. The weights are our own judgement.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from app.resuscitation.episodes import Stage
from app.resuscitation.guidelines import Guideline, Target
from app.resuscitation.proposal import LEFT_SHOCKABLE_S
from app.resuscitation.readings import shockable_spells, spells_of
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.sets import Strokes
from app.resuscitation.shocks import Effect, ShockReview
from app.resuscitation.spans import Span
from app.resuscitation.tally import mean_of, shares_off
from app.resuscitation.ventilation import mean_rate_per_min, over_ventilation, without_breaths
from app.review.performance import CprPerformance
from app.review.waits import IN_A_CYCLE_S, ShockWait
from app.wording.figures import clock_text, duration_text
from app.wording.findings import Found
from app.wording.units import in_chosen_units
from devices.recording import Mount
from dsp.rhythm.terms import Rhythm
from dsp.signals import Samples

MOST_FINDINGS = 3
LONGEST_DELAY_S = 20.0  # to see an arrest, and perhaps to shock it first
WORTH_SAYING = 0.2  # of the compressions
FEWEST_COMPRESSIONS = 30

MOSTLY = (0.1, 0.9)  # the quantiles of the faulty compressions' times that a finding gives
WORST_RUN = 10  # compressions in a row, which show a fault at its worst
WORST_RUN_STEP = 5  # compressions between the starts of the runs that are compared
# The harm of each second of a fault, in seconds without blood flow
UNSHOCKED = 0.4
TOO_SHALLOW = 0.4
NOT_VENTILATED = 0.15
OVER_VENTILATED = 0.15
WRONG_RATE = 0.15
LEANING = 0.15
TOO_DEEP = 0.05
READ_SHALLOW = 0.05  # by a slow or loose sensor, so it may be no fault at all

NEEDLESS_SHOCK_S = 30.0


class Finding(NamedTuple):
    """One thing to do better, and the moment that shows it."""

    moment_s: float
    text: str
    harm_s: float = 0.0
    with_units: str = ""  # the text again, if a figure in it lacks its unit

    @property
    def shown(self) -> str:
        """Its text, in the units that the user has chosen."""
        converted = in_chosen_units(self.with_units or self.text)
        return self.text if converted == self.with_units else converted


class _TechniqueFault(NamedTuple):
    """One way in which compressions can miss a target."""

    values: Samples
    target: Target
    is_too_high: bool
    harm: float
    sentences: Sequence[Found]


def findings_of(
    performance: CprPerformance,
    waits: Sequence[ShockWait],
    has_sensor: bool,
    mount: Mount | None = None,
    shocks: Sequence[ShockReview] = (),
    open_questions: Sequence[Span] = (),
) -> list[Finding]:
    """The few most harmful findings. `waits` is empty if the file does not say which shocks were given.

    Open questions come first, since they may be the case's worst pauses.
    """
    course = performance.course
    found = [*_late_shocks(waits), *_needless_shocks(shocks), *_over_ventilation(course), *_no_ventilation(course)]
    if has_sensor:
        found += [
            *_late_start(course),
            *_left_shockable(course),
            *_pauses(performance, open_questions),
            *_technique(performance, mount),
        ]
    found += _open(open_questions)
    return sorted(found, key=lambda finding: -finding.harm_s)[:MOST_FINDINGS]


def _text(sentences: Sequence[Found], **blanks: object) -> str:
    return " ".join(sentence.words(**blanks) for sentence in sentences)


def _longest(spans: Sequence[Span]) -> Span:
    return max(spans, key=lambda span: span.length_s)


def _open(questions: Sequence[Span]) -> Iterator[Finding]:
    if questions:
        told = " and ".join(
            Found.STRETCH.words(lasted=duration_text(s.length_s), at=clock_text(s.start_s))
            for s in questions[:MOST_FINDINGS]
        )
        yield Finding(questions[0].start_s, Found.OPEN_QUESTION.words(stretches=told), math.inf)


def _late_start(course: Retrospect) -> Iterator[Finding]:
    if late := [delay for delay in course.delays if delay.length_s > LONGEST_DELAY_S]:
        worst = _longest(late)
        in_vt_s = sum(map(worst.shared_s, spells_of(Rhythm.VT, course.seen.stretches)))
        found = Found.LATE_START_IN_VT if in_vt_s > worst.length_s / 2 else Found.LATE_START
        text = found.words(waited=duration_text(worst.length_s))
        yield Finding(worst.start_s, text, sum(delay.length_s for delay in late))


def _left_shockable(course: Retrospect) -> Iterator[Finding]:
    """Finds CPR that stopped in a shockable rhythm. An end that a reviewer has set is the team's decision."""
    span, stage, why = course.episodes[-1]
    is_proposed = bool(why)
    left_s = sum(map(span.shared_s, shockable_spells(course.seen.stretches)))
    if stage is Stage.END and is_proposed and left_s >= LEFT_SHOCKABLE_S:
        harm_s = UNSHOCKED * min(left_s, IN_A_CYCLE_S)  # how long the monitor stayed on adds nothing
        yield Finding(span.start_s, Found.LEFT_SHOCKABLE.words(lasted=duration_text(left_s)), harm_s)


def _needless_shocks(shocks: Sequence[ShockReview]) -> Iterator[Finding]:
    if needless := [shock for shock in shocks if shock.effect is Effect.NOT_SHOCKABLE]:
        text = (Found.NEEDLESS_SHOCKS if len(needless) > 1 else Found.NEEDLESS_SHOCK).words(count=len(needless))
        yield Finding(needless[0].event.time_s, text, NEEDLESS_SHOCK_S * len(needless))


def _late_shocks(waits: Sequence[ShockWait]) -> Iterator[Finding]:
    if late := [wait for wait in waits if wait.span.length_s > wait.limit_s]:
        worst = max(late, key=lambda wait: wait.span.length_s)
        sentences = [Found.LATE_SHOCK if worst.was_shocked else Found.NO_SHOCK]
        sentences += [Found.MORE_WAITS, Found.SHOCK_AT_ONCE] if len(late) > 1 else [Found.SHOCK_AT_ONCE]
        text = _text(sentences, waited=duration_text(worst.span.length_s), count=len(late))
        yield Finding(worst.span.start_s, text, UNSHOCKED * sum(wait.span.length_s - wait.limit_s for wait in late))


def _pauses(performance: CprPerformance, open_questions: Sequence[Span]) -> Iterator[Finding]:
    limit_s = performance.guideline.longest_pause_s
    least = performance.guideline.least_fraction
    fraction = performance.figures["compression_fraction"]
    sure = [pause for pause in performance.pauses if not any(map(pause.shared_s, open_questions))]
    if long := [pause for pause in sure if pause.length_s > limit_s]:
        worst = _longest(long)
        sentences = [Found.LONG_PAUSE, *([Found.MORE_PAUSES] if len(long) > 1 else []), Found.KEEP_PAUSES_SHORT]
        text = _text(sentences, lasted=duration_text(worst.length_s), count=len(long), limit_s=limit_s)
        yield Finding(worst.start_s, text, sum(pause.length_s for pause in long))
    short_s = sum(pause.length_s for pause in sure if pause not in long)
    if not open_questions and round(fraction, 2) < least and short_s > sum(pause.length_s for pause in long):
        text = Found.LOW_FRACTION.words(fraction=fraction, least=least)
        yield Finding(performance.pauses[0].start_s, text, short_s * (least - fraction) / (1 - fraction))


def _over_ventilation(course: Retrospect) -> Iterator[Finding]:
    if spans := over_ventilation(course.breaths, course.arrests, course.guideline.most_breaths_per_min):
        worst = _longest(spans)
        rate_per_min = mean_rate_per_min(course.breaths, [worst])
        text = Found.OVER_VENTILATED.words(rate_per_min=rate_per_min, lasted=duration_text(worst.length_s))
        yield Finding(worst.start_s, text, OVER_VENTILATED * sum(span.length_s for span in spans))


def _no_ventilation(course: Retrospect) -> Iterator[Finding]:
    if spans := without_breaths(course.breaths, course.arrests):
        worst = _longest(spans)
        text = Found.NOT_VENTILATED.words(lasted=duration_text(worst.length_s))
        yield Finding(worst.start_s, text, NOT_VENTILATED * sum(span.length_s for span in spans))


def _technique(performance: CprPerformance, mount: Mount | None) -> Iterator[Finding]:
    strokes = performance.by_person
    guideline = performance.guideline
    if len(strokes.times_s) < FEWEST_COMPRESSIONS:
        return
    worked_s = len(strokes.times_s) * mean_of(60 / strokes.rates_per_min)
    for fault in _faults_of_technique(strokes, guideline, mount, performance.is_depth_rough):
        too_low, too_high = shares_off(fault.values, fault.target)
        share = too_high if fault.is_too_high else too_low
        if share >= WORTH_SAYING:
            values = fault.values.round()
            is_off = values > fault.target.high if fault.is_too_high else values < fault.target.low
            usual = float(np.median(fault.values[is_off]))
            first_s, last_s = np.quantile(strokes.times_s[is_off], MOSTLY).tolist()
            when = Found.MOSTLY_BETWEEN.words(first=clock_text(first_s), last=clock_text(last_s))
            blanks = {"share": share, "usual": usual, "when": when, "mount": mount, "aim": fault.target}
            in_mm = [Found.AIM_MM if one is Found.AIM else one for one in fault.sentences]
            with_units = _text(in_mm, **blanks) if fault.target is guideline.depth_mm else ""
            moment_s = worst_moment_s(strokes.times_s, fault.values if fault.is_too_high else -fault.values)
            yield Finding(moment_s, _text(fault.sentences, **blanks), fault.harm * share * worked_s, with_units)


def _faults_of_technique(
    strokes: Strokes, guideline: Guideline, mount: Mount | None, is_depth_rough: bool
) -> list[_TechniqueFault]:
    depths = (strokes.depths_mm, guideline.depth_mm)
    rates = (strokes.rates_per_min, guideline.rate_per_min)
    leanings = (strokes.leanings_mm, Target(-math.inf, guideline.most_leaning_mm))
    shallow = Found.ROUGHLY_TOO_SHALLOW if mount else Found.TOO_SHALLOW
    deep = Found.ROUGHLY_TOO_DEEP if mount else Found.TOO_DEEP
    if is_depth_rough:
        shallow, deep = Found.READ_SHALLOW, Found.READ_DEEP
    shallow_harm = READ_SHALLOW if is_depth_rough else TOO_SHALLOW
    return [
        _TechniqueFault(*depths, is_too_high=False, harm=shallow_harm, sentences=(shallow, Found.AIM)),
        _TechniqueFault(*depths, is_too_high=True, harm=TOO_DEEP, sentences=(deep, Found.AIM)),
        _TechniqueFault(*rates, is_too_high=False, harm=WRONG_RATE, sentences=(Found.TOO_SLOW, Found.AIM)),
        _TechniqueFault(*rates, is_too_high=True, harm=WRONG_RATE, sentences=(Found.TOO_FAST, Found.AIM)),
        _TechniqueFault(*leanings, is_too_high=True, harm=LEANING, sentences=(Found.LEANING, Found.RELEASE)),
    ]


def worst_moment_s(times_s: Samples, errors: Samples) -> float:
    """The start of the ten compressions in a row with the largest errors. One alone could be the sensor's mistake."""
    known = np.isfinite(errors)
    if not known.any():
        return math.nan
    runs = sliding_window_view(errors[known], min(WORST_RUN, int(known.sum())))[::WORST_RUN_STEP]
    return float(times_s[known][WORST_RUN_STEP * np.median(runs, axis=1).argmax()])
