"""Whether a treatment suits the patient as they truly are. The simulated team and the debrief both ask this."""

from enum import Enum, auto

from app.resuscitation.conditions import Conditions
from app.resuscitation.picture import Picture
from devices.care import ACCESSES, Drug, Procedure
from devices.simulator.drugs import MEDICINES
from devices.simulator.vitals import MODEL

BLOCKS = ("wenckebach", "mobitz-2", "complete-block")
ANTIARRHYTHMICS = (Drug.AMIODARONE, Drug.LIDOCAINE)
ALWAYS_RIGHT = (*ACCESSES, Procedure.MOVE_PADS, Procedure.PREVENT_FEVER)
RIGHT_IN_ARREST = (Drug.ADRENALINE, *ANTIARRHYTHMICS, Drug.MAGNESIUM, Drug.FLUID)


class Fit(Enum):
    """How well a treatment suits."""

    NEXT_STEP = auto()  # of the algorithm
    RIGHT = auto()
    NEEDLESS = auto()
    HARMFUL = auto()


def fit_of(treatment: Drug | Procedure, picture: Picture, conditions: Conditions, had_arrest: bool = False) -> Fit:
    """What a drill itself requires is never wrong."""
    if treatment in conditions.patients_cause.treatments:
        return Fit.NEXT_STEP
    fit = _by_the_algorithm(treatment, picture, conditions, had_arrest)
    return Fit.RIGHT if fit in (Fit.NEEDLESS, Fit.HARMFUL) and treatment in conditions.required_care else fit


def _by_the_algorithm(treatment: Drug | Procedure, picture: Picture, conditions: Conditions, had_arrest: bool) -> Fit:
    if treatment in ALWAYS_RIGHT or (isinstance(treatment, Drug) and MEDICINES[treatment].sedates):
        return Fit.RIGHT
    if treatment in (Procedure.OXYGEN, Procedure.BAG):
        is_hypoxic = picture.vitals.spo2_percent < MODEL["oxygenated_from_percent"] or picture.needs_breaths
        return Fit.NEXT_STEP if is_hypoxic and conditions.group != "adult" else Fit.RIGHT
    is_childs_bradycardia = picture.is_slow and conditions.group != "adult"
    if not picture.has_pulse or (picture.needs_cpr and not is_childs_bradycardia):  # the team has felt none
        is_infusion = isinstance(treatment, Drug) and MEDICINES[treatment].is_infusion
        return Fit.RIGHT if treatment in RIGHT_IN_ARREST or is_infusion else Fit.NEEDLESS
    if picture.is_fast:
        return _in_tachycardia(treatment, picture)
    if picture.is_slow:
        return _in_bradycardia(treatment, picture, conditions)
    if treatment in (Drug.FLUID, Drug.ADRENALINE_INFUSION, Drug.DOPAMINE, Drug.ADRENALINE) and picture.is_unstable:
        return Fit.NEXT_STEP
    after_arrest = (*ANTIARRHYTHMICS, Drug.ADRENALINE_INFUSION, Drug.DOPAMINE, Procedure.CATH_LAB)
    return Fit.RIGHT if treatment is Drug.FLUID or (had_arrest and treatment in after_arrest) else Fit.NEEDLESS


def _in_tachycardia(treatment: Drug | Procedure, picture: Picture) -> Fit:
    """An unstable patient's next step is a shock, so no drug is one."""
    if_stable = Fit.RIGHT if picture.is_unstable else Fit.NEXT_STEP
    match treatment, picture.rhythm:
        case (Procedure.VAGAL | Drug.ADENOSINE, "svt") | (Drug.AMIODARONE | Drug.LIDOCAINE, "vt"):
            return if_stable
        case Drug.MAGNESIUM, "torsades":
            return Fit.NEXT_STEP
        case (Drug.AMIODARONE, "svt" | "af") | (Drug.MAGNESIUM | Drug.FLUID, _):
            return Fit.RIGHT
        case Drug.ISOPRENALINE | Drug.LIDOCAINE, "torsades":
            return Fit.RIGHT
        case Drug.ADENOSINE, "vt":
            return Fit.HARMFUL if picture.is_unstable else Fit.RIGHT
        case (Drug.ADENOSINE | Drug.AMIODARONE, "torsades") | (Drug.ATROPINE | Drug.ADRENALINE, _):
            return Fit.HARMFUL
    return Fit.HARMFUL if isinstance(treatment, Drug) and MEDICINES[treatment].is_infusion else Fit.NEEDLESS


def _in_bradycardia(treatment: Drug | Procedure, picture: Picture, conditions: Conditions) -> Fit:
    if treatment is Drug.ATROPINE:
        if picture.rhythm == "complete-block" and conditions.algorithm.spares_broad_block:
            return Fit.NEEDLESS
        return Fit.NEXT_STEP if conditions.group == "adult" or picture.rhythm in BLOCKS else Fit.RIGHT
    if treatment is Drug.ADRENALINE or (isinstance(treatment, Drug) and MEDICINES[treatment].is_infusion):
        return Fit.NEXT_STEP
    if treatment in (Drug.ADENOSINE, Procedure.VAGAL, *ANTIARRHYTHMICS):
        return Fit.HARMFUL
    return Fit.RIGHT if treatment is Drug.FLUID else Fit.NEEDLESS
