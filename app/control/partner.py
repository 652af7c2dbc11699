"""A partner's phone: what it shows and may order. `resources/phone/partner.js` draws it."""

from app.control import team_orders
from app.control.sweeps import ecg_piece
from app.drills.scenario import Scenario
from app.monitor.phone_view import FINISHED, STOPPED, PhoneView, scenario_view
from app.monitor.readout import plain_heart_rate
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.situation import Situation
from devices.events import Action, Mode
from devices.phones.partner import Partner

EVERY = 2  # of the ECG's samples, one is sent
BETWEEN_ROUNDS = "Wait for the next round."


def show(partner: Partner, view: PhoneView) -> None:
    """Sends the partner a view, and lets through only the orders that it offers."""
    offered = view.get("offers")
    partner.order_book.offers = offered if isinstance(offered, list) else ()
    partner.mailbox.post(view | {"title": f"Partner of {partner.name}"})


def partners_view(session: MonitorSession, snapshot: Snapshot) -> PhoneView:
    """A plain monitor and defibrillator. It gives no advice, since the decision to shock is what it trains."""
    if not ((situation := snapshot.situation) and (scenario := session.abilities.scenario)):
        return {"instruction": BETWEEN_ROUNDS}
    if snapshot.status in (Status.ENDED, Status.FAILED):
        return {"instruction": STOPPED if snapshot.status is Status.FAILED else FINISHED}
    view = scenario_view(session, snapshot, situation) | {"offers": _offers(scenario, situation), "is_running": True}
    if situation.mode is Mode.NONE:
        return view
    view |= team_orders.dial_view(scenario) | {"defibrillator": team_orders.readiness(situation)}
    if situation.has_defibrillator and not session.abilities.is_lay:
        heart_rate = plain_heart_rate(snapshot.assessment, snapshot.moment)
        view |= {"ecg": ecg_piece(scenario, EVERY), "heart_rate": heart_rate.text}
    return view


def _offers(scenario: Scenario, situation: Situation) -> list[str]:
    """Drugs stay with the instructor, who gives them to the whole class."""
    if situation.is_paused:
        return []
    drill = scenario.drill
    actions = [Action.BREATH] if drill.offers(Action.BREATH) else []
    actions += [] if drill.is_lay else [Action.PULSE_CHECK]
    others = ["shock"] if situation.is_charged else []
    if situation.mode is Mode.MANUAL and situation.has_defibrillator:
        actions.append(Action.DISARM if situation.is_charging or situation.is_charged else Action.CHARGE)
        others += [f"energy {energy_j:.0f}" for energy_j in scenario.algorithm.energies_j]
    return [*(f"do {action}" for action in actions), *others]
