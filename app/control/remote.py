"""The instructor's remote: what it may order, and the truth that it shows."""

import logging
from collections.abc import Mapping, Sequence

from app.control import instructor_orders, team_orders
from app.control.drills import DrillSteering
from app.control.team_orders import Controls
from app.drills.care import NOT_DURING_CPR
from app.drills.scenario import Scenario
from app.resuscitation.algorithm import CAUSES
from app.wording.deeds import item_text
from app.wording.situation import cause_title, reply_text, truth_text
from devices.errors import InputError
from devices.events import HAS_PULSE, NO_PULSE, SEQUENCE, Action, Mode
from devices.phones.messages import Order
from devices.phones.orders import Verbs
from devices.phones.roster import Roster
from devices.simulator.rhythms import RHYTHMS

TEAMS_ACTIONS = (Action.CHARGE, Action.PULSE_CHECK, Action.ADRENALINE, Action.AMIODARONE, Action.AIRWAY)
ONE_TRAINEES_ACTIONS = (*SEQUENCE, Action.BREATH, Action.ARRIVE)  # which no class does all at once
WHILE_PAUSED = ("marker", "finish", "rhythm", "pulse")
WORDS = {"yes": True, "no": False, "": None}  # on an item of a checklist
LONGEST_KEY = 60  # of a session's name in an order
UNNAMED = "the holder of the remote"
CLASS_VERBS: Verbs = {
    "rhythm": RHYTHMS,
    "pulse": (HAS_PULSE, NO_PULSE),
    "do": (*TEAMS_ACTIONS, *ONE_TRAINEES_ACTIONS),
    "energy": team_orders.VERBS["energy"],
    "tick": None,
    "marker": None,
    **dict.fromkeys(("shock", "finish", "start"), ("",)),
}
VERBS: Verbs = {
    **CLASS_VERBS,
    **team_orders.VERBS,
    **instructor_orders.VERBS,
    "do": (*team_orders.ACTIONS, *ONE_TRAINEES_ACTIONS, Action.CHANGE),
    Action.CAUSE: CAUSES,
}


def obey(order: Order, drills: DrillSteering) -> None:
    """Carries out an order from the remote on the running drill.

    A quiz takes only a marker, a pause or the finish, since its rhythms are its questions. A checklist can be
    ticked after the drill too.
    """
    scenario = drills.scenario
    if order.verb == "tick":
        _tick(order.detail, drills)
    if not (scenario and drills.running):
        return
    if order.verb == "marker":
        drills.mark(order.detail)
    elif order.verb == "finish":
        scenario.finish_in_turn()
    elif order.verb in instructor_orders.VERBS:
        instructor_orders.obey(order, scenario)
    elif scenario.drill.is_quiz:
        return
    elif order.verb == "rhythm":
        scenario.set_rhythm(order.detail)
    elif order.verb == "pulse":
        scenario.set_pulse(order.detail == HAS_PULSE)
    elif order.verb == Action.CAUSE:
        scenario.do(Action.CAUSE, order.detail)
    else:
        team_orders.obey(order, scenario)


def _tick(detail: str, drills: DrillSteering) -> None:
    """Enters a word on an item. The order names its session, so that a late one cannot reach the next trainee."""
    if not (checklist := drills.checklist):
        return
    for number, item in enumerate(checklist.items):
        for word, is_done in WORDS.items():
            if detail == f"{checklist.path.stem[-LONGEST_KEY:]}/{number}/{word}":
                try:
                    checklist.tick(item, is_done, drills.assessor or UNNAMED)
                except InputError as error:  # the remote goes on showing the item as it was
                    logging.warning("A tick was not saved: %s", error)


def checklist_view(name: str, drills: DrillSteering) -> list[dict[str, object]]:
    """A trainee's checklist as the remote draws it, in a list; or nothing if they have none."""
    if not ((checklist := drills.checklist) and checklist.items):
        return []
    treats_cause = bool(checklist.facts.get("treats_cause"))
    items = [{"text": item_text(item, treats_cause), "word": checklist.word_on(item)} for item in checklist.items]
    return [{"key": checklist.path.stem[-LONGEST_KEY:], "name": name, "items": items}]


def offers(scenario: Scenario, is_for_a_class: bool = False) -> list[str]:
    """The orders that apply to this running drill now: each a verb, or a verb and its detail."""
    drill = scenario.drill
    if drill.is_quiz:
        return ["marker", "finish"]
    situation = scenario.situation
    actions = [action for action in TEAMS_ACTIONS if drill.offers(action)]
    verbs = ["marker", "finish", "rhythm", "pulse"]
    if situation.mode is Mode.NONE:
        actions = [] if drill.is_lay else [Action.PULSE_CHECK]
    else:
        verbs.append("shock")
    if situation.mode is Mode.AED:
        actions.remove(Action.CHARGE)
    if not is_for_a_class:
        applies = {Action.BREATH: drill.offers(Action.BREATH), Action.ARRIVE: not situation.has_defibrillator}
        actions += [*situation.steps_left, *(action for action, is_offered in applies.items() if is_offered)]
        verbs += ["energy"] if situation.mode is Mode.MANUAL else []
    return [*verbs, *(f"do {action}" for action in actions)]


def controls(scenario: Scenario) -> Controls:
    """All that the remote can order in a running drill with one patient."""
    situation = scenario.situation
    found = dict.fromkeys(offers(scenario), True)
    if situation.mode is Mode.MANUAL and not scenario.drill.is_quiz:
        found |= team_orders.controls(scenario, situation)
        found |= {"shock": situation.has_defibrillator, f"do {Action.CHANGE}": True, Action.CAUSE: True}
    if situation.care:
        found |= {f"do {action}": found[Action.GIVE] for action in team_orders.AT_THE_RIGHT_DOSE}
        found |= {f"{Action.TASK} {task}": False for task in NOT_DURING_CPR if situation.cpr_wanted}
    if situation.is_paused:
        found = {order: order in WHILE_PAUSED for order in found}
    return found | instructor_orders.controls(scenario, situation)


def patient_view(scenario: Scenario) -> dict[str, object]:
    """What the remote shows of one patient, besides their rhythm and pulse."""
    situation = scenario.situation
    return {
        "news": reply_text(situation),
        "causes": [[cause, cause_title(cause).capitalize()] for cause in CAUSES],
        **team_orders.team_view(scenario, situation),
        **instructor_orders.steering_view(scenario, situation),
    }


def show(roster: Roster, view: Mapping[str, object], offered: Sequence[str]) -> None:
    """Sends the remote its view, and lets through only the orders that it offers. A checklist can always be ticked."""
    roster.order_book.offers = {*offered, "tick"}
    roster.remote_mailbox.post({**view, "offers": list(offered)})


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
