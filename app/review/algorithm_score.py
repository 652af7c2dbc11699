"""The parts of a drill's score that are for following the algorithm.

Each is marked by its worst moment, and is there whether or not the patient's luck called for it. So neither luck, nor a
drill made longer by poor play, can raise a score.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from app.resuscitation.algorithm import CYCLE_S, Algorithm, algorithm_named
from app.resuscitation.guidelines import Target
from app.resuscitation.pauses import is_before_breaths, is_look
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import Span
from app.review.drill_log import DrillLog
from app.review.marking import ALLOWANCES, MARKS, RAMPS, WEIGHTS, Topic
from app.review.scoring import Part
from app.wording.figures import count_text, duration_text
from app.wording.lessons import Lesson
from app.wording.situation import cause_title
from devices.events import ADVANCED, Action, Mode, ShockOutcome
from devices.simulator.rhythms import RHYTHMS

FIRST_SHOCK_S = RAMPS["first_shock_s"].free
CYCLE_LEEWAY_S = RAMPS["short_cycle_s"].free
ONE_CHECK_S = ALLOWANCES["one_check_s"]
AED_TAKES_S = ALLOWANCES["aed_takes_s"]
BREATHS_TAKE_S = ALLOWANCES["breaths_take_s"]
DRUG_WITHIN_S = RAMPS["first_adrenaline_s"].free
DRUG_LEEWAY_S = ALLOWANCES["drug_leeway_s"]
TO_STOP_S = ALLOWANCES["to_stop_s"]
WRONG = MARKS["wrong"]
WITH_ONSET_S = 1.0  # VF that begins this soon after the call for CPR is the arrest's first rhythm
JUST_BEFORE_ARREST_S = 0.5  # a drug or an airway this near an arrest's onset counts as given in it
JUST_AFTER_ONSET_S = 0.1  # when an arrest's first rhythm is looked up
WITH_A_PULSE = {
    Action.ADRENALINE: Lesson.ADRENALINE_WITH_A_PULSE,
    Action.AMIODARONE: Lesson.AMIODARONE_WITH_A_PULSE,
    Action.AIRWAY: Lesson.AIRWAY_WITH_A_PULSE,
}


class _Slip(NamedTuple):
    """One departure from the algorithm, with the mark that it leaves."""

    mark: float
    time_s: float
    advice: str


def algorithm_parts(
    log: DrillLog, course: Retrospect, pushes_s: Sequence[float], facts: Mapping[str, Any], has_breaths: bool
) -> list[Part]:
    parts = [_part(Topic.STOPPING, _stopping(log, pushes_s))]
    if log.mode is not Mode.MANUAL and (beyond := [deed for deed in log.deeds if deed.action in ADVANCED]):
        parts.append(_part(Topic.DRUGS, [_Slip(0.0, beyond[0].time_s, Lesson.BEYOND_BASIC.words())]))
    if log.mode is Mode.NONE:
        return parts
    algorithm = algorithm_named(facts.get("algorithm"))
    parts += [
        _part(
            Topic.SHOCKS,
            [*_late_shocks(log), *_needless_shocks(log), *_energies(log, algorithm, facts.get("weight_kg"))],
        ),
        _part(Topic.SHOCK_PAUSES, _shock_pauses(log, course, algorithm, has_breaths)),
        _part(Topic.CYCLES, _cycles(log, course)),
    ]
    if log.mode is Mode.MANUAL:
        slips = [
            *_with_a_pulse(log),
            *_adrenaline(log, algorithm, bool(facts.get("drugs"))),
            *_amiodarone(log, algorithm, bool(facts.get("drugs"))),
        ]
        parts.append(_part(Topic.DRUGS, slips))
    if facts.get("cause"):
        parts.append(_part(Topic.CAUSE, _cause(log, facts["cause"])))
    return parts


def _part(topic: Topic, slips: Iterable[_Slip]) -> Part:
    worst = min(slips, default=_Slip(1.0, math.nan, ""))
    return Part(topic, WEIGHTS[topic], min(1.0, max(0.0, worst.mark)), worst.advice, worst.time_s)


def _stopping(log: DrillLog, pushes_s: Sequence[float]) -> Iterator[_Slip]:
    for start_s, stop_s in (part for rest in log.wanted.outside(log.whole) for part in log.pulseless.outside(rest)):
        from_s = start_s + TO_STOP_S if start_s else 0.0
        needless_s = [time_s for time_s in pushes_s if from_s <= time_s < stop_s]
        if (mark := RAMPS["needless_compressions"].mark(len(needless_s))) < 1:
            yield _Slip(mark, needless_s[0], Lesson.NOT_STOPPED.words(count=len(needless_s)))


def _late_shocks(log: DrillLog) -> Iterator[_Slip]:
    """Marks each wait of a shockable rhythm for its shock. VF that comes in mid-cycle waits for the rhythm check."""
    for spell in log.shockable_spells:
        for wait in log.waits_in(spell):
            onset_s = log.wanted.since_s(wait.start_s)
            if onset_s is not None and wait.start_s - onset_s < WITH_ONSET_S:
                mark, lesson = RAMPS["first_shock_s"].mark(wait.length_s), Lesson.LATE_FIRST_SHOCK
            else:
                mark, lesson = RAMPS["later_shock_s"].mark(wait.length_s - CYCLE_S), Lesson.LATE_SHOCK
            yield _Slip(mark, wait.start_s, lesson.words(waited=duration_text(wait.length_s)))


def _needless_shocks(log: DrillLog) -> Iterator[_Slip]:
    for shock in log.shocks:
        if shock.text == ShockOutcome.NOT_INDICATED:
            yield _Slip(0.0, shock.time_s, Lesson.NEEDLESS_SHOCK.words())


def _with_a_pulse(log: DrillLog) -> Iterator[_Slip]:
    for deed in log.deeds:
        in_arrest = log.wanted.holds_at(deed.time_s) or log.wanted.holds_at(deed.time_s + JUST_BEFORE_ARREST_S)
        if deed.action in ADVANCED and not in_arrest:
            yield _Slip(0.0, deed.time_s, WITH_A_PULSE[deed.action].words())


def _energies(log: DrillLog, algorithm: Algorithm, weight_kg: float | None) -> Iterator[_Slip]:
    if log.mode is not Mode.MANUAL:
        return
    for number, shock in enumerate(log.shocks):
        aim = algorithm.energy_j(number, weight_kg)
        if (energy_j := log.energy_j(shock.time_s)) < aim.low or energy_j > aim.high:
            yield _Slip(WRONG, shock.time_s, Lesson.WRONG_ENERGY.words(aim=aim, number=number + 1, given_j=energy_j))


def _shock_pauses(log: DrillLog, course: Retrospect, algorithm: Algorithm, has_breaths: bool) -> Iterator[_Slip]:
    before = {one.span.stop_s: one.compressions for one in course.sets}
    limit_s = algorithm.round_a_shock_s + (AED_TAKES_S if log.mode is Mode.AED else 0)
    for shock in log.shocks:
        waits = [*(pause.span for pause in course.pauses), *course.delays]
        for wait in (wait for wait in waits if wait.holds(shock.time_s)):
            # A shock before any CPR has cost no compressions before it.
            is_first = wait in course.delays
            length_s = wait.stop_s - (shock.time_s if is_first else wait.start_s)
            is_after_set = has_breaths and is_before_breaths(before.get(wait.start_s, 0))
            allowed_s = limit_s + (BREATHS_TAKE_S if is_after_set else 0)
            advice = Lesson.LONG_SHOCK_PAUSE.words(paused_s=length_s, limit_s=limit_s)
            yield _Slip(RAMPS["shock_pause_s"].mark(length_s - allowed_s), wait.start_s, advice)


def _cycles(log: DrillLog, course: Retrospect) -> Iterator[_Slip]:
    asked = (*log.done(Action.PULSE_CHECK), *log.done(Action.ADVISE_NONE))
    checks_s = sorted([*(shock.time_s for shock in log.shocks), *(deed.time_s for deed in asked)])
    before = {one.span.stop_s: one.compressions for one in course.sets}
    looks_s = [span.start_s for span, _ in course.pauses if is_look(span.length_s, before.get(span.start_s, 0))]
    for arrest in course.arrests:
        # The check that confirms the arrest begins no cycle.
        own_s = [time_s for time_s in checks_s if arrest.holds(time_s)]
        shocks_s = [shock.time_s for shock in log.shocks]
        begun_s = [time_s for time_s in own_s if time_s in shocks_s or time_s - arrest.start_s > ONE_CHECK_S]
        for start_s, stop_s in pairwise(begun_s):
            is_one_check = stop_s - start_s < ONE_CHECK_S and start_s not in shocks_s
            if not is_one_check and log.pulseless.holds_at(stop_s) and stop_s - start_s < CYCLE_S - CYCLE_LEEWAY_S:
                advice = Lesson.SHORT_CYCLE.words(lasted=duration_text(stop_s - start_s))
                yield _Slip(RAMPS["short_cycle_s"].mark(CYCLE_S - (stop_s - start_s)), stop_s, advice)
        times_s = sorted([arrest.start_s, *own_s, *filter(arrest.holds, looks_s), arrest.stop_s])
        for start_s, stop_s in pairwise(times_s):
            advice = Lesson.LONG_CYCLE.words(lasted=duration_text(stop_s - start_s))
            yield _Slip(RAMPS["long_cycle_s"].mark(stop_s - start_s - CYCLE_S), start_s + CYCLE_S, advice)


def _first_unshockable_s(log: DrillLog, arrest: Span) -> float:
    """When a check would first find no shockable rhythm: at the arrest's onset, a cycle after a shock, or never."""
    times_s = [arrest.start_s + JUST_AFTER_ONSET_S, *(shock.time_s + CYCLE_S - CYCLE_LEEWAY_S for shock in log.shocks)]
    for time_s in filter(arrest.holds, times_s):
        rhythm = log.rhythm_at(time_s)
        if rhythm and not RHYTHMS[rhythm].shockable and log.pulseless.holds_at(time_s):
            return time_s
    return math.inf


def _adrenaline(log: DrillLog, algorithm: Algorithm, is_expected: bool) -> Iterator[_Slip]:
    doses_s = [deed.time_s for deed in log.done(Action.ADRENALINE)]
    least_s, most_s = algorithm.adrenaline_every_s
    every_min = Target(least_s / 60, most_s / 60)
    after_shock = algorithm.adrenaline_after_shocks
    for earlier_s, time_s in pairwise(doses_s):
        if time_s - earlier_s < least_s - DRUG_LEEWAY_S:
            advice = Lesson.FREQUENT_ADRENALINE.words(every_min=every_min, apart=duration_text(time_s - earlier_s))
            yield _Slip(WRONG, time_s, advice)
    for arrest in log.wanted.inside(log.whole):
        shocks_s = [shock.time_s for shock in log.shocks if arrest.holds(shock.time_s)]
        due_s = algorithm.first_adrenaline_s(_first_unshockable_s(log, arrest), shocks_s)
        own_s = list(filter(arrest.holds, doses_s))
        if own_s and own_s[0] < due_s - DRUG_LEEWAY_S and log.pulseless.holds_at(own_s[0]):
            yield _Slip(MARKS["early_adrenaline"], own_s[0], Lesson.EARLY_ADRENALINE.words(shock=after_shock))
        if is_expected and due_s < arrest.stop_s:
            until_s = min([*own_s[:1], _pulse_returns_s(log, arrest)])
            mark = RAMPS["first_adrenaline_s"].mark(until_s - due_s)
            yield _Slip(mark, due_s, Lesson.LATE_ADRENALINE.words(shock=after_shock))
            for given_s, next_s in pairwise([*own_s, _pulse_returns_s(log, arrest)]):
                mark = RAMPS["next_adrenaline_s"].mark(next_s - given_s - most_s)
                yield _Slip(mark, given_s + most_s, Lesson.ADRENALINE_AGAIN.words(every_min=every_min))


def _amiodarone(log: DrillLog, algorithm: Algorithm, is_expected: bool) -> Iterator[_Slip]:
    doses_s = [deed.time_s for deed in log.done(Action.AMIODARONE)]
    counts = algorithm.amiodarone_after_shocks
    for number, time_s in enumerate(doses_s):
        shocks_before = sum(shock.time_s <= time_s + DRUG_LEEWAY_S for shock in log.shocks)
        least = counts[number] if number < len(counts) else counts[-1] + 1
        if number >= algorithm.most_amiodarone_doses or shocks_before < least:
            doses = count_text(algorithm.most_amiodarone_doses)
            yield _Slip(WRONG, time_s, Lesson.WRONG_AMIODARONE.words(shocks=counts[0], doses=doses))
    if not is_expected:
        return
    for number, count in enumerate(counts):
        if len(log.shocks) >= count and (shock := log.shocks[count - 1]).text == ShockOutcome.NO_EFFECT:
            given_s = min(doses_s[number], log.whole.stop_s) if number < len(doses_s) else log.whole.stop_s
            late_s = given_s - shock.time_s - CYCLE_S
            yield _Slip(RAMPS["amiodarone_s"].mark(late_s), shock.time_s, Lesson.LATE_AMIODARONE.words(shock=count))


def _pulse_returns_s(log: DrillLog, arrest: Span) -> float:
    return max((part.stop_s for part in log.pulseless.inside(arrest)), default=arrest.stop_s)


def _cause(log: DrillLog, cause: str) -> Iterator[_Slip]:
    named = log.done(Action.CAUSE)
    title = cause_title(cause)
    if cause not in [deed.detail for deed in named]:
        yield _Slip(MARKS["cause_not_named"], math.nan, Lesson.CAUSE_NOT_NAMED.words(cause=title))
    wrong = [deed for deed in named if deed.detail != cause]
    if (mark := RAMPS["wrong_causes"].mark(len(wrong))) < 1:
        yield _Slip(mark, wrong[-1].time_s, Lesson.CAUSE_GUESSED.words(cause=title))
