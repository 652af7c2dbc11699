"""What a trainee is told before a drill."""

from app.drills.drill_file import Drill
from app.resuscitation.algorithm import algorithm_named
from app.resuscitation.guidelines import guideline_named
from app.wording.units import depth_unit
from devices.events import SEQUENCE, Action, Mode

KEYBOARD = "No sensor: press C for each compression. Only the rate is measured, so this is practice only."
BREATHS = "Unless a flow sensor measures them, a partner presses Enter for each. If nobody does, they are not marked."
DEFIBRILLATORS = {
    Mode.AED: "An AED, which analyses and talks. Z is its shock button.",
    Mode.MANUAL: "Manual: the team reads the rhythm and decides. Shift+J charges, and Z shocks.",
}
KEYBOARD_IF_NEEDED = "None. If CPR is needed, press C for each compression. The drill is then practice only."
BREATHS_IF_NEEDED = "Unless a flow sensor measures them, a partner presses Enter for each breath that you give."
CARE = "Assess the patient, attach the sensors that you need, look for the cause, and treat."
WITH_A_PACER = "Manual, with Sync and a pacer. Shift+J charges, and Z shocks."


def briefing_of(drill: Drill, algorithm: str, sensor: str) -> dict[str, str]:
    """The lines of a drill's briefing, by their headings.

    They are the same for every patient with vital signs, so that they never tell whether an arrest will come.
    """
    guideline = guideline_named(drill.guideline)
    depth = guideline.depth_mm
    rate = guideline.rate_per_min
    lines = {}
    if drill.briefing:
        lines["Patient"] = drill.briefing
    if drill.weight_kg:
        lines["Weight"] = f"{drill.weight_kg:g} kg"
    if drill.has_vitals:
        lines["Your task"] = CARE
    if drill.needs_sensor:
        targets = f"{depth_unit().range_text(depth)}, {rate.low:g}–{rate.high:g} a minute, {drill.ratio}"
        lines["Any CPR" if drill.has_vitals else "Targets"] = targets
        lines[sensor_heading(drill)] = sensor or (KEYBOARD_IF_NEEDED if drill.has_vitals else KEYBOARD)
    if drill.offers(Action.BREATH):
        lines["Breaths"] = BREATHS_IF_NEEDED if drill.has_vitals else BREATHS
    if any(step in SEQUENCE for step in drill.steps):
        lines["Steps"] = "Press each step's button under the gauges as you do it, or let the assessor press it."
    if drill.defibrillator is not Mode.NONE:
        lines["Defibrillator"] = WITH_A_PACER if drill.has_vitals else DEFIBRILLATORS[drill.defibrillator]
        lines["Rules"] = algorithm_named(algorithm).title
    return lines


def sensor_heading(drill: Drill) -> str:
    return "CPR sensor" if drill.has_vitals else "Sensor"
