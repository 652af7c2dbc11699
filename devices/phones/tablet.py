"""The team's tablet, which is their monitor and defibrillator."""

from collections import deque
from collections.abc import Callable
from http import HTTPStatus

from devices.phones.admission import Allowance, new_token
from devices.phones.mailbox import Mailbox
from devices.phones.messages import Order, Refused, Ticket
from devices.phones.orders import MOST_WAITING_ORDERS, OrderBook, Verbs, check_order


class Tablet:
    """Whoever holds its `token` sees its mailbox, and may give those of its `verbs` that are offered."""

    def __init__(self, verbs: Verbs, clock: Callable[[], float]) -> None:
        self.token = new_token()
        self.mailbox = Mailbox()
        self.allowance = Allowance(clock)
        self.order_book = OrderBook(clock)
        self.orders: deque[Order] = deque(maxlen=MOST_WAITING_ORDERS)
        self._verbs = verbs

    def take_order(self, order: Order, ticket: Ticket | None) -> None:
        check_order(order, self._verbs)
        if ticket is None:
            raise Refused(HTTPStatus.BAD_REQUEST, "A tablet's order needs an id and its time.")
        if self.order_book.admit(order, ticket):
            self.orders.append(order)
