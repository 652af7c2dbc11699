"""The second phone at a trainee's place, which works the defibrillator."""

import math
from collections import deque
from collections.abc import Callable
from http import HTTPStatus

from devices.phones.admission import Allowance, new_token
from devices.phones.mailbox import Mailbox
from devices.phones.messages import Order, Refused, Ticket
from devices.phones.orders import MOST_WAITING_ORDERS, OrderBook

ABSENT_AFTER_S = 5.0  # its page calls each second


class Partner:
    """A partner's place beside the trainee of this `name`. It is free until somebody holds its `key`."""

    def __init__(self, name: str, clock: Callable[[], float]) -> None:
        self.name = name
        self.place = new_token()  # by which it is picked, whatever becomes of the name
        self.key = ""
        self.mailbox = Mailbox()
        self.allowance = Allowance(clock)
        self.order_book = OrderBook(clock)
        self.orders: deque[Order] = deque(maxlen=MOST_WAITING_ORDERS)
        self.is_in_a_drill = False
        self._clock = clock
        self._heard_s = -math.inf

    @property
    def is_present(self) -> bool:
        return bool(self.key) and self._clock() - self._heard_s < ABSENT_AFTER_S

    @property
    def is_free(self) -> bool:
        """Whether a new phone may take it. During a drill it is held for a partner who has gone silent."""
        return not (self.is_present or (self.key and self.is_in_a_drill))

    def hear(self) -> None:
        self._heard_s = self._clock()

    def take_order(self, order: Order, ticket: Ticket | None) -> None:
        if ticket is None:
            raise Refused(HTTPStatus.BAD_REQUEST, "A partner's order needs an id and its time.")
        if self.order_book.admit(order, ticket):
            self.orders.append(order)

    def vacate(self, words: str) -> None:
        """Frees the place, with these last words for whoever had it."""
        self.mailbox.end(words)
        self.mailbox = Mailbox()
        self.key = ""
