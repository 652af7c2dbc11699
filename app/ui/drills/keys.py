"""The keys of a drill's commands, which its menu and its buttons both name.

Every plain letter is taken, and most laptops need Fn for an F key. No letter here lies beside C, which a trainee taps.
"""

from app.resuscitation.algorithm import CAUSES
from devices.events import Action
from devices.simulator.rhythms import RHYTHMS

ACTIONS = {
    Action.CHARGE: ("Charge", "Shift+J; F2"),
    Action.DISARM: ("Disarm", "Shift+O; F3"),
    Action.PULSE_CHECK: ("Pulse", "Shift+U; F4"),
    Action.ADRENALINE: ("Adrenaline", "Shift+A; F5"),
    Action.AMIODARONE: ("Amiodarone", "Shift+M; F6"),
    Action.AIRWAY: ("Airway", "Shift+I; F7"),
    Action.CHANGE: ("New rescuer", "Shift+N; F8"),
}
STEP_KEYS = {
    Action.SAFETY: ("Danger", "Shift+L; Shift+F2"),
    Action.RESPONSE: ("Response", "Shift+R; Shift+F3"),
    Action.CALL: ("Call for help", "Shift+H; Shift+F4"),
    Action.BREATHING: ("Breathing", "Shift+B; Shift+F5"),
    Action.AED_ON: ("AED on", "Shift+Q; Shift+F6"),
    Action.PADS: ("Pads", "Shift+K; Shift+F7"),
}
# These letters are none that opens a menu with Alt.
CAUSE_KEYS = {
    cause: f"Alt+{letter}; Ctrl+F{number}"
    for number, (cause, letter) in enumerate(zip(CAUSES, "OLKMINTUPY", strict=True), 1)
}
SYNC_KEY = "Shift+E"
PACER_KEY = "Alt+J"
PACER_DIALS = {  # by how many steps each turns the rate and the current
    ("Raise the pacer's current", "Up"): (0, 1),
    ("Lower the pacer's current", "Down"): (0, -1),
    ("Raise the pacer's rate", "Shift+Up"): (1, 0),
    ("Lower the pacer's rate", "Shift+Down"): (-1, 0),
}
GIVE_KEY = "Alt+G"
CUFF_KEY = "Alt+B"
NOTES_KEY = "Alt+W"
PANEL_KEY = "Alt+Q"
FULL_SCREEN_KEY = "Alt+Return; F11"
BREATH_KEY = "Return"  # far from C, so that a partner can reach it
# The first ten rhythms have the keys 1 to 9 and 0, and the rest have the same keys with Alt.
RHYTHM_KEYS = {name: str(n % 10) if n <= 10 else f"Alt+{n % 10}" for n, name in enumerate(RHYTHMS, 1)}
