"""The orders by which the remote steers one patient and the course of their drill, and what it shows of both."""

from functools import partial

from app.control.team_orders import Controls
from app.drills.phase import LONGEST_PHASE_S
from app.drills.scenario import Scenario
from app.drills.ways import following, number_of
from app.resuscitation.situation import CareState, Situation
from app.wording.care import CONSCIOUSNESS, VITAL_TITLES, vital_number, vital_unit
from app.wording.situation import cause_text
from devices.phones.messages import Order
from devices.phones.orders import Verbs
from devices.simulator.body import LEAST_PULSE_MMHG
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.vitals import LIMITS, Consciousness, Vital

BY_THE_SIGNS = "by-the-signs"  # a consciousness that the instructor does not set
THE_END = "The end of the drill"


def _value_and_time(vital: Vital, text: str) -> tuple[float, float]:
    """Reads a detail such as "90 30": to 90 in the unit that is shown, over 30 s."""
    try:
        value, over_s = map(float, text.split())
    except ValueError:
        raise ValueError("it needs a value and a time") from None
    low, high = (float(vital_number(vital, limit)) for limit in LIMITS[vital])
    if not (low <= value <= high and 0 <= over_s <= LONGEST_PHASE_S):
        raise ValueError(f"it takes {low:g} to {high:g}, over 0 to {LONGEST_PHASE_S} s")
    return value * vital_unit(vital).size, over_s


VERBS: Verbs = {
    **dict.fromkeys(("pause", "go-on"), ("",)),
    **dict.fromkeys(("phase", "step-back"), None),
    "consciousness": (*Consciousness, BY_THE_SIGNS),
    **{vital: partial(_value_and_time, vital) for vital in Vital},
}


def obey(order: Order, scenario: Scenario) -> None:
    """Carries out an order, if it still applies. One for a phase names the phase that it leaves, so it skips none."""
    situation = scenario.situation
    if order.verb in ("pause", "go-on"):
        scenario.pause(order.verb == "pause")
    elif not {order.verb, " ".join(order)} & controls(scenario, situation).keys():
        return
    elif order.verb == "phase":
        scenario.go_to(int(order.detail.split()[-1]))
    elif order.verb == "step-back":
        scenario.step_back(int(order.detail))
    elif order.verb == "consciousness":
        scenario.set_consciousness(None if order.detail == BY_THE_SIGNS else Consciousness(order.detail))
    else:
        vital = Vital(order.verb)
        scenario.set_vital(vital, *_value_and_time(vital, order.detail))


def controls(scenario: Scenario, situation: Situation) -> Controls:
    """A quiz can only be paused, since its phases are its questions."""
    found = {"pause": not situation.is_paused, "go-on": situation.is_paused}
    if _has_phases(scenario):
        found |= {f"phase {situation.phase_number} {number}": True for _, number in _ways(scenario, situation)}
        found |= {f"step-back {number}": True for number in situation.phases_seen}
    if situation.care:
        found |= {vital.value: limits is not None for vital, limits in _limits(scenario).items()}
        found["consciousness"] = situation.has_pulse
    return found


def steering_view(scenario: Scenario, situation: Situation) -> dict[str, object]:
    """`resources/phone/steering.js` draws it."""
    view: dict[str, object] = {"is_paused": situation.is_paused}
    if _has_phases(scenario):
        view["phases"] = _phases_view(scenario, situation)
    if care := situation.care:
        view |= _patient_view(scenario, situation, care)
    return view


def _has_phases(scenario: Scenario) -> bool:
    drill = scenario.drill
    return not drill.is_quiz and (len(drill.phases) > 1 or not drill.free_form)


def _ways(scenario: Scenario, situation: Situation) -> list[tuple[str, int]]:
    """The next phase and then the instructor's branches, each with its words and the phase that it leads to."""
    phases = scenario.itinerary.phases
    after = following(situation.phase_number, phases)
    branches = [(one.instructor, number_of(one.to, phases)) for one in phases[situation.phase_number].branches]
    named = [(words, number) for words, number in branches if words.strip() and number is not None]
    return [(f"Next: {_phase_title(scenario, after)}", after), *named]


def _phase_title(scenario: Scenario, number: int) -> str:
    phases = scenario.itinerary.phases
    if number >= len(phases):
        return THE_END
    phase = phases[number]
    about = phase.name or (RHYTHMS[phase.rhythm].title if phase.rhythm else "")
    return f"Phase {number + 1}, {about}" if about else f"Phase {number + 1}"


def _phases_view(scenario: Scenario, situation: Situation) -> dict[str, object]:
    phases = scenario.itinerary.phases
    now = situation.phase_number
    return {
        "now": _phase_title(scenario, now),
        "ways": [
            {"title": words, "detail": f"{now} {number}", "ends": number >= len(phases)}
            for words, number in _ways(scenario, situation)
        ],
        "most_ways": 1 + max(sum(bool(one.instructor.strip()) for one in phase.branches) for phase in phases),
        "seen": [[number, _phase_title(scenario, number)] for number in reversed(situation.phases_seen)],
    }


def _limits(scenario: Scenario) -> dict[Vital, tuple[float, float] | None]:
    with scenario.lock:
        body = scenario.care.body
        limits = {vital: body.limits_of(vital) for vital in Vital}
        if diastolic := limits[Vital.DIASTOLIC]:  # the remote sets one sign at a time
            below_mmhg = round(body.coming_systolic_mmhg) - LEAST_PULSE_MMHG
            limits[Vital.DIASTOLIC] = (diastolic[0], max(diastolic[0], min(diastolic[1], below_mmhg)))
        return limits


def _patient_view(scenario: Scenario, situation: Situation, care: CareState) -> dict[str, object]:
    limits = _limits(scenario)
    with scenario.lock:
        stated = scenario.care.body.stated_consciousness
    hidden = []
    if situation.pacer:
        hidden.append("The pacer captures." if care.has_capture else "The pacer does not capture.")
    if cause := scenario.drill.cause:
        hidden.append(cause_text(cause, care.is_cause_treated))
    return {
        "hidden": " ".join(hidden),
        "vitals": [
            {
                "name": vital,
                "title": VITAL_TITLES[vital],
                "unit": vital_unit(vital).symbol,
                "value": vital_number(vital, value),
                "limits": [float(vital_number(vital, limit)) for limit in limits[vital] or ()] or None,
            }
            for vital, value in care.picture.vitals.numbers.items()
        ],
        "consciousness": stated or BY_THE_SIGNS,
        "levels": [[BY_THE_SIGNS, "Consciousness follows the signs"], *CONSCIOUSNESS.items()],
    }
