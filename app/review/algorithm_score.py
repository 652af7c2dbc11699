"""The parts of a drill's score that are for following the algorithm.

Each is marked by its worst moment, and is there whether or not the patient's luck called for it. So neither luck, nor a
drill made longer by poor play, can raise a score.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.conditions import Conditions
from app.resuscitation.pauses import is_before_breaths, is_look
from app.resuscitation.retrospect import Retrospect
from app.review.continuity import excuses_in
from app.review.drill_log import DrillLog
from app.review.drug_score import drug_slips
from app.review.marking import ALLOWANCES, MARKS, RAMPS, Part, Slip, Topic, worst_of
from app.review.waits import ShockWait
from app.wording.figures import count_text, duration_text
from app.wording.lessons import Lesson
from app.wording.situation import cause_title
from devices.events import ADVANCED, Action, Mode, ShockOutcome

FIRST_SHOCK_S = RAMPS["first_shock_s"].free
CYCLE_LEEWAY_S = RAMPS["short_cycle_s"].free
ONE_CHECK_S = ALLOWANCES["one_check_s"]
AED_TAKES_S = ALLOWANCES["aed_takes_s"]
BREATHS_TAKE_S = ALLOWANCES["breaths_take_s"]
TO_STOP_S = ALLOWANCES["to_stop_s"]
WITH_ONSET_S = 1.0  # VF that begins this soon after the call for CPR is the arrest's first rhythm


def algorithm_parts(
    log: DrillLog, course: Retrospect, pushes_s: Sequence[float], facts: Mapping[str, Any], has_breaths: bool
) -> list[Part]:
    conditions = Conditions.from_facts(facts, course.guideline.group)
    parts = [worst_of(Topic.STOPPING, _stopping(log, pushes_s))]
    if log.mode is not Mode.MANUAL and (beyond := [deed for deed in log.deeds if deed.action in ADVANCED]):
        parts.append(worst_of(Topic.DRUGS, [Slip(0.0, beyond[0].time_s, Lesson.BEYOND_BASIC.words())]))
    if log.mode is Mode.NONE or not log.arrests:
        return parts
    shocks = [*_late_shocks(log, conditions), *_needless_shocks(log, conditions), *_energies(log, conditions)]
    parts += [
        worst_of(Topic.SHOCKS, shocks),
        worst_of(Topic.SHOCK_PAUSES, _shock_pauses(log, course, conditions, has_breaths)),
        worst_of(Topic.CYCLES, _cycles(log, course, conditions)),
    ]
    if log.mode is Mode.MANUAL and conditions.judges_drugs:
        parts.append(worst_of(Topic.DRUGS, drug_slips(log, conditions)))
    if conditions.cause and not conditions.treats_cause:
        parts.append(worst_of(Topic.CAUSE, _cause(log, conditions.cause, Action.CAUSE in conditions.required)))
    return parts


def true_shock_waits(log: DrillLog, conditions: Conditions) -> list[ShockWait]:
    """Each wait of a shockable rhythm for a shock that was wanted. VF that comes in mid-cycle waits for the check."""
    first_limit_s = FIRST_SHOCK_S + (ALLOWANCES["pads_take_s"] if Action.PADS in conditions.required else 0)
    if conditions.has_first_steps and not log.done(Action.AWAY):
        first_limit_s += ALLOWANCES["first_steps_s"]
    waits = []
    shocks_s = log.shocks_in(log.whole)
    for wait in (wait for spell in log.shockable_spells for wait in log.waits_in(spell)):
        onset_s = log.wanted.since_s(wait.start_s)
        is_first = onset_s is not None and wait.start_s - max(onset_s, log.defibrillator_s) < WITH_ONSET_S
        limit_s = first_limit_s if is_first else CYCLE_S + RAMPS["later_shock_s"].free
        if sum(time_s <= wait.start_s for time_s in shocks_s) < conditions.most_shocks:
            was_shocked = any(abs(time_s - wait.stop_s) < WITH_ONSET_S for time_s in shocks_s)
            waits.append(ShockWait(wait, limit_s, was_shocked, is_first))
    return waits


def shock_wait_mark(wait: ShockWait) -> float:
    """The mark for a wait, by the whole seconds that a report shows."""
    ramp = RAMPS["first_shock_s" if wait.is_at_onset else "later_shock_s"]
    return ramp._replace(free=wait.limit_s).mark(round(wait.span.length_s))


def _stopping(log: DrillLog, pushes_s: Sequence[float]) -> Iterator[Slip]:
    for start_s, stop_s in (part for rest in log.wanted.outside(log.whole) for part in log.pulseless.outside(rest)):
        from_s = start_s + TO_STOP_S if start_s else 0.0
        needless_s = [time_s for time_s in pushes_s if from_s <= time_s < stop_s]
        if (mark := RAMPS["needless_compressions"].mark(len(needless_s))) < 1:
            yield Slip(mark, needless_s[0], Lesson.NOT_STOPPED.words(count=len(needless_s)))


def _late_shocks(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    for wait in true_shock_waits(log, conditions):
        lesson = Lesson.LATE_FIRST_SHOCK if wait.is_at_onset else Lesson.LATE_SHOCK
        yield Slip(shock_wait_mark(wait), wait.span.start_s, lesson.words(waited=duration_text(wait.span.length_s)))


def _needless_shocks(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    for number, shock in enumerate(log.shocks):
        if shock.text == ShockOutcome.NOT_INDICATED:
            yield Slip(0.0, shock.time_s, Lesson.NEEDLESS_SHOCK.words())
        elif number >= conditions.most_shocks and log.mode is Mode.MANUAL:
            algorithm = conditions.algorithm
            advice = Lesson.COLD_SHOCK.words(cold_c=algorithm.cold_below_c, shocks=count_text(algorithm.cold_shocks))
            yield Slip(MARKS["cold_shock"], shock.time_s, advice)


def _energies(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    for number, shock in enumerate(log.shocks if log.mode is Mode.MANUAL else ()):
        aim = conditions.algorithm.energy_j(number, conditions.weight_kg)
        if (energy_j := log.energy_j(shock.time_s)) < aim.low or energy_j > aim.high:
            mark = RAMPS["energy_doublings"].mark(math.log2(max(aim.low / energy_j, energy_j / aim.high)))
            yield Slip(mark, shock.time_s, Lesson.WRONG_ENERGY.words(aim=aim, number=number + 1, given_j=energy_j))


def _shock_pauses(log: DrillLog, course: Retrospect, conditions: Conditions, has_breaths: bool) -> Iterator[Slip]:
    before = {one.span.stop_s: one.compressions for one in course.sets}
    stacks = excuses_in(log, conditions, 0).stacks
    limit_s = conditions.algorithm.round_a_shock_s + (AED_TAKES_S if log.mode is Mode.AED else 0)
    for shock in log.shocks:
        waits = [*(pause.span for pause in course.pauses), *course.delays]
        for wait in (wait for wait in waits if wait.holds(shock.time_s)):
            # A shock before any CPR has cost no compressions before it.
            is_first = wait in course.delays
            judged = wait._replace(start_s=shock.time_s) if is_first else wait
            length_s = judged.length_s - sum(map(judged.shared_s, stacks))
            is_after_set = has_breaths and is_before_breaths(before.get(wait.start_s, 0))
            allowed_s = limit_s + (BREATHS_TAKE_S if is_after_set else 0)
            advice = Lesson.LONG_SHOCK_PAUSE.words(paused_s=length_s, limit_s=limit_s)
            yield Slip(RAMPS["shock_pause_s"].mark(length_s - allowed_s), wait.start_s, advice)


def _cycles(log: DrillLog, course: Retrospect, conditions: Conditions) -> Iterator[Slip]:
    asked = (*log.done(Action.PULSE_CHECK), *log.done(Action.ADVISE_NONE))
    checks_s = sorted([*(shock.time_s for shock in log.shocks), *(deed.time_s for deed in asked)])
    before = {one.span.stop_s: one.compressions for one in course.sets}
    looks_s = [span.start_s for span, _ in course.pauses if is_look(span.length_s, before.get(span.start_s, 0))]
    stacks = excuses_in(log, conditions, 0).stacks
    checks_s = [time_s for time_s in checks_s if not any(one.start_s <= time_s < one.stop_s for one in stacks)]
    for whole in (arrest for arrest in course.arrests if arrest.stop_s > log.defibrillator_s):
        arrest = whole._replace(start_s=max(whole.start_s, log.defibrillator_s))  # no rhythm can be checked before
        # The check that confirms the arrest begins no cycle.
        own_s = [time_s for time_s in checks_s if arrest.holds(time_s)]
        shocks_s = [shock.time_s for shock in log.shocks]
        begun_s = [time_s for time_s in own_s if time_s in shocks_s or time_s - arrest.start_s > ONE_CHECK_S]
        for start_s, stop_s in pairwise(begun_s):
            is_one_check = stop_s - start_s < ONE_CHECK_S and start_s not in shocks_s
            if not is_one_check and log.pulseless.holds_at(stop_s) and stop_s - start_s < CYCLE_S - CYCLE_LEEWAY_S:
                advice = Lesson.SHORT_CYCLE.words(lasted=duration_text(stop_s - start_s))
                yield Slip(RAMPS["short_cycle_s"].mark(CYCLE_S - (stop_s - start_s)), stop_s, advice)
        times_s = sorted([arrest.start_s, *own_s, *filter(arrest.holds, looks_s), arrest.stop_s])
        for start_s, stop_s in pairwise(times_s):
            advice = Lesson.LONG_CYCLE.words(lasted=duration_text(stop_s - start_s))
            yield Slip(RAMPS["long_cycle_s"].mark(stop_s - start_s - CYCLE_S), start_s + CYCLE_S, advice)


def _cause(log: DrillLog, cause: str, is_required: bool) -> Iterator[Slip]:
    named = log.done(Action.CAUSE)
    title = cause_title(cause)
    if not is_required and cause not in [deed.detail for deed in named]:  # else it is a missed step
        yield Slip(MARKS["cause_not_named"], math.nan, Lesson.CAUSE_NOT_NAMED.words(cause=title))
    wrong = [deed for deed in named if deed.detail != cause]
    if (mark := RAMPS["wrong_causes"].mark(len(wrong))) < 1:
        yield Slip(mark, wrong[-1].time_s, Lesson.CAUSE_GUESSED.words(cause=title))
