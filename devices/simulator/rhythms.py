"""The rhythms that a virtual patient can have."""

import math
from dataclasses import replace
from typing import NamedTuple

from devices.simulator.heart import ASYSTOLE, NORMAL_BEAT, SINUS, VF, Deflection, HeartRhythm

WITHOUT_P = NORMAL_BEAT[1:]
HURRIED_BEAT = (*NORMAL_BEAT[1:4], Deflection(0.165, 0.035, 0.22))
VENTRICULAR_BEAT = (Deflection(-0.03, 0.022, -0.25), Deflection(0.015, 0.032, 1.45), Deflection(0.23, 0.06, -0.55))
VT_BEAT = (Deflection(-0.02, 0.026, 1.15), Deflection(0.035, 0.022, 0.6), Deflection(0.135, 0.052, -0.75))
AGONAL_BEAT = (Deflection(-0.03, 0.02, 0.25), Deflection(0.03, 0.032, -0.8), Deflection(0.33, 0.08, 0.26))


class NamedRhythm(NamedTuple):
    """A rhythm's name for the user, its waves, and whether a shock is indicated."""

    title: str
    heart: HeartRhythm
    shockable: bool = False


RHYTHMS = {
    "sinus": NamedRhythm("Sinus rhythm", SINUS),
    "bradycardia": NamedRhythm("Bradycardia", HeartRhythm(40)),
    "svt": NamedRhythm("SVT", HeartRhythm(172, HURRIED_BEAT, unevenness=0.004)),
    "af": NamedRhythm("Atrial fibrillation", HeartRhythm(98, WITHOUT_P, 0.04, 6.5, unevenness=0.22)),
    "pvc": NamedRhythm("Premature ventricular beats", HeartRhythm(74, ectopic=VENTRICULAR_BEAT, ectopic_share=0.3)),
    "vt": NamedRhythm("Ventricular tachycardia", HeartRhythm(200, VT_BEAT, unevenness=0.01), shockable=True),
    "vf": NamedRhythm("Coarse VF", replace(VF, chaos=1.0), shockable=True),
    "fine-vf": NamedRhythm("Fine VF", HeartRhythm(fibrillation_mv=0.045, fibrillation_hz=4.2), shockable=True),
    "pea": NamedRhythm("PEA", HeartRhythm(38, AGONAL_BEAT, unevenness=0.05)),
    "asystole": NamedRhythm("Asystole", ASYSTOLE),
    "torsades": NamedRhythm(
        "Torsades de pointes", HeartRhythm(fibrillation_mv=0.8, fibrillation_hz=4.3, twist_s=2.6), True
    ),
    "first-degree": NamedRhythm("First-degree block", HeartRhythm(64, delays_s=(0.14,))),
    "wenckebach": NamedRhythm("Mobitz I block", HeartRhythm(74, delays_s=(0.02, 0.12, 0.18, math.nan))),
    "mobitz-2": NamedRhythm("Mobitz II block", HeartRhythm(74, delays_s=(0.02, 0.02, math.nan))),
    "complete-block": NamedRhythm("Complete heart block", HeartRhythm(34, VENTRICULAR_BEAT, atrial_per_min=81)),
}
NARROW = ("sinus", "bradycardia", "svt", "af", "pvc", "first-degree", "wenckebach", "mobitz-2")  # and organised
PULSELESS = ("vf", "fine-vf", "torsades", "pea", "asystole")  # any other rhythm may have a pulse, or lack one
NEVER_A_PULSE = tuple(name for name in PULSELESS if name != "torsades")  # which has one only if a drill says so
