"""The instructor's remote: what it may order, and the truth that it shows."""

from collections.abc import Collection, Sequence

from app.control.drills import DrillSteering
from app.drills.scenario import Scenario
from app.wording.situation import truth_text
from devices.events import HAS_PULSE, NO_PULSE, Action
from devices.phones.messages import Order
from devices.simulator.rhythms import RHYTHMS

VERBS: dict[str, Collection[str] | None] = {
    "rhythm": RHYTHMS,
    "pulse": (HAS_PULSE, NO_PULSE),
    "do": (Action.CHARGE, Action.PULSE_CHECK, Action.ADRENALINE, Action.AMIODARONE, Action.AIRWAY),
    "marker": None,
    **dict.fromkeys(("shock", "finish", "start"), ("",)),
}


def obey(order: Order, drills: DrillSteering) -> None:
    """Carries out an order from the remote on the running drill.

    A quiz takes only a marker or the finish, since its rhythms are its questions.
    """
    scenario = drills.scenario
    if not (scenario and drills.running):
        return
    if order.verb == "marker":
        drills.mark(order.detail)
    elif order.verb == "finish":
        scenario.finish_in_turn()
    elif scenario.drill.is_quiz:
        return
    elif order.verb == "rhythm":
        scenario.set_rhythm(order.detail)
    elif order.verb == "pulse":
        scenario.set_pulse(order.detail == HAS_PULSE)
    elif order.verb == "do":
        drills.do(Action(order.detail))
    elif order.verb == "shock":
        scenario.shock()


def truth_of(scenario: Scenario) -> str:
    return truth_text(scenario.situation)


def remote_view(title: str, patients: Sequence[str], is_running: bool, can_start: bool = False) -> dict[str, object]:
    """What the remote shows. `resources/phone/remote.js` draws it."""
    return {
        "title": title,
        "patients": patients,
        "rhythms": {name: rhythm.title for name, rhythm in RHYTHMS.items()},
        "is_running": is_running,
        "can_start": can_start,
    }
