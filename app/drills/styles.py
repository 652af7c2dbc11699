"""How each kind of simulated rescuer compresses."""

from dataclasses import replace

from app.resuscitation.guidelines import Guideline
from devices.simulator.rescuer import Technique

RESCUERS = ("good", "shallow", "fast", "leaning", "tiring")
TIRES_IN_S = 90.0


def technique_of(style: str, guideline: Guideline, worked_s: float) -> Technique:
    good = Technique(guideline.depth_mm.middle, guideline.rate_per_min.middle, leaning_mm=1.0)
    tired = min(1.0, worked_s / TIRES_IN_S)
    return {
        "good": good,
        "shallow": replace(good, depth_mm=0.72 * guideline.depth_mm.low),
        "fast": replace(good, rate_per_min=guideline.rate_per_min.high + 22),
        "leaning": replace(good, leaning_mm=guideline.most_leaning_mm + 6),
        "tiring": Technique(good.depth_mm * (1 - 0.3 * tired), good.rate_per_min + 8 * tired, 1 + 6 * tired),
    }[style]
