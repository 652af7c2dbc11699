"""Who had each role in a drill's team, and to whom each deed is put down. Nothing observes who really did it."""

from typing import NamedTuple

from app.resuscitation.spans import Span
from app.review.drill_log import DrillLog
from devices.care import TASKS, Enquiry, Probe, Procedure, Role
from devices.events import Action, Deed

DUTIES: dict[Role, tuple[str, ...]] = {  # actions and tasks; any other task is for whoever gives the drugs
    Role.LEADER: (
        *(Action.CAUSE, Action.PULSE_CHECK, Procedure.CATH_LAB),
        *(Enquiry.HISTORY, Enquiry.EXAMINATION, Enquiry.ULTRASOUND),
    ),
    Role.AIRWAY: (Action.AIRWAY, Procedure.OXYGEN, Procedure.BAG, Probe.CAPNOGRAPH),
    Role.DEFIBRILLATOR: (
        *(Action.CHARGE, Action.DISARM, Action.SYNC, Action.PACE, Procedure.MOVE_PADS),
        *(Probe.OXIMETER, Probe.CUFF, Probe.THERMOMETER, Enquiry.ECG),
    ),
    Role.DRUGS: (Action.GIVE, Action.ADRENALINE, Action.AMIODARONE),
}


class RoleTurn(NamedTuple):
    """One person's time in one role."""

    role: Role
    name: str
    span: Span


def turns_in(log: DrillLog) -> list[RoleTurn]:
    """By role, and then in time order."""
    turns = []
    for role in Role:
        own = [deed for deed in log.done(Action.ROLE) if deed.detail.partition(" ")[0] == role]
        stops_s = [*(deed.time_s for deed in own[1:]), log.whole.stop_s]
        for deed, stop_s in zip(own, stops_s, strict=False):
            if (name := deed.detail.partition(" ")[2]) and stop_s > deed.time_s:
                turns.append(RoleTurn(role, name, Span(deed.time_s, stop_s)))
    return turns


def role_for(deed: Deed) -> Role | None:
    """The role whose duty this is; None if it is nobody's in particular."""
    duty = deed.detail if deed.action is Action.TASK else deed.action
    rest = Role.DRUGS if deed.action is Action.TASK and duty in TASKS else None
    return next((role for role, duties in DUTIES.items() if duty in duties), rest)


def name_at(turns: list[RoleTurn], role: Role | None, time_s: float) -> str:
    """Who had this role then; empty if nobody did."""
    return next((turn.name for turn in reversed(turns) if turn.role is role and turn.span.holds(time_s)), "")
