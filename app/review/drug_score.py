"""When a drill's drugs fell due, and the slips in giving them."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.conditions import Conditions
from app.resuscitation.guidelines import Target
from app.resuscitation.spans import Span
from app.review.drill_log import DrillLog
from app.review.marking import ALLOWANCES, MARKS, RAMPS, Slip
from app.wording.figures import count_text, duration_text
from app.wording.lessons import Lesson
from devices.events import ADVANCED, Action, ShockOutcome
from devices.simulator.rhythms import RHYTHMS

DRUG_WITHIN_S = RAMPS["first_adrenaline_s"].free
DRUG_LEEWAY_S = ALLOWANCES["drug_leeway_s"]
WRONG = MARKS["wrong"]
JUST_BEFORE_ARREST_S = 0.5  # a drug or an airway this near an arrest's onset counts as given in it
JUST_AFTER_ONSET_S = 0.1  # when an arrest's first rhythm is looked up
WITH_A_PULSE = {
    Action.ADRENALINE: Lesson.ADRENALINE_WITH_A_PULSE,
    Action.AMIODARONE: Lesson.AMIODARONE_WITH_A_PULSE,
    Action.AIRWAY: Lesson.AIRWAY_WITH_A_PULSE,
}


class Due(NamedTuple):
    """A drug's first dose in one arrest: from when it was due, until the pulse returned or the drill ended."""

    drug: Action
    span: Span


def drug_slips(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    for deed in log.deeds:
        is_judged_with_care = conditions.has_vitals and deed.action is Action.AIRWAY
        if deed.action in ADVANCED and not (is_judged_with_care or is_in_arrest(log, deed.time_s)):
            yield Slip(0.0, deed.time_s, WITH_A_PULSE[deed.action].words())
    if conditions.is_too_cold:
        yield from _in_the_cold(log, conditions)
    else:
        yield from _adrenaline(log, conditions)
        yield from _amiodarone(log, conditions)


def is_in_arrest(log: DrillLog, time_s: float) -> bool:
    """Whether the team could take the patient to be in arrest.

    One who has just woken may not have been noticed, unless the team had felt for the pulse.
    """
    unnoticed_s = ALLOWANCES["to_stop_s"]
    has_felt = any(0 <= time_s - deed.time_s <= 2 * unnoticed_s for deed in log.done(Action.PULSE_CHECK))
    return any(log.wanted.inside(Span(time_s if has_felt else time_s - unnoticed_s, time_s + JUST_BEFORE_ARREST_S)))


def drugs_due(log: DrillLog, conditions: Conditions) -> list[Due]:
    """The first doses that were due for long enough to be drawn up and given."""
    found = []
    for arrest in log.arrests if not conditions.is_too_cold else ():
        shocks_s = conditions.counted(log.shocks_in(arrest))
        count = conditions.algorithm.amiodarone_after_shocks[0]
        until_s = _pulse_returns_s(log, arrest)
        found.append(Due(Action.ADRENALINE, Span(_adrenaline_due_s(log, conditions, arrest), until_s)))
        if len(shocks_s) >= count and log.was_shockable(arrest):
            found.append(Due(Action.AMIODARONE, Span(shocks_s[count - 1], until_s)))
    return [due for due in found if due.span.length_s > DRUG_WITHIN_S]


def _in_the_cold(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    algorithm = conditions.algorithm
    for deed in (*log.done(Action.ADRENALINE)[algorithm.cold_adrenaline_doses :], *log.done(Action.AMIODARONE)):
        yield Slip(WRONG, deed.time_s, Lesson.COLD_DRUG.words(cold_c=algorithm.cold_below_c))


def _adrenaline_due_s(log: DrillLog, conditions: Conditions, arrest: Span) -> float:
    if (picture := log.picture_at(arrest.start_s + JUST_AFTER_ONSET_S)) and picture.has_pulse and picture.is_slow:
        return arrest.start_s  # a child's bradycardia that needs CPR
    shocks_s = conditions.counted(log.shocks_in(arrest))
    return conditions.algorithm.first_adrenaline_s(_first_unshockable_s(log, arrest), shocks_s)


def _first_unshockable_s(log: DrillLog, arrest: Span) -> float:
    """When a check would first find no shockable rhythm: at the first look, a cycle after a shock, or never."""
    next_check_s = CYCLE_S - RAMPS["short_cycle_s"].free
    first_look_s = max(arrest.start_s, log.defibrillator_s) + JUST_AFTER_ONSET_S
    for time_s in filter(arrest.holds, [first_look_s, *(shock.time_s + next_check_s for shock in log.shocks)]):
        rhythm = log.rhythm_at(time_s)
        if rhythm and not RHYTHMS[rhythm].shockable and log.pulseless.holds_at(time_s):
            return time_s
    return math.inf


def _adrenaline(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    algorithm = conditions.algorithm
    doses_s = [deed.time_s for deed in log.done(Action.ADRENALINE)]
    least_s, most_s = algorithm.adrenaline_every_s
    every_min = Target(least_s / 60, most_s / 60)
    after_shock = algorithm.adrenaline_after_shocks
    for earlier_s, time_s in pairwise(doses_s):
        if time_s - earlier_s < least_s - DRUG_LEEWAY_S and log.still_counts(earlier_s, time_s):
            advice = Lesson.FREQUENT_ADRENALINE.words(every_min=every_min, apart=duration_text(time_s - earlier_s))
            yield Slip(WRONG, time_s, advice)
    for arrest in log.arrests:
        due_s = _adrenaline_due_s(log, conditions, arrest)
        own_s = list(filter(arrest.holds, doses_s))
        # Before a monitor is there, nobody can know that the rhythm is shockable.
        is_early = bool(own_s) and log.defibrillator_s <= own_s[0] < due_s - DRUG_LEEWAY_S
        if is_early and log.pulseless.holds_at(own_s[0]):
            yield Slip(MARKS["early_adrenaline"], own_s[0], Lesson.EARLY_ADRENALINE.words(shock=after_shock))
        if conditions.drugs and due_s < arrest.stop_s:
            until_s = min([*own_s[:1], _pulse_returns_s(log, arrest)])
            mark = RAMPS["first_adrenaline_s"].mark(until_s - due_s)
            yield Slip(mark, due_s, Lesson.LATE_ADRENALINE.words(shock=after_shock))
            for given_s, next_s in pairwise([*own_s, _pulse_returns_s(log, arrest)]):
                mark = RAMPS["next_adrenaline_s"].mark(next_s - given_s - most_s)
                yield Slip(mark, given_s + most_s, Lesson.ADRENALINE_AGAIN.words(every_min=every_min))


def _amiodarone(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    """Marks the doses of amiodarone. Stacked shocks count in full for allowing one, and as one for wanting it."""
    doses_s = [deed.time_s for deed in log.done(Action.AMIODARONE)]
    counts = conditions.algorithm.amiodarone_after_shocks
    for place, time_s in enumerate(doses_s):
        number = sum(log.still_counts(earlier_s, time_s) for earlier_s in doses_s[:place])
        shocks_before = sum(shock.time_s <= time_s + DRUG_LEEWAY_S for shock in log.shocks)
        least = counts[number] if number < len(counts) else counts[-1] + 1
        if number >= conditions.most_amiodarone_doses or shocks_before < least:
            doses = count_text(conditions.most_amiodarone_doses)
            yield Slip(WRONG, time_s, Lesson.WRONG_AMIODARONE.words(shocks=counts[0], doses=doses))
    shocks_s = conditions.counted(log.shocks_in(log.whole))
    failed_s = [shock.time_s for shock in log.shocks if shock.text == ShockOutcome.NO_EFFECT]
    for number, count in enumerate(counts if conditions.drugs else ()):
        if len(shocks_s) >= count and (due_s := shocks_s[count - 1]) in failed_s:
            given_s = doses_s[number] if number < len(doses_s) else log.whole.stop_s
            mark = RAMPS["amiodarone_s"].mark(given_s - due_s - CYCLE_S)
            yield Slip(mark, due_s, Lesson.LATE_AMIODARONE.words(shock=count))


def _pulse_returns_s(log: DrillLog, arrest: Span) -> float:
    return max((part.stop_s for part in log.pulseless.inside(arrest)), default=arrest.stop_s)
