"""What a team with a manual defibrillator may order, from its tablet or through the instructor's remote.

Nothing here depends on a hidden truth, since even a button that greys out would tell it.
"""

import logging
import math
from functools import cache

from app.drills.scenario import Scenario
from app.resuscitation.situation import CareState, Situation
from app.wording.care import TITLES, dose_text, found_text
from app.wording.figures import clock_text
from devices.care import ACCESSES, TASKS, Drug, Enquiry, Probe, Procedure
from devices.events import OFF, Action, Mode
from devices.phones.messages import Order
from devices.phones.orders import Verbs
from devices.simulator.drugs import Dose, dose_from
from devices.simulator.therapy import PACING_MA, PACING_PER_MIN, Pacer

ON = "on"
AT_THE_RIGHT_DOSE = (Action.ADRENALINE, Action.AMIODARONE)
ACTIONS = (Action.CHARGE, Action.DISARM, Action.PULSE_CHECK, Action.AIRWAY, Action.BREATH, *AT_THE_RIGHT_DOSE)
AMOUNT_UNITS = ("µg", "mg", "g", "ml", "mmol", "units")
PACER_STEP = 5  # a minute, and mA
NEEDS_ACCESS = "A drug needs access to a vein or a bone."

Controls = dict[str, bool]  # every order that a drill has a button for, and whether it applies now


def _check_dose(text: str) -> None:
    if math.isnan(dose_from(text).amount):  # which stands for the right one
        raise ValueError("it needs a dose")


def _check_pacer(text: str) -> None:
    if text != OFF and not Pacer.from_text(text):
        raise ValueError("the pacer has no such setting")


VERBS: Verbs = {
    "do": ACTIONS,
    "shock": ("",),
    "energy": [str(energy_j) for energy_j in range(1, 361)],
    Action.SYNC: (ON, OFF),
    Action.PACE: _check_pacer,
    Action.GIVE: _check_dose,
    Action.TASK: TASKS,
}


def obey(order: Order, scenario: Scenario) -> None:
    """Carries out one of the team's orders, if the drill has it."""
    if order.verb == "shock" and not scenario.drill.is_quiz:
        scenario.shock()
    elif order.verb == "energy" and scenario.situation.mode is Mode.MANUAL:
        scenario.set_energy(float(order.detail))
    elif order.verb == "do":
        _do(scenario, Action(order.detail))
    elif order.verb == Action.GIVE:
        try:
            _do(scenario, Action.GIVE, str(dose_from(order.detail, scenario.drill.weight_kg)))
        except ValueError as error:  # so little by this child's weight that it is nothing
            logging.warning("A dose was not given: %s", error)
    elif order.verb in (Action.SYNC, Action.PACE, Action.TASK):
        _do(scenario, Action(order.verb), "" if order.detail == ON else order.detail)


def _do(scenario: Scenario, action: Action, detail: str = "") -> None:
    if scenario.drill.offers(action):
        scenario.do(action, detail)


def controls(scenario: Scenario, situation: Situation) -> Controls:
    """Those of a running drill with a manual defibrillator. With vital signs, the team must choose each dose."""
    is_here = situation.has_defibrillator
    holds_charge = situation.is_charging or situation.is_charged
    found = {
        "energy": is_here,
        "shock": situation.is_charged,
        Action.SYNC.value: is_here,
        f"do {Action.CHARGE}": is_here and not holds_charge,
        f"do {Action.DISARM}": holds_charge,
        f"do {Action.PULSE_CHECK}": True,
        f"do {Action.BREATH}": True,
        f"do {Action.AIRWAY}": not scenario.moment.has_airway,
    }
    if care := situation.care:
        found |= {Action.PACE.value: is_here and not holds_charge, Action.GIVE.value: _has_access(care)}
        busy = {*care.done, *care.awaited} - (set() if care.cuff.is_measuring else {Probe.CUFF})
        found |= {f"{Action.TASK} {task}": task not in busy for task in TASKS.values()}
    else:
        found |= {f"do {action}": True for action in AT_THE_RIGHT_DOSE}
    return dict.fromkeys(found, False) if situation.is_paused else found


def offered(found: Controls) -> list[str]:
    return [order for order, applies in found.items() if applies]


def dial_view(scenario: Scenario) -> dict[str, object]:
    situation = scenario.situation
    return {
        "energies_j": [round(one) for one in scenario.algorithm.energies_j] if situation.mode is Mode.MANUAL else [],
        "energy_j": round(situation.energy_j),
    }


def readiness(situation: Situation) -> str:
    if not situation.has_defibrillator:
        return "The defibrillator is not here yet"
    if situation.is_charged:
        return "Charged"
    return "Charging…" if situation.is_charging and situation.mode is Mode.MANUAL else ""


def team_view(scenario: Scenario, situation: Situation) -> dict[str, object]:
    """How the team's controls stand. `resources/phone/care.js` draws it."""
    view = dial_view(scenario) | {"defibrillator": readiness(situation), "is_synchronised": situation.is_synchronised}
    if not (care := situation.care):
        return view
    running = [f"Running: {dose_text(dose)}. A dose of 0 stops it." for dose in care.infusions if dose.amount]
    given = [f"{clock_text(time_s)}  {dose_text(dose)}" for time_s, dose in reversed(care.doses)]
    awaited = [f"{TITLES[enquiry]}: asked for…" for enquiry in care.awaited]
    answers = [f"{clock_text(found.picture.time_s)}  {found_text(found)}" for found in reversed(care.found)]
    return view | {
        "stock": _stock(),
        "pacer": situation.pacer,
        "done": sorted(care.done),
        "given": [*running, *given] if _has_access(care) else [NEEDS_ACCESS],
        "answers": [*awaited, *answers],
    }


def _has_access(care: CareState) -> bool:
    return not care.done.isdisjoint(ACCESSES)


@cache
def _stock() -> dict[str, object]:
    """All that a team can choose from. It is the same in every drill."""
    kinds = {"procedures": Procedure, "sensors": Probe, "enquiries": Enquiry}
    drugs = sorted(Drug, key=TITLES.__getitem__)
    return {
        "drugs": [{"name": drug, "title": TITLES[drug], "units": _units_of(drug)} for drug in drugs],
        "tasks": {name: {task: TITLES[task] for task in kind} for name, kind in kinds.items()},
        "rates_per_min": list(range(PACING_PER_MIN[0], PACING_PER_MIN[1] + 1, PACER_STEP)),
        "currents_ma": list(range(PACING_MA[0], PACING_MA[1] + 1, PACER_STEP)),
    }


def _units_of(drug: Drug) -> list[str]:
    """Every unit in which it can be measured, and not only the usual one."""
    units = [f"{unit}{per}" for per in ("", "/kg", "/min", "/kg/min") for unit in AMOUNT_UNITS]
    return [unit for unit in units if (dose := _read(f"{drug} 1 {unit}")) and dose.drug is drug]


def _read(text: str) -> Dose | None:
    try:
        return dose_from(text)
    except ValueError:
        return None
