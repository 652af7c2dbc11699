"""The names of all that a drill's team can give, do, ask for and attach.

Drills, scripts and sessions store these values, so they must never change.
"""

from enum import StrEnum


class Drug(StrEnum):
    """Anything that is given in a dose."""

    ADRENALINE = "adrenaline"
    AMIODARONE = "amiodarone"
    LIDOCAINE = "lidocaine"
    ATROPINE = "atropine"
    ADENOSINE = "adenosine"
    MAGNESIUM = "magnesium"
    ADRENALINE_INFUSION = "adrenaline-infusion"
    DOPAMINE = "dopamine"
    ISOPRENALINE = "isoprenaline"
    MIDAZOLAM = "midazolam"
    KETAMINE = "ketamine"
    FENTANYL = "fentanyl"
    FLUID = "fluid"
    BLOOD = "blood"
    CALCIUM = "calcium"
    INSULIN = "insulin"
    BICARBONATE = "bicarbonate"
    NALOXONE = "naloxone"
    ALTEPLASE = "alteplase"


class Procedure(StrEnum):
    """A treatment that has no dose."""

    ACCESS = "access"  # to a vein
    BONE_ACCESS = "bone-access"
    OXYGEN = "oxygen"
    BAG = "bag-mask"
    VAGAL = "vagal"
    MOVE_PADS = "move-pads"
    STOP_BLEEDING = "stop-bleeding"
    DECOMPRESSION = "decompression"
    DRAINAGE = "drainage"
    WARMING = "warming"
    PREVENT_FEVER = "prevent-fever"
    CATH_LAB = "cath-lab"


class Enquiry(StrEnum):
    """What the team can ask for."""

    HISTORY = "history"
    EXAMINATION = "examination"
    ECG = "12-lead"
    BLOOD_GAS = "blood-gas"
    ULTRASOUND = "ultrasound"


class Probe(StrEnum):
    """A sensor that the team can attach to the patient."""

    OXIMETER = "oximeter"
    CUFF = "cuff"
    CAPNOGRAPH = "capnograph"
    ARTERIAL_LINE = "arterial-line"
    THERMOMETER = "thermometer"


class Milestone(StrEnum):
    """What a team can bring about, in whichever way."""

    SHOCK = "shock"
    CARDIOVERSION = "cardioversion"  # a synchronised shock
    CONVERTED = "converted"  # a fast or shockable rhythm has been ended
    SEDATION = "sedation"
    VOLUME = "volume"  # fluid or blood
    INFUSION = "infusion"
    PACING = "pacing"
    CAPTURE = "capture"
    BREATHS = "breaths"
    COMPRESSIONS = "compressions"
    OXYGENATED = "oxygenated"
    STABLE = "stable"  # after having been unstable
    CAUSE_TREATED = "cause-treated"


class Role(StrEnum):
    """A place in the team."""

    LEADER = "leader"
    CHEST = "compressions"
    AIRWAY = "airway"
    DEFIBRILLATOR = "defibrillator"
    DRUGS = "drugs"


Task = Procedure | Enquiry | Probe
TASKS: dict[str, Task] = {task.value: task for task in (*Procedure, *Enquiry, *Probe)}
ACCESSES = (Procedure.ACCESS, Procedure.BONE_ACCESS)
VOLUMES = (Drug.FLUID, Drug.BLOOD)
