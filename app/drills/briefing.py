"""What a trainee is told before a drill."""

from app.drills.drill_file import Drill
from app.resuscitation.algorithm import algorithm_named
from app.resuscitation.guidelines import guideline_named
from devices.events import SEQUENCE, Action, Mode

KEYBOARD = "No sensor: press C for each compression. Only the rate is measured, so this is practice only."
BREATHS = "Unless a flow sensor measures them, a partner presses Enter for each. If nobody does, they are not marked."
DEFIBRILLATORS = {
    Mode.AED: "An AED, which analyses and talks. Z is its shock button.",
    Mode.MANUAL: "Manual: the team reads the rhythm and decides. Shift+J charges, and Z shocks.",
}


def briefing_of(drill: Drill, algorithm: str, sensor: str) -> dict[str, str]:
    """The lines of a drill's briefing, by their headings."""
    guideline = guideline_named(drill.guideline)
    depth = guideline.depth_mm
    rate = guideline.rate_per_min
    lines = {}
    if drill.needs_sensor:
        lines["Targets"] = f"{depth.low:g}–{depth.high:g} mm, {rate.low:g}–{rate.high:g} a minute, {drill.ratio}"
        lines["Sensor"] = sensor or KEYBOARD
    if drill.offers(Action.BREATH):
        lines["Breaths"] = BREATHS
    if any(step in SEQUENCE for step in drill.steps):
        lines["Steps"] = "Press each step's button under the gauges as you do it, or let the assessor press it."
    if drill.defibrillator is not Mode.NONE:
        lines["Defibrillator"] = DEFIBRILLATORS[drill.defibrillator]
        lines["Rules"] = algorithm_named(algorithm).title
    return lines
