"""Who may come in: the codes, and the phones that have joined by them."""

import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from http import HTTPStatus
from itertools import count

from devices.phones.mailbox import Mailbox
from devices.phones.messages import Order, PageReport, Refused, Ticket
from devices.phones.motion import Motion
from devices.phones.orders import OrderBook

TOKEN_BYTES = 16
GONE_AFTER_S = 3.0  # of silence, after which the instructor can hand a lone phone's place to another
MESSAGES_PER_S = 60.0
MOST_WAITING_ORDERS = 50
TOO_OLD_SHOWN_S = 60.0
REMOVED = "The instructor has removed this phone. To come back, ask for the new code."
HELD = "Another phone has this place. The instructor can hand it over with File → Connect a phone."


def new_token() -> str:
    return secrets.token_urlsafe(TOKEN_BYTES)


def is_same(given: str, token: str) -> bool:
    """Whether two tokens are equal, compared in a time that gives nothing away."""
    return secrets.compare_digest(given.encode(errors="replace"), token.encode())


def told_apart(name: str, others: Iterable[str]) -> str:
    """The name, with a number after it if somebody else has it."""
    taken = {other.casefold() for other in others}
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(one for one in names if one.casefold() not in taken)


class Allowance:
    """A rate limit of `per_s` messages a second, with a second's worth in hand."""

    def __init__(self, clock: Callable[[], float], per_s: float = MESSAGES_PER_S) -> None:
        self._clock = clock
        self._per_s = per_s
        self._left = per_s
        self._at_s = clock()

    def spend(self) -> None:
        now_s = self._clock()
        self._left = min(self._per_s, self._left + (now_s - self._at_s) * self._per_s)
        self._at_s = now_s
        if self._left < 1:
            raise Refused(HTTPStatus.TOO_MANY_REQUESTS, f"The limit is {self._per_s:g} messages a second.")
        self._left -= 1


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
    def is_sending(self) -> bool:
        return self.motion.clock() - self.motion.last_s < GONE_AFTER_S


class Roster:
    """The phones that have joined, and the tokens that admit them.

    It is for a class of so many `places`, or else for one phone with no name. Any thread may use it. `verbs` are the
    remote's orders, each with the details that it takes, or None for any text.
    """

    def __init__(
        self,
        verbs: Mapping[str, Collection[str] | None],
        places: int | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.places = places
        self.phones = [Phone("", clock)] if places is None else []
        self.remote_token = new_token()
        self.remote_mailbox = Mailbox()
        self.orders: deque[Order] = deque(maxlen=MOST_WAITING_ORDERS)
        self.order_book = OrderBook(clock)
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

    def was_removed(self, key: str) -> bool:
        return any(is_same(key, one) for one in self._removed_keys)

    def is_trainees(self, token: str) -> bool:
        return any(is_same(token, one) for one in self._tokens)

    def phone_with(self, key: str) -> Phone | None:
        return next((phone for phone in self.phones if is_same(key, phone.key)), None)

    def join(self, token: str, name: str, old_key: str) -> Phone:
        """Gives a phone its place, or raises Refused.

        A page that is loaded again gets its old place, even under another name. It gets a new key, so that two pages
        never share one.
        """
        with self._lock:
            phone = self.phone_with(old_key)
            if phone is None and not is_same(token, self.token):
                words = REMOVED if self.was_removed(old_key) else "This code has ended. Scan the new one."
                raise Refused(HTTPStatus.FORBIDDEN, words)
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
            self._tokens.append(new_token())
            self._removed_keys.append(phone.key)
        phone.mailbox.end(REMOVED)

    def take_order(self, order: Order, ticket: Ticket | None = None) -> None:
        details = self._verbs.get(order.verb, ())
        if details is not None and order.detail not in details:
            raise Refused(HTTPStatus.BAD_REQUEST, "There is no such order.")
        if ticket is None or self.order_book.admit(order, ticket):
            self.orders.append(order)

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
