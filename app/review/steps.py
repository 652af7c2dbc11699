"""The required steps of a drill that fell due, and were not taken."""

from collections.abc import Sequence

from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.conditions import Conditions
from app.resuscitation.spans import Span
from app.review.care_score import has_treated_cause
from app.review.drill_log import DrillLog
from app.review.drug_score import drugs_due
from app.review.marking import ALLOWANCES
from devices.care import Milestone
from devices.events import AED_STEPS, Action
from devices.simulator.rhythms import RHYTHMS

BEFORE_COMPRESSIONS = (Action.SAFETY, Action.RESPONSE, Action.BREATHING)
LOGGED_LATE_S = 10.0  # an assessor presses a step's button only after seeing it
CALL_WITHIN_S = 90.0  # of the onset; a lone rescuer gives a child a minute of CPR first
AED_WITHIN_S = 60.0  # of its being there
MOST_GUESSES = 3  # at the cause; to go through the whole list is no diagnosis
STILL_TO_FEEL = Span(1.0, 3.0)  # after a pulse check begins; with a compression in it, nothing is felt


def missed_steps(log: DrillLog, conditions: Conditions, pushes_s: Sequence[float]) -> list[Action]:
    """`pushes_s` are the times of all of a person's compressions."""
    required = conditions.required if log.arrests or conditions.has_vitals else ()
    return [step for step in required if _was_missed(step, log, conditions, pushes_s)]


def missed_care(log: DrillLog, conditions: Conditions, pushes_s: Sequence[float]) -> list[str]:
    """The required steps of a patient with vital signs that were never taken."""
    taken = {step for _, step in log.steps} | ({Milestone.COMPRESSIONS} if pushes_s else set())
    return [step for step in conditions.required_care if step not in taken]


def _was_missed(step: Action, log: DrillLog, conditions: Conditions, pushes_s: Sequence[float]) -> bool:
    if step is Action.CAUSE and conditions.treats_cause:
        return not has_treated_cause(log, conditions)
    if not log.arrests:  # a team that has prevented the arrest needs none of its steps
        return not (conditions.plans_arrest or log.times_of(step))
    if step in BEFORE_COMPRESSIONS:
        first_s = min(filter(log.wanted.holds_at, pushes_s), default=log.whole.stop_s)
        return log.first_s(step) > first_s + LOGGED_LATE_S
    ended_s = log.arrests[-1].stop_s  # what is done for a patient who has woken is too late
    if step is Action.CAUSE:
        named = list(dict.fromkeys(deed.detail for deed in log.done(step) if deed.time_s <= ended_s))
        return conditions.cause not in named[:MOST_GUESSES]
    if step is Action.PULSE_CHECK:
        return _needed_pulse_check(log) and not any(_was_felt(log, deed.time_s, pushes_s) for deed in log.done(step))
    if step in (Action.ADRENALINE, Action.AMIODARONE):
        return log.first_s(step) > ended_s and any(due.drug is step for due in drugs_due(log, conditions))
    if step in AED_STEPS:
        there_s = max(log.defibrillator_s, log.arrests[0].start_s)
        was_due = ended_s - there_s > ALLOWANCES["pads_take_s"]
        return was_due and log.first_s(step) > min(ended_s, there_s + AED_WITHIN_S)
    if step is Action.CALL:
        return log.first_s(step) > min(ended_s, log.arrests[0].start_s + CALL_WITHIN_S)
    return log.first_s(step) > ended_s


def _has_beats(log: DrillLog, time_s: float) -> bool:
    rhythm = log.rhythm_at(time_s)
    return rhythm is not None and rhythm != "asystole" and not RHYTHMS[rhythm].shockable


def _needed_pulse_check(log: DrillLog) -> bool:
    """Whether a pulse came back unseen, or beats went on through a whole cycle."""
    if any(part for arrest in log.arrests for part in log.pulseless.outside(arrest)):
        return True
    beating = [span for span, _ in log.rhythms if _has_beats(log, span.start_s)]
    return sum(span.shared_s(arrest) for span in beating for arrest in log.arrests) > CYCLE_S


def _was_felt(log: DrillLog, time_s: float, pushes_s: Sequence[float]) -> bool:
    """Whether a pulse check was of beats in an arrest, with the hands off."""
    is_still = not any(STILL_TO_FEEL.holds(push_s - time_s) for push_s in pushes_s)
    return is_still and log.wanted.holds_at(time_s) and _has_beats(log, time_s)
