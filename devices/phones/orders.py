"""Decides once for each of the remote's orders whether it acts, however often or late it arrives."""

from collections.abc import Callable, Collection, Mapping
from http import HTTPStatus

from devices.phones.messages import Order, Refused, Ticket

OLDEST_S = 2.0  # an older order would act at a moment that the instructor did not choose
MOST_REMEMBERED = 1000
MOST_WAITING_ORDERS = 50
TOO_LATE = (HTTPStatus.GONE, "it arrived too late")
NOT_OFFERED = (HTTPStatus.CONFLICT, "it does not apply now")

# Each verb with the details that it takes: a list, None for any text, or a check that raises ValueError.
Verbs = Mapping[str, Collection[str] | Callable[[str], object] | None]


def check_order(order: Order, verbs: Verbs) -> None:
    """Raises Refused for an order that is not among these, or that cannot be read."""
    details = verbs.get(order.verb, ())
    if callable(details):
        try:
            details(order.detail)
        except ValueError as error:
            raise Refused(HTTPStatus.BAD_REQUEST, str(error)) from error
    elif details is not None and order.detail not in details:
        raise Refused(HTTPStatus.BAD_REQUEST, "There is no such order.")


class OrderBook:
    """Remembers what became of each order. `offers` are those that apply now: a verb, or a verb and its detail."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.offers: Collection[str] = ()
        self._clock = clock
        self._refusals: dict[str, tuple[HTTPStatus, str] | None] = {}  # by identity, the oldest first

    def admit(self, order: Order, ticket: Ticket) -> bool:
        """Whether the order is to be carried out now; False if it has been already. Raises Refused if it never will."""
        is_new = ticket.identity not in self._refusals
        if is_new:
            self._refusals[ticket.identity] = self._refusal(order, ticket)
        refusal = self._refusals[ticket.identity]
        if len(self._refusals) > MOST_REMEMBERED:
            del self._refusals[next(iter(self._refusals))]
        if refusal:
            raise Refused(*refusal)
        return is_new

    def _refusal(self, order: Order, ticket: Ticket) -> tuple[HTTPStatus, str] | None:
        if self._clock() - ticket.tapped_s > OLDEST_S:
            return TOO_LATE
        return None if order.verb in self.offers or " ".join(order) in self.offers else NOT_OFFERED
