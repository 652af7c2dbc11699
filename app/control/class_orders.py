"""The instructor's hand in a whole class: the orders for everyone, and what the remote shows of the class."""

from collections.abc import Sequence

from app.control import remote
from app.control.seat import Seat
from devices.events import Action
from devices.phones.messages import Order
from devices.phones.roster import Roster

FOR_THE_DEFIBRILLATOR = (Order("shock"), Order("do", Action.CHARGE))


def obey_in_class(order: Order, seats: Sequence[Seat]) -> None:
    """Carries out an order for every trainee.

    A shock goes only to the patients who need one, and at the right energy, since nobody may fail by another's rhythm
    or by the instructor's dial. A place with a partner decides that for itself.
    """
    if order.verb == "do" and order.detail in remote.ONE_TRAINEES_ACTIONS:
        return
    for seat in seats:
        scenario = seat.drills.scenario
        if order not in FOR_THE_DEFIBRILLATOR:
            remote.obey(order, seat.drills)
        elif scenario and not seat.partner.is_present:
            scenario.choose_right_energy()
            if order.verb == "shock":
                scenario.shock_if_needed()
            else:
                remote.obey(order, seat.drills)


def class_offers(seats: Sequence[Seat]) -> list[str]:
    """The orders for everyone that apply now. Every running seat has the same drill."""
    scenario = next((seat.drills.scenario for seat in seats if seat.drills.running), None)
    return remote.offers(scenario, is_for_a_class=True) if scenario else []


def show_class(roster: Roster, title: str, seats: Sequence[Seat], can_start: bool, is_counting: bool) -> None:
    """Sends the remote the patients' true states, and the trainees' checklists."""
    names: dict[str, list[str]] = {}
    for seat in seats:
        if seat.drills.running and (scenario := seat.drills.scenario):
            names.setdefault(remote.truth_of(scenario), []).append(seat.name)
    patients = [f"{truth}: {', '.join(own) if len(names) > 1 else 'everyone'}" for truth, own in names.items()]
    view = remote.remote_view(title, patients or [f"{len(seats)} joined"], bool(names), can_start)
    view["checklists"] = [one for seat in seats for one in remote.checklist_view(seat.name, seat.drills)]
    view["is_a_class"] = True
    remote.show(roster, view, ["start"] if can_start and not is_counting else class_offers(seats))
