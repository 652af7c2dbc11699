"""The team's tablet: a plain monitor and defibrillator. `resources/phone/tablet.js` draws it.

It gets what the sensors give and what the team is told, and never anything that only the instructor knows.
"""

from app.control import team_orders
from app.control.sweeps import KEPT, ecg_piece, piece_of
from app.drills.scenario import Scenario
from app.monitor.bedside import BedsideReadout
from app.monitor.display import display_of
from app.monitor.phone_view import PhoneView, scenario_view
from app.monitor.readout import plain_heart_rate
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.resuscitation.situation import Situation
from app.settings import Settings
from app.wording.figures import clock_text
from app.wording.units import co2_unit
from devices.events import Mode
from devices.phones.tablet import Tablet
from dsp.channels import WAVEFORMS, Channel
from dsp.signals import RATE_HZ, Trace

NO_DRILL = "No drill is running. This monitor starts with the next one."
ENDED = "The drill has ended. This monitor starts with the next one."
FAILED = "The laptop has stopped the drill. Tell your instructor."
NOT_USED = "This drill has no manual defibrillator, so this monitor is off."
WAVES = {"spo2": Trace.BEDSIDE_PLETH, "arterial": Trace.BEDSIDE_ABP, "etco2": Trace.CO2}  # by the figure beside each
WAVE_EVERY = 5  # samples, of which one is sent. The ECG goes whole, or it would lose a pacer's spikes.
WAVE_STEP = 0.25


def show(tablet: Tablet, session: MonitorSession, settings: Settings, run: int) -> None:
    """Sends the tablet its view, and lets through only the orders that it offers. `run` differs for each drill."""
    scenario = session.abilities.scenario
    why_off = _why_off(session, scenario) if scenario else NO_DRILL
    if why_off or not scenario:
        tablet.order_book.offers = ()
        tablet.mailbox.post({"off": why_off})
        return
    controls = team_orders.controls(scenario, scenario.situation)
    tablet.order_book.offers = offers = team_orders.offered(controls)
    view: PhoneView = {}  # while nobody looks, so that a page which opens later is shown nothing old
    if tablet.mailbox.readers:
        view = _monitor_view(session, scenario, settings) | {"run": run, "offers": offers, "controls": list(controls)}
    tablet.mailbox.post(view)


def _why_off(session: MonitorSession, scenario: Scenario) -> str:
    status = session.state.status
    if status is Status.FAILED:
        return FAILED
    if status is Status.ENDED or not session.engine.running:
        return ENDED
    return "" if scenario.drill.defibrillator is Mode.MANUAL and not scenario.drill.is_quiz else NOT_USED


def _monitor_view(session: MonitorSession, scenario: Scenario, settings: Settings) -> PhoneView:
    snapshot = session.state.snapshot()
    situation = snapshot.situation or scenario.situation
    told = scenario_view(session, snapshot, situation)
    view = team_orders.team_view(scenario, situation) | {
        "instruction": told["instruction"],
        "news": "" if situation.is_paused else told["news"],
        "clock": clock_text(situation.time_s),
        "is_paused": situation.is_paused,
    }
    if not situation.has_defibrillator:
        return view
    readings = {name: one for name, one in _readout(session, snapshot, settings)._asdict().items() if one}
    waves = {
        name: piece_of(snapshot.traces[trace], WAVE_EVERY, WAVE_STEP)
        for name, trace in WAVES.items()
        if name in readings and trace in snapshot.traces
    }
    ecg = ecg_piece(scenario, every=1) | {"marks_s": _marks_s(situation)}
    figures = {name: {"text": reading.text, "note": reading.note} for name, reading in readings.items()}
    view["co2_tops"] = {f"{top:g}": co2_unit().text(top) for top in WAVEFORMS[Channel.CO2].tops}
    return view | {"figures": figures, "traces": {"ecg": ecg, **waves}}


def _readout(session: MonitorSession, snapshot: Snapshot, settings: Settings) -> BedsideReadout:
    """Without vital signs there is only the heart rate, and the capnograph that sits on an advanced airway."""
    display = display_of(session, snapshot, settings, ())
    etco2 = display.readout.etco2 if snapshot.moment.has_airway else None
    return display.bedside or BedsideReadout(plain_heart_rate(snapshot.assessment, snapshot.moment), etco2=etco2)


def _marks_s(situation: Situation) -> list[float]:
    """The times of the R waves that Sync has lately marked."""
    return [at / RATE_HZ for at in situation.r_waves_at if at > situation.time_s * RATE_HZ - 2 * KEPT]
