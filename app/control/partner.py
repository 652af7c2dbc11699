"""A partner's phone: what it shows and may order. `resources/phone/partner.js` draws it."""

import math

from app.control import remote
from app.drills.scenario import Scenario
from app.drills.signals import ECG_KEPT_S
from app.monitor.phone_view import FINISHED, STOPPED, PhoneView, scenario_view
from app.monitor.readout import plain_heart_rate
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.situation import Situation
from devices.events import Action, Mode
from devices.phones.partner import Partner
from dsp.signals import RATE_HZ, to_samples

EVERY = 2  # of the ECG's samples, one is sent
STEP_MV = 0.01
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
    view |= remote.dial_view(scenario) | {"defibrillator": _readiness(situation)}
    if situation.has_defibrillator and not session.abilities.is_lay:
        view |= {"ecg": _ecg(scenario), "heart_rate": plain_heart_rate(snapshot.assessment, snapshot.moment).text}
    return view


def _offers(scenario: Scenario, situation: Situation) -> list[str]:
    """Drugs stay with the instructor, who gives them to the whole class."""
    drill = scenario.drill
    actions = [Action.BREATH] if drill.offers(Action.BREATH) else []
    actions += [] if drill.is_lay else [Action.PULSE_CHECK]
    others = ["shock"] if situation.is_charged else []
    if situation.mode is Mode.MANUAL and situation.has_defibrillator:
        actions.append(Action.DISARM if situation.is_charging or situation.is_charged else Action.CHARGE)
        others += [f"energy {energy_j:.0f}" for energy_j in scenario.algorithm.energies_j]
    return [*(f"do {action}" for action in actions), *others]


def _readiness(situation: Situation) -> str:
    if not situation.has_defibrillator:
        return "The defibrillator is not here yet"
    if situation.is_charged:
        return "Charged"
    return "Charging…" if situation.is_charging and situation.mode is Mode.MANUAL else ""


def _ecg(scenario: Scenario) -> dict[str, object]:
    """The latest samples, in steps of `STEP_MV`. Views overlap, so that a page can skip some and lose nothing."""
    with scenario.lock:
        end = scenario.ecg_mv.end // EVERY
        ecg_mv = scenario.ecg_mv[(end - to_samples(ECG_KEPT_S) // EVERY + 1) * EVERY : end * EVERY][::EVERY]
    steps = [round(one) if math.isfinite(one) else None for one in (ecg_mv / STEP_MV).tolist()]
    return {"steps": steps, "end": end, "step_mv": STEP_MV, "rate_hz": RATE_HZ / EVERY}
