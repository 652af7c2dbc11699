"""What a drill's `summary.json` says of its patient, their care, the team and the instructor.

None of it is stored with a result, since the session's log holds it all.
"""

import math
from typing import Any

from app.resuscitation.conditions import Conditions
from app.resuscitation.picture import Picture
from app.resuscitation.spans import Span
from app.review.care_history import cuff_results, instructors_pauses, is_procedure, pacing_in, phases_in, steps_back
from app.review.care_score import unstable_spells, unstable_waits
from app.review.dose_score import given_doses
from app.review.drill_log import DrillLog
from app.review.heartbeats import rounded
from app.review.roles import name_at, role_for, turns_in
from devices.care import Milestone, Role
from devices.simulator.drugs import MEDICINES

NEED_A_PULSE = ("systolic_mmhg", "diastolic_mmhg", "spo2_percent")


def care_record(log: DrillLog, conditions: Conditions) -> dict[str, Any]:
    turns = turns_in(log)
    return {
        "leader": next((turn.name for turn in turns if turn.role is Role.LEADER), None),
        "roles": [_times(turn.span) | {"role": turn.role, "name": turn.name} for turn in turns],
        "phases": [_times(one.span) | {"number": one.number, "name": one.name} for one in phases_in(log)],
        "instructor_pauses": [rounded({"time_s": at_s, "length_s": for_s}) for at_s, for_s in instructors_pauses(log)],
        "steps_back": [rounded({"time_s": at_s, "to_s": to_s}) for at_s, to_s in steps_back(log)],
        "unstable": [_times(span) for span in unstable_spells(log)],
        "unstable_waits": [_times(span) for span in unstable_waits(log, conditions)],
        "doses": _doses(log, conditions),
        "procedures": [
            {
                "time_s": deed.time_s,
                "name": deed.detail or deed.action,
                "by_role": name_at(turns, role_for(deed), deed.time_s) or None,
            }
            for deed in filter(is_procedure, log.deeds)
        ],
        "pacing": [_times(one.span) | one.pacer._asdict() | {"capture": one.has_capture} for one in pacing_in(log)],
        "cuff_readings": [rounded(one._asdict()) for one in cuff_results(log)],
        "cause_treated_s": min(log.times_of(Milestone.CAUSE_TREATED), default=None),
        "true_vitals": [_vitals(picture) for picture in dict.fromkeys(log.pictures)],
    }


def own_numbers(picture: Picture) -> dict[str, float]:
    """A picture's numbers by their keys. Without a pulse, the patient has no pressure and no SpO₂ of their own."""
    numbers = dict(zip(picture.vitals._fields, picture.vitals.numbers.values(), strict=False))
    return numbers if picture.has_pulse else numbers | dict.fromkeys(NEED_A_PULSE, math.nan)


def _times(span: Span) -> dict[str, Any]:
    return rounded({"time_s": span.start_s, "stop_s": span.stop_s})


def _vitals(picture: Picture) -> dict[str, Any]:
    return rounded({"time_s": picture.time_s, **own_numbers(picture)}) | {
        "consciousness": picture.vitals.consciousness,
        "rhythm": picture.rhythm,
        "has_pulse": picture.has_pulse,
    }


def _doses(log: DrillLog, conditions: Conditions) -> list[dict[str, Any]]:
    turns = turns_in(log)
    are_right = {(one.time_s, one.dose): not one.is_wrong for one in given_doses(log, conditions)}
    return [
        {
            "time_s": time_s,
            "drug": dose.drug,
            "amount": None if math.isnan(dose.amount) else dose.amount,
            "unit": MEDICINES[dose.drug].unit,
            "is_right": are_right.get((time_s, dose)),
            "by_role": name_at(turns, Role.DRUGS, time_s) or None,
        }
        for time_s, dose in log.doses
    ]
