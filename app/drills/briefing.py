"""What a trainee is told before a drill."""

from app.drills.drill_file import Drill
from app.resuscitation.algorithm import algorithm_named
from app.resuscitation.guidelines import guideline_named
from devices.events import Mode

KEYBOARD = "No sensor: press C for each compression. Only the rate is measured."
DEFIBRILLATORS = {
    Mode.AED: "An AED, which analyses and talks. Z is its shock button.",
    Mode.MANUAL: "Manual: the team reads the rhythm and decides. F2 charges, and Z shocks.",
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
    if drill.defibrillator is not Mode.NONE:
        lines["Defibrillator"] = DEFIBRILLATORS[drill.defibrillator]
        lines["Rules"] = algorithm_named(algorithm).title
    return lines
