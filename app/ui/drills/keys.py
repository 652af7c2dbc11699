"""The keys of a drill's commands, which its menu and its buttons both name."""

from devices.events import Action
from devices.simulator.rhythms import RHYTHMS

ACTIONS = {
    Action.CHARGE: ("Charge", "F2"),
    Action.DISARM: ("Disarm", "F3"),
    Action.PULSE_CHECK: ("Pulse", "F4"),
    Action.ADRENALINE: ("Adrenaline", "F5"),
    Action.AMIODARONE: ("Amiodarone", "F6"),
    Action.AIRWAY: ("Airway", "F7"),
    Action.CHANGE: ("New rescuer", "F8"),
}
STEP_KEYS = {
    Action.SAFETY: ("Danger", "Shift+F2"),
    Action.RESPONSE: ("Response", "Shift+F3"),
    Action.CALL: ("Call for help", "Shift+F4"),
    Action.BREATHING: ("Breathing", "Shift+F5"),
    Action.AED_ON: ("AED on", "Shift+F6"),
    Action.PADS: ("Pads", "Shift+F7"),
}
BREATH_KEY = "Return"  # far from C, so that a partner can reach it
# The first ten rhythms have the keys 1 to 9 and 0, and the rest have the same keys with Alt.
RHYTHM_KEYS = {name: str(n % 10) if n <= 10 else f"Alt+{n % 10}" for n, name in enumerate(RHYTHMS, 1)}
