"""Who may come in: the codes, and the phones that have joined by them."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from http import HTTPStatus
from itertools import count

from devices.phones.admission import Allowance, is_same, new_token
from devices.phones.mailbox import Mailbox
from devices.phones.messages import Order, PageReport, Refused, Ticket
from devices.phones.motion import Motion
from devices.phones.orders import MOST_WAITING_ORDERS, OrderBook, Verbs, check_order
from devices.phones.partner import Partner
from devices.phones.tablet import Tablet

GONE_AFTER_S = 3.0  # of silence, after which the instructor can hand a lone phone's place to another
TOO_OLD_SHOWN_S = 60.0
REMOVED = "The instructor has removed this phone. To come back, ask for the new code."
MOVED = "This phone is now the partner at another place."
HELD = "Another phone has this place. The instructor can hand it over with File → Connect a phone."


def told_apart(name: str, others: Iterable[str]) -> str:
    """The name, with a number after it if somebody else has it."""
    taken = {other.casefold() for other in others}
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(one for one in names if one.casefold() not in taken)


class Phone:
    """One trainee's place. Only whoever holds its `key` can send to it, or see what it shows."""

    def __init__(self, name: str, clock: Callable[[], float]) -> None:
        self.name = name
        self.typed_name = name  # before it was told apart from another's
        self.key = new_token()
        self.motion = Motion(clock, is_awaited=not name)
        self.mailbox = Mailbox()
        self.allowance = Allowance(clock)
        self.heard_s = -math.inf
        self.page = PageReport()
        self.is_in_a_drill = False

    @property
    def has_joined(self) -> bool:
        return math.isfinite(self.heard_s)

    @property
    def is_sending(self) -> bool:
        return self.motion.clock() - self.motion.last_s < GONE_AFTER_S


class Roster:
    """The phones that have joined, and the tokens that admit them.

    It is for a class of so many `places`, or else for one phone with no name. Any thread may use it. `verbs` are the
    remote's orders, and `teams_verbs` the tablet's.
    """

    def __init__(
        self,
        verbs: Verbs,
        places: int | None = None,
        clock: Callable[[], float] = time.perf_counter,
        teams_verbs: Verbs | None = None,
    ) -> None:
        self.places = places
        self.phones = [Phone("", clock)] if places is None else []
        self.partners: Sequence[Partner] = ()  # one place beside each trainee
        self.takes_partners = False
        self.remote_token = new_token()
        self.remote_mailbox = Mailbox()
        self.orders: deque[Order] = deque(maxlen=MOST_WAITING_ORDERS)
        self.order_book = OrderBook(clock)
        self.tablet = Tablet(teams_verbs or {}, clock)
        self.names: Sequence[str] = ()  # from which a trainee can pick their own
        self.is_handing_over = False  # whether a lone phone's place is open to another
        self.too_old_s = -math.inf  # when a browser last found that it cannot run the page
        self.clock = clock
        self._removed_keys: list[str] = []
        self._verbs = verbs
        self._tokens = [new_token()]  # only the last lets a new phone join
        self._lock = threading.Lock()

    @property
    def token(self) -> str:
        return self._tokens[-1]

    @property
    def has_turned_one_away(self) -> bool:
        """Whether a phone that is too old has just tried to join."""
        return self.clock() - self.too_old_s < TOO_OLD_SHOWN_S

    @property
    def mailboxes(self) -> list[Mailbox]:
        others = [*(one.mailbox for one in self.phones), *(one.mailbox for one in self.partners)]
        return [self.remote_mailbox, self.tablet.mailbox, *others]

    def was_removed(self, key: str) -> bool:
        return any(is_same(key, one) for one in self._removed_keys)

    def is_trainees(self, token: str) -> bool:
        return any(is_same(token, one) for one in self._tokens)

    def phone_with(self, key: str) -> Phone | None:
        return next((phone for phone in self.phones if is_same(key, phone.key)), None)

    def partner_with(self, key: str) -> Partner | None:
        return next((one for one in self.partners if key and is_same(key, one.key)), None)

    def places_for_partners(self, old_key: str) -> list[Partner]:
        """The places that the phone with this key may take: the free ones, and its own."""
        own = self.partner_with(old_key)
        return [one for one in self.partners if one is own or (one.is_free and self.takes_partners)]

    def join_as_partner(self, token: str, place: str, old_key: str) -> Partner:
        """Gives a partner a place and a new key, or raises Refused. The phone gives up any other that it had."""
        with self._lock:
            before = self.partner_with(old_key)
            if before is None:
                self._check_code(token, old_key)
            partner = next((one for one in self.places_for_partners(old_key) if one.place == place), None)
            if partner is None:
                raise Refused(HTTPStatus.CONFLICT, "That place is not free. Pick another, or ask your instructor.")
            if before and before is not partner:
                before.vacate(MOVED)
            partner.key = new_token()
            partner.hear()
            return partner

    def join(self, token: str, name: str, old_key: str) -> Phone:
        """Gives a phone its place, or raises Refused.

        A page that is loaded again gets its old place, even under another name. It gets a new key, so that two pages
        never share one.
        """
        with self._lock:
            phone = self.phone_with(old_key)
            if phone is None:
                self._check_code(token, old_key)
            if self.places is None:
                phone = phone or self._lone_place()
            elif not name:
                raise Refused(HTTPStatus.BAD_REQUEST, "Type your name first.")
            elif phone is None:
                phone = self._new_place(name, self.places)
            elif phone.typed_name != name:
                phone.typed_name = name
                phone.name = told_apart(name, (one.name for one in self.phones if one is not phone))
            phone.key = new_token()
            phone.heard_s = self.clock()
            return phone

    def remove(self, phone: Phone) -> None:
        """Removes a phone from the class. The code for joining changes, or it could simply join again."""
        with self._lock:
            self.phones = [one for one in self.phones if one is not phone]
            self._bar(phone.key)
        phone.mailbox.end(REMOVED)

    def remove_partner(self, partner: Partner) -> None:
        with self._lock:
            if partner.key:
                self._bar(partner.key)
            partner.vacate(REMOVED)

    def take_order(self, order: Order, ticket: Ticket | None = None) -> None:
        check_order(order, self._verbs)
        if ticket is None or self.order_book.admit(order, ticket):
            self.orders.append(order)

    def _check_code(self, token: str, old_key: str) -> None:
        if not is_same(token, self.token):
            words = REMOVED if self.was_removed(old_key) else "This code has ended. Scan the new one."
            raise Refused(HTTPStatus.FORBIDDEN, words)

    def _bar(self, key: str) -> None:
        self._tokens.append(new_token())
        self._removed_keys.append(key)

    def _lone_place(self) -> Phone:
        phone = self.phones[0]
        if self.clock() - phone.heard_s < GONE_AFTER_S:
            raise Refused(HTTPStatus.CONFLICT, "Another phone is connected already.")
        if phone.motion.taken and not self.is_handing_over:
            raise Refused(HTTPStatus.CONFLICT, HELD)
        return phone

    def _new_place(self, name: str, places: int) -> Phone:
        if len(self.phones) >= places:
            raise Refused(HTTPStatus.CONFLICT, "The class is full.")
        phone = Phone(name, self.clock)
        phone.name = told_apart(name, (one.name for one in self.phones))
        self.phones = [*self.phones, phone]
        return phone
