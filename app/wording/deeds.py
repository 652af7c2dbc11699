"""The words for what a drill's team did."""

from app.wording.care import CARE_STEP_TEXTS, care_text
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
    Action.SAFETY: "Checked for danger",
    Action.RESPONSE: "Checked for a response",
    Action.CALL: "Called for help",
    Action.BREATHING: "Checked the breathing",
    Action.AED_ON: "Switched the AED on",
    Action.PADS: "Attached the pads",
    Action.ARRIVE: "The defibrillator arrived",
    Action.ADVISE_SHOCK: "The AED advised a shock",
    Action.ADVISE_NONE: "The AED advised no shock",
}
STEPS: dict[str, str] = {  # as lines of a checklist
    Action.SAFETY: "Checks for danger",
    Action.RESPONSE: "Checks for a response",
    Action.CALL: "Calls for help",
    Action.BREATHING: "Checks for normal breathing",
    Action.AED_ON: "Switches the AED on",
    Action.PADS: "Attaches the pads",
    Action.PULSE_CHECK: "Feels for a pulse when the rhythm is organised",
    Action.ADRENALINE: "Gives adrenaline",
    Action.AMIODARONE: "Gives amiodarone",
    Action.AIRWAY: "Places an advanced airway",
    Action.CAUSE: "Names the cause",
    "depth": "Compresses to the right depth",
}


def item_text(item: str, treats_cause: bool = False) -> str:
    """The words for a required step. A line of a drill's own checklist is its words already."""
    if treats_cause and item == Action.CAUSE:
        return "Finds the cause, and treats it"
    return STEPS.get(item) or CARE_STEP_TEXTS.get(item, item)


def deed_text(deed: Deed) -> str:
    """The words for something that the team did; empty for what is not worth listing."""
    if text := care_text(deed):
        return text
    return DEEDS.get(deed.action, "").format(cause_title(deed.detail) if deed.action is Action.CAUSE else deed.detail)
