"""A class: up to 24 trainees, who join by one code and do a drill together."""

import math
import secrets
import time
from concurrent.futures import Future, ThreadPoolExecutor
from enum import Enum, auto
from typing import NamedTuple

from app.control.class_orders import obey_in_class, show_class
from app.control.phones import open_server
from app.control.room_metronome import RoomMetronome
from app.control.seat import Seat, SeatView
from app.drills.drill_file import Drill
from app.records.courses import rosters
from app.resuscitation.algorithm import load_algorithm
from app.review.debrief import Debrief
from app.settings import Settings
from devices.errors import InputError
from devices.events import Mode
from devices.phones.addresses import Address
from devices.phones.messages import Order
from devices.phones.roster import Phone, told_apart
from devices.phones.sensor import STALLED_S
from devices.serial.setup import Setup
from devices.sessions.library import Entry, delete_session

PLACES = 24
FIRST_DRILL = "compressions"
SEATS_A_FRAME = 3
COUNTDOWN_S = 3
PORTS_POLL_S = 0.01
FALSE_START_S = 30.0  # a round that has run for longer is kept, however it ends


class Round(Enum):
    """Where a class stands."""

    GATHERING = auto()
    RUNNING = auto()
    SCORING = auto()
    SCORED = auto()


class ClassView(NamedTuple):
    """One frame of the class's window."""

    round: Round
    time_s: float
    tiles: list[SeatView]
    is_waiting: bool = False  # for those whose readings were held up, once the others have finished
    starts_in_s: int = 0  # during the countdown


def why_not_for_a_class(drill: Drill) -> str:
    """Empty if a class can do this drill."""
    if drill.has_vitals:
        return "a class has no way to treat a patient with vital signs; run it for one team, with `cprscope drill`"
    return "" if drill.needs_sensor else "nobody compresses in this drill, or it is a quiz, so a class cannot do it"


def suits_a_class(drill: Drill) -> bool:
    return not why_not_for_a_class(drill)


class Classroom:
    """A class of trainees: their seats, the phones' server, and the rounds of a drill.

    It listens for phones until it is closed, and raises InputError if it cannot. One thread at a time may use it.
    """

    def __init__(self, drill: Drill, settings: Settings, address: Address | None = None, record: bool = True) -> None:
        load_algorithm(settings.algorithm)  # a mistake in a centre's file must not pass for the AHA's rules
        self.drill = drill
        self.settings = settings
        self.seats: list[Seat] = []
        self.round = Round.GATHERING
        self.results: list[Entry] = []  # of the latest round
        self.revisions = 0  # how often an assessor has changed them
        self.is_muted = False
        self.ticks_on_laptop = False  # in place of the phones' metronomes
        self.starts_at: int | None = None  # the first round starts by itself once so many have joined
        self.server = open_server(address, PLACES)
        self._roster = self.server.roster
        self.records = record
        self.course = ""  # from whose learners a trainee picks their name
        self.rosters = rosters()
        self.metronome = RoomMetronome(settings.output)
        self._starts_s: float | None = None  # when the countdown ends
        self._is_round_due = False  # but waits for its boards' ports
        self._began_s = 0.0
        self._time_s = 0.0
        self._tiles: dict[Seat, SeatView] = {}
        self._turn = 0
        self._scorer = ThreadPoolExecutor(1, "debrief")
        self._results_before: list[Entry] = []  # which come back after a false start
        self._unscored: list[Seat] = []
        self._scoring: dict[Seat, Future[Debrief]] = {}

    @property
    def can_start(self) -> bool:
        is_free = self.round in (Round.GATHERING, Round.SCORED) and not self._is_round_due
        return is_free and any(seat.is_ready for seat in self.seats)

    @property
    def can_throw_away(self) -> bool:
        return self.round is Round.RUNNING and self._time_s <= FALSE_START_S

    def choose_drill(self, drill: Drill) -> None:
        if self.round in (Round.GATHERING, Round.SCORED):
            self.drill = drill
            self.round = Round.GATHERING
            self._begin(seed=None)

    def choose_course(self, title: str) -> None:
        """Offers this course's learners to whoever joins, or with no title nobody's."""
        self.course = title
        self._roster.names = self.rosters.get(title, [])

    def move_to(self, address: Address) -> None:
        """Listens on another of this computer's addresses. Raises InputError if it cannot."""
        server = open_server(address, self._roster.places)
        for seat in [seat for seat in self.seats if seat.phone]:
            self.remove(seat)
        for seat in self.seats:
            self.remove_partner(seat)
        self.server.close()
        self.server = server
        self._roster = server.roster
        self._count_places()
        self.choose_course(self.course)

    def add_board(self, setup: Setup) -> None:
        if len(self.seats) >= PLACES:
            raise InputError(setup.port, f"a class has at most {PLACES} places")
        if any(seat.board and seat.board.port == setup.port for seat in self.seats):
            raise InputError(setup.port, "it is in the class already")
        self._seat(setup.port, setup)

    def remove(self, seat: Seat) -> None:
        """Takes a trainee out of the class. What they have done so far stays in the library."""
        self.seats.remove(seat)
        self._tiles.pop(seat, None)
        if seat.joined_phone:
            self._roster.remove(seat.joined_phone)
        self.remove_partner(seat)
        seat.stop()
        self._count_places()

    def remove_partner(self, seat: Seat) -> None:
        self._roster.remove_partner(seat.partner)

    def rename(self, seat: Seat, name: str) -> None:
        seat.rename(told_apart(name, (other.name for other in self.seats if other is not seat)))

    def count_down(self) -> None:
        """Starts a round after a countdown on every phone. Asking again meanwhile changes nothing."""
        if self.can_start and self._starts_s is None:
            self._starts_s = self._roster.clock() + COUNTDOWN_S

    def throw_away(self) -> None:
        """Ends a round that has only just begun, and deletes its sessions. Raises InputError if one cannot be."""
        if self.can_throw_away:
            paths = [seat.session.path for seat in self.seats if seat.drills.scenario]
            self.round = Round.GATHERING
            self.results = self._results_before
            self._begin(seed=None)
            for path in filter(None, paths):
                delete_session(path)

    def start(self) -> None:
        """Starts a round, in which everyone has the same patient with the same luck.

        Whoever is not ready practises meanwhile. This waits for the boards' ports, and `count_down` does not.
        """
        self._ask_for_a_round()
        while self._is_round_due:
            time.sleep(PORTS_POLL_S)
            self._start_sessions()

    def order(self, order: Order) -> None:
        """Carries out the instructor's order for every trainee."""
        if order.verb == "start":
            self.count_down()
        obey_in_class(order, self.seats)

    def stop(self) -> None:
        self.order(Order("finish"))

    def refresh(self) -> ClassView:
        self._seat_the_phones()
        self._start_sessions()
        starts_in_s = self._follow_countdown()
        while self._roster.orders:
            self.order(self._roster.orders.popleft())
        for seat in self.seats:
            seat.obey_partner()
            seat.work_the_aed()
        self._roster.takes_partners = self.drill.defibrillator is not Mode.NONE
        if self.round is Round.RUNNING:
            self._time_s = self._roster.clock() - self._began_s
        self._follow_round()
        for _ in range(min(SEATS_A_FRAME, len(self.seats))):  # in turn, so that no frame takes long
            self._turn = (self._turn + 1) % len(self.seats)
            seat = self.seats[self._turn]
            seat.is_muted = self.is_muted or self.ticks_on_laptop
            seat.starts_in_s = starts_in_s
            seat.sits_out = self.round in (Round.RUNNING, Round.SCORING) and not (seat.drills.scenario or seat.problem)
            self._tiles[seat] = seat.refresh()
            if self._turn == 0:
                self._show_on_remote()
        if not self.seats:
            self._show_on_remote()
        self.metronome.follow(self.seats, is_wanted=self.ticks_on_laptop and not self.is_muted)
        return ClassView(
            self.round,
            self._time_s,
            [self._tiles.get(seat, SeatView(seat.name)) for seat in self.seats],
            self._is_waiting(),
            starts_in_s,
        )

    def close(self) -> None:
        """Ends the class and stops listening. A round that is under way is ended, and scored."""
        self._stop_sessions()
        for seat in self.seats:
            seat.drills.finish()
            seat.stop()
        self._follow_round()
        self._scorer.shutdown()
        self._follow_round()
        for seat in self.seats:
            seat.starts_in_s = 0
            seat.refresh()
        for mailbox in self._roster.mailboxes:
            mailbox.end("The class has ended.")
        self.server.close()
        self.metronome.close()

    def _seat_the_phones(self) -> None:
        seats = {seat.joined_phone: seat for seat in self.seats}
        for phone in self._roster.phones:
            if phone in seats:
                seats[phone].name = phone.name  # which its owner may have corrected
            else:
                self._seat(phone.name, phone)

    def _follow_countdown(self) -> int:
        """Starts a round that is due. Returns the seconds until then, or 0 if none is counted down."""
        if self.starts_at and sum(seat.is_ready for seat in self.seats) >= self.starts_at:
            self.starts_at = None
            self.count_down()
        if self._starts_s is not None:
            if (left_s := self._starts_s - self._roster.clock()) > 0:
                return math.ceil(left_s)
            self._ask_for_a_round()
        return int(self._is_round_due)  # the count stays at 1 until every port is open

    def _ask_for_a_round(self) -> None:
        self._starts_s = None
        if self.can_start:
            self._begin(seed=secrets.randbits(31))

    def _is_waiting(self) -> bool:
        running = [seat for seat in self.seats if seat.drills.running]
        return bool(running) and all(seat.session.lag_s > STALLED_S for seat in running)

    def _seat(self, name: str, sensor: Phone | Setup) -> None:
        seat = Seat(name, sensor, self.settings, self.drill)
        seat.begin_preparing(self.drill)
        self.seats.append(seat)
        self._start_sessions()
        self._count_places()

    def _count_places(self) -> None:
        self._roster.places = PLACES - sum(seat.board is not None for seat in self.seats)
        self._roster.partners = [seat.partner for seat in self.seats]

    def _stop_sessions(self) -> None:
        for seat in self.seats:
            seat.session.engine.ask_to_stop()

    def _begin(self, seed: int | None) -> None:
        self._stop_sessions()
        self._time_s = 0.0
        for seat in self.seats:
            plays = seed is not None and seat.is_ready
            seat.begin_preparing(self.drill, seed if plays else None, record=self.records and plays)
        self._is_round_due = seed is not None
        self._start_sessions()

    def _start_sessions(self) -> None:
        """Starts the sessions whose sensors are open. Those of a round start together."""
        if self._is_round_due and any(seat.opener.is_waiting for seat in self.seats):
            return
        ready = [seat for seat in self.seats if seat.opener.follow()]
        for number, seat in enumerate(ready):
            seat.session.pipeline.stagger = number / len(ready)
            seat.session.start()
        if self._is_round_due:
            self._is_round_due = False
            self.round = Round.RUNNING
            self._results_before, self.results = self.results, []
            self._unscored = [seat for seat in self.seats if seat.drills.scenario]
            self._began_s = self._roster.clock()

    def _follow_round(self) -> None:
        """Moves the round on from running to scoring to scored, and collects the results.

        Scoring waits until everyone has finished, so that it slows nobody's feedback, but for no phone that stalls.
        """
        if self.round is Round.RUNNING and not any(seat.drills.running for seat in self.seats):
            self.round = Round.SCORING
        if self.round is Round.SCORING or (self.round is Round.RUNNING and self._is_waiting()):
            for seat in [seat for seat in self.seats if seat in self._unscored and not seat.drills.running]:
                self._unscored.remove(seat)
                seat.session.stop()
                if seat.session.path and seat.session.time_s:
                    self._scoring[seat] = self._scorer.submit(seat.work_out_result)
        for seat in [seat for seat, work in self._scoring.items() if work.done()]:
            try:
                found = self._scoring.pop(seat).result()
            except InputError as error:
                seat.problem = str(error.cause)
                continue
            seat.conclude(found)
            self.results.append(_entry_of(found))
        for revised in filter(None, (seat.follow_assessor() for seat in self.seats)):
            self.results = [_entry_of(revised) if one.path == revised.case.path else one for one in self.results]
            self.revisions += 1
        if self.round is Round.SCORING and not self._scoring:
            self.round = Round.SCORED

    def _show_on_remote(self) -> None:
        show_class(self._roster, self.drill.title, self.seats, self.can_start, self._starts_s is not None)


def _entry_of(found: Debrief) -> Entry:
    return Entry(found.case.path, found.facts | {"result": found.summary()}, found.case.duration_s)
