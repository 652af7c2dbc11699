"""One phone as the monitor's sensor, the instructor's as its remote, and the team's tablet."""

import math
from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING

from app.control import remote, tablet, team_orders
from app.control.drills import DrillSteering
from app.control.host import Host
from app.monitor.phone_view import live_view, result_view
from app.monitor.session import MonitorSession
from app.review.debrief import Debrief
from devices.phones.addresses import Address
from devices.phones.roster import Phone, Roster

if TYPE_CHECKING:
    from devices.phones.server import PhoneServer

SHOW_EVERY_S = 0.1
# What an order changes at once in a drill's situation. That is sent in the next frame, and all else in its turn.
PRESSING = attrgetter(
    *("is_paused", "phase_number", "phase_began_s", "rhythm", "has_pulse", "news_s"),
    *("energy_j", "is_charging", "is_charged", "is_synchronised", "pacer"),
)


def open_server(address: Address | None, places: int | None = None) -> "PhoneServer":
    """Starts the phones' server, for a class of so many places or else for one phone.

    Raises InputError if it cannot listen.
    """
    from devices.phones.server import PhoneServer  # slow to load, and seldom needed

    roster = Roster(remote.CLASS_VERBS, places) if places else Roster(remote.VERBS, teams_verbs=team_orders.VERBS)
    return PhoneServer(roster, address)


def trouble_with(server: "PhoneServer") -> str:
    """What the instructor should know of the network, or of a phone that cannot take part. Empty if all is well."""
    roster = server.roster
    if server.has_lost_its_address:
        return "This laptop's network has changed, so no phone can reach it. Go back to that network, or connect anew."
    if roster.has_turned_one_away:
        return "A phone tried to join, but its browser is too old."
    if roster.places is None and not roster.phones[0].page.has_motion and not roster.phones[0].motion.taken:
        return "A phone has joined, but its browser gives no motion."
    return ""


class PhoneControl:
    """Connects one phone as the sensor, another as the remote and the team's tablet, and keeps their pages up to date.

    It listens only between `open` and `close`. Each opening has its own codes.
    """

    def __init__(self, host: Host, drills: DrillSteering) -> None:
        self.address: Address | None = None  # the user's choice
        self.server: PhoneServer | None = None
        self.phone: Phone | None = None  # while one is asked for as the sensor
        self.is_muted = False
        self.ticks_on_laptop = False  # the user's choice, in place of the phone's metronome
        self._host = host
        self._drills = drills
        self._shown_s = -math.inf
        self._pressing: object = None
        self._shown: MonitorSession | None = None
        self._run = 0  # by which a page tells one drill from the next
        self._has_result: MonitorSession | None = None

    def open(self, as_sensor: bool) -> "PhoneServer":
        """Starts listening for phones, unless it is already. Raises InputError if it cannot."""
        self.server = self.server or open_server(self.address)
        if as_sensor:
            self.phone = self.server.roster.phones[0]
        return self.server

    def close(self) -> None:
        if self.server:
            for mailbox in self.server.roster.mailboxes:
                mailbox.end("The session has ended.")
            self.server.close()
        self.server = None
        self.phone = None
        self._shown = None

    def show_result(self, debrief: Debrief) -> None:
        """Sends a result to the phone, if it is that of the drill which the phone has just done."""
        session = self._host.session
        if self.phone and session.abilities.sensors.phone and debrief.grading and debrief.case.path == session.path:
            self._has_result = session
            self.phone.mailbox.post(result_view(debrief))

    def refresh(self) -> None:
        """Carries out the orders that have come, and updates the pages if that is due. Any frame may call it."""
        if not self.server:
            return
        roster = self.server.roster
        self._obey(roster)
        pressing = PRESSING(scenario.situation) if (scenario := self._drills.scenario) else None
        if roster.clock() - self._shown_s >= SHOW_EVERY_S or pressing != self._pressing:
            self._shown_s = roster.clock()
            self._pressing = pressing
            session = self._host.session
            self._run += session is not self._shown
            self._shown = session
            session.on_compression = partial(self._show, session)  # a gauge must not wait for the screen
            self._show(session)
            tablet.show(roster.tablet, session, self._host.settings, self._run)
            self._show_on_remote(roster, session)
            self._follow_phone(session)

    def _obey(self, roster: Roster) -> None:
        while roster.orders:
            remote.obey(roster.orders.popleft(), self._drills)
        while roster.tablet.orders:
            order = roster.tablet.orders.popleft()
            if self._drills.running and (scenario := self._drills.scenario):
                team_orders.obey(order, scenario)

    def _show_on_remote(self, roster: Roster, session: MonitorSession) -> None:
        scenario = self._drills.scenario if self._drills.running else None
        title = scenario.drill.title if scenario else "No drill is running"
        view = remote.remote_view(title, [remote.truth_of(scenario)] if scenario else [], is_running=bool(scenario))
        view["checklists"] = remote.checklist_view(session.abilities.trainee, self._drills)
        controls = remote.controls(scenario) if scenario else {}
        if scenario:
            view |= remote.patient_view(scenario) | {"run": self._run, "controls": list(controls)}
        remote.show(roster, view, team_orders.offered(controls))

    def _follow_phone(self, session: MonitorSession) -> None:
        if self.phone:
            is_sensor = session.abilities.sensors.phone is not None
            self.phone.is_in_a_drill = is_sensor and self._drills.running and self.phone.motion.taken > 0
            session.sounds.ticks_here = not is_sensor or self.ticks_on_laptop or not self.phone.page.has_sound

    def _show(self, session: MonitorSession) -> None:
        if not (phone := self.phone) or session is self._has_result:
            return
        if session.abilities.sensors.phone:
            phone.mailbox.post(live_view(session, session.state.glance(), session.source.name, self.is_muted))
        else:
            phone.mailbox.post({"title": "Connected", "instruction": "Wait for the next drill."})
