"""The right dose of each drug, and the doses and the steps that a drill's log holds."""

from contextlib import suppress
from typing import NamedTuple

from app.resuscitation.conditions import Conditions
from devices.care import VOLUMES, Drug, Milestone, Probe, Procedure
from devices.events import Action, Deed, Event, EventKind, ShockOutcome
from devices.simulator.drugs import MEDICINES, Dose, dose_from

DOSING = (Action.GIVE, Action.ADRENALINE, Action.AMIODARONE)  # the actions whose detail is a dose
ALSO_TAKES: dict[str, str] = {  # a step that makes another needless
    Action.AIRWAY: Probe.CAPNOGRAPH,
    Probe.ARTERIAL_LINE: Probe.CUFF,
    Procedure.BONE_ACCESS: Procedure.ACCESS,
}
ARREST_DOSE_FROM = 0.5  # of the right one; less is not the algorithm's adrenaline or amiodarone
LARGEST_PUSH = 0.1  # of an arrest's adrenaline, for a patient with a pulse
AMIODARONE_WITH_A_PULSE = 0.5  # of the dose in an arrest, at the least; from memory


class DoseAim(NamedTuple):
    """The least, the usual and the largest amount that is right."""

    least: float
    usual: float
    most: float


def dose_aim(drug: Drug, conditions: Conditions, doses_before: int = 0, in_arrest: bool = True) -> DoseAim:
    algorithm = conditions.algorithm
    medicine = MEDICINES[drug]
    weight_kg = conditions.weight_kg
    if drug is Drug.ADENOSINE:
        amount = algorithm.adenosine_mg[: doses_before + 1][-1]
        if weight_kg:
            amount = min(amount, weight_kg * algorithm.child_adenosine_mg_per_kg[: doses_before + 1][-1])
        return DoseAim(amount, amount, amount)
    if drug is Drug.ATROPINE and not weight_kg:
        return DoseAim(*[algorithm.atropine_mg] * 3)
    share = medicine.later if doses_before and not weight_kg else 1.0
    aim = DoseAim(*(share * amount for amount in medicine.amounts(weight_kg)))
    if drug is Drug.AMIODARONE and not (in_arrest or doses_before):
        return aim._replace(least=AMIODARONE_WITH_A_PULSE * aim.least)
    return aim


def dose_in(deed: Deed) -> Dose | None:
    """The dose that a deed gave. Where a drill asks for no amounts, its amount is NaN."""
    if deed.action in DOSING:
        with suppress(ValueError):  # a drug that only a newer release knows
            return dose_from(deed.detail or deed.action)
    return None


def steps_in(event: Event) -> set[str]:
    """The names of the steps that an event takes, by which a drill can require them or branch on them."""
    if event.kind is EventKind.SHOCK:
        return {Milestone.SHOCK, *([Milestone.CONVERTED] if event.text == ShockOutcome.CONVERTED else [])}
    if not (deed := Deed.from_event(event)):
        return set()
    if dose := dose_in(deed):
        kinds = {Milestone.SEDATION: MEDICINES[dose.drug].sedates, Milestone.VOLUME: dose.drug in VOLUMES}
        return {deed.action, dose.drug, *(kind for kind, is_one in kinds.items() if is_one)} if dose.amount else set()
    if deed.action in (Action.TASK, Action.REACHED):
        return with_their_equals({deed.detail})
    return with_their_equals({Milestone.CARDIOVERSION if deed.action is Action.CARDIOVERT else deed.action})


def with_their_equals(steps: set[str]) -> set[str]:
    """These steps, and those that they stand for."""
    return steps | {ALSO_TAKES[step] for step in steps if step in ALSO_TAKES}
