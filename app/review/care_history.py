"""The course of a drill's patient and their care, read from its log for the debrief and for `summary.json`."""

import math
from typing import NamedTuple

from app.resuscitation.spans import Span
from app.review.drill_log import INSTANT_S, DrillLog
from devices.care import TASKS, Milestone, Procedure
from devices.events import Action, Deed, Event
from devices.simulator.therapy import Pacer


class PhaseRun(NamedTuple):
    """One run of a phase. A step back, or a loop, gives a phase several."""

    number: int  # from 1
    name: str
    span: Span


class CuffResult(NamedTuple):
    """Both pressures are NaN where the cuff found none."""

    time_s: float
    systolic_mmhg: float
    diastolic_mmhg: float


class PacerRun(NamedTuple):
    """A time for which the pacer ran with one setting, and captured or did not."""

    span: Span
    pacer: Pacer
    has_capture: bool


def phases_in(log: DrillLog) -> list[PhaseRun]:
    deeds = [deed for deed in log.done(Action.PHASE) if deed.detail.partition(" ")[0].isdecimal()]
    stops_s = [*(deed.time_s for deed in deeds[1:]), log.whole.stop_s]
    return [
        PhaseRun(int(deed.detail.partition(" ")[0]), deed.detail.partition(" ")[2], Span(deed.time_s, stop_s))
        for deed, stop_s in zip(deeds, stops_s, strict=False)
        if stop_s > deed.time_s
    ]


def cuff_results(log: DrillLog) -> list[CuffResult]:
    pressures = ((deed.time_s, deed.detail.partition(" ")) for deed in log.done(Action.CUFF_READ))
    return [CuffResult(time_s, _number(upper), _number(lower)) for time_s, (upper, _, lower) in pressures]


def steps_back(log: DrillLog) -> list[tuple[float, float]]:
    """When the instructor stepped back, and to which time."""
    found = ((deed.time_s, _number(deed.detail)) for deed in log.done(Action.STEP_BACK))
    return [(time_s, to_s) for time_s, to_s in found if math.isfinite(to_s)]


def instructors_pauses(log: DrillLog) -> list[tuple[float, float]]:
    return [(time_s, length_s) for time_s, length_s in log.paused if math.isfinite(length_s)]


def pacing_in(log: DrillLog) -> list[PacerRun]:
    """A step back puts the pacer as it was then, and logs no setting of its own."""
    settings = [(deed.time_s, Pacer.from_text(deed.detail)) for deed in log.done(Action.PACE)]
    for time_s, to_s in steps_back(log):
        then = next((pacer for at_s, pacer in reversed(settings) if at_s < to_s), None)
        settings = sorted([*settings, (time_s, then)], key=lambda setting: setting[0])
    capture = log.holding(Milestone.CAPTURE)
    stops_s = [*(time_s for time_s, _ in settings[1:]), log.whole.stop_s]
    found = []
    for (start_s, pacer), stop_s in zip(settings, stops_s, strict=False):
        if pacer:
            found += [PacerRun(span, pacer, True) for span in capture.inside(Span(start_s, stop_s))]
            found += [PacerRun(span, pacer, False) for span in capture.outside(Span(start_s, stop_s))]
    return sorted(found)


def is_procedure(deed: Deed) -> bool:
    return deed.action is Action.AIRWAY or (
        deed.action is Action.TASK and isinstance(TASKS.get(deed.detail), Procedure)
    )


def is_synchronised(log: DrillLog, shock: Event) -> bool:
    return any(abs(deed.time_s - shock.time_s) <= INSTANT_S for deed in log.done(Action.CARDIOVERT))


def had_pulse(log: DrillLog, shock: Event) -> bool:
    """Whether this shock, right or wrong, was given outside an arrest. Only a patient with vital signs shows that."""
    picture = log.picture_at(shock.time_s)
    return shock in log.cardioversions or bool(picture and picture.has_pulse and not picture.needs_cpr)


def is_without_arrest(log: DrillLog) -> bool:
    """Whether a patient with vital signs never needed CPR, so that nothing is to be said of it."""
    return bool(log.pictures) and not log.arrests


def _number(text: str) -> float:
    return float(text) if text.replace(".", "", 1).isdecimal() else math.nan
