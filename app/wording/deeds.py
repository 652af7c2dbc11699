"""The words for what a drill's team did."""

from app.wording.situation import cause_title
from devices.events import Action, Deed

DEEDS = {
    Action.CHARGE: "Charging to {} J",
    Action.DISARM: "Disarmed",
    Action.PULSE_CHECK: "Pulse check",
    Action.ADRENALINE: "Adrenaline",
    Action.AMIODARONE: "Amiodarone",
    Action.AIRWAY: "Advanced airway",
    Action.CHANGE: "Change of rescuer",
    Action.CAUSE: "Cause named: {}",
    Action.ADVISE_SHOCK: "The AED advised a shock",
    Action.ADVISE_NONE: "The AED advised no shock",
}


def deed_text(deed: Deed) -> str:
    """The words for something that the team did; empty for what is not worth listing."""
    return DEEDS.get(deed.action, "").format(cause_title(deed.detail) if deed.action is Action.CAUSE else deed.detail)
