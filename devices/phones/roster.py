"""Who may come in: the codes, and the phones that have joined by them."""

import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Mapping
from http import HTTPStatus
from itertools import count

from devices.phones.mailbox import Mailbox
from devices.phones.messages import Order, Refused
from devices.phones.motion import Motion

TOKEN_BYTES = 16
GONE_AFTER_S = 3.0  # of silence, after which another phone may take the place of a lone one
MESSAGES_PER_S = 60.0
MOST_WAITING_ORDERS = 50


def new_token() -> str:
    return secrets.token_urlsafe(TOKEN_BYTES)


def is_same(given: str, token: str) -> bool:
    """Whether two tokens are equal, compared in a time that gives nothing away."""
    return secrets.compare_digest(given.encode(errors="replace"), token.encode())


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
        self.clock = clock
        self._verbs = verbs
        self._tokens = [new_token()]  # only the last lets a new phone join
        self._lock = threading.Lock()

    @property
    def token(self) -> str:
        return self._tokens[-1]

    def is_trainees(self, token: str) -> bool:
        return any(is_same(token, one) for one in self._tokens)

    def phone_with(self, key: str) -> Phone | None:
        return next((phone for phone in self.phones if is_same(key, phone.key)), None)

    def join(self, token: str, name: str, old_key: str) -> Phone:
        """Gives a phone its place, or raises Refused.

        A page that is loaded again gets its old place, and a new key, so that two pages never share one.
        """
        with self._lock:
            phone = self.phone_with(old_key)
            if phone is None or (self.places is not None and phone.typed_name != name):
                if not is_same(token, self.token):
                    raise Refused(HTTPStatus.FORBIDDEN, "This code has ended. Scan the new one.")
                phone = self._lone_place() if self.places is None else self._new_place(name, self.places)
            phone.key = new_token()
            phone.heard_s = self.clock()
            return phone

    def remove(self, phone: Phone) -> None:
        """Removes a phone from the class. The code for joining changes, or it could simply join again."""
        with self._lock:
            self.phones = [one for one in self.phones if one is not phone]
            self._tokens.append(new_token())
        phone.mailbox.post({"ended": "The instructor has removed this phone."})
        phone.mailbox.close()

    def take_order(self, order: Order) -> None:
        details = self._verbs.get(order.verb, ())
        if details is not None and order.detail not in details:
            raise Refused(HTTPStatus.BAD_REQUEST, "There is no such order.")
        self.orders.append(order)

    def _lone_place(self) -> Phone:
        if self.clock() - self.phones[0].heard_s < GONE_AFTER_S:
            raise Refused(HTTPStatus.CONFLICT, "Another phone is connected already.")
        return self.phones[0]

    def _new_place(self, name: str, places: int) -> Phone:
        if not name:
            raise Refused(HTTPStatus.BAD_REQUEST, "Type your name first.")
        if len(self.phones) >= places:
            raise Refused(HTTPStatus.CONFLICT, "The class is full.")
        taken = {phone.name.casefold() for phone in self.phones}
        names = (name if number == 1 else f"{name} ({number})" for number in count(1))
        phone = Phone(name, self.clock)
        phone.name = next(one for one in names if one.casefold() not in taken)
        self.phones = [*self.phones, phone]
        return phone
