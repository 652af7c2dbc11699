"""Opens a source's serial ports in the background, so that the window goes on."""

import time
from collections.abc import Callable, Sequence
from concurrent import futures
from functools import partial
from typing import NamedTuple, NoReturn

from devices.errors import InputError
from devices.serial.setup import Setup
from devices.serial.turns import in_turn
from devices.source import Source

OPEN_WITHIN_S = 15.0  # a wireless port takes some seconds, and then each board may reboot
NO_ANSWER = "the port does not answer: unplug the device, and plug it in again"

OnFailure = Callable[[InputError], object]


def raise_it(error: InputError) -> NoReturn:
    raise error


class PendingSource(NamedTuple):
    """A source that has been asked for, and who gets it."""

    setups: Sequence[Setup]
    outcome: futures.Future[Source] | None  # None where there is no port to wait for
    take: Callable[[], Source]
    done: Callable[[Source], object]
    failed: OnFailure
    until_s: float


class Opener:
    """Makes one source at a time. The thread that uses it gets the outcome, in `follow` or `wait`."""

    def __init__(self, clock: Callable[[], float] = time.perf_counter) -> None:
        self._clock = clock
        self._pending: PendingSource | None = None

    @property
    def setups(self) -> list[Setup]:
        """The devices that have been asked for, and are not handed over yet."""
        return list(self._pending.setups) if self._pending else []

    @property
    def is_waiting(self) -> bool:
        """Whether a port is still being opened, with time left."""
        pending = self._pending
        return bool(pending and pending.outcome and not pending.outcome.done() and self._clock() < pending.until_s)

    def open(
        self, setups: Sequence[Setup], make: Callable[[], Source], done: Callable[[Source], object], failed: OnFailure
    ) -> None:
        """Asks for the source that `make` opens on these devices, in place of any that was asked for before."""
        self.abandon()
        outcome = in_turn([setup.port for setup in setups], make) if setups else None
        take = outcome.result if outcome else make
        self._pending = PendingSource(setups, outcome, take, done, failed, self._clock() + OPEN_WITHIN_S)

    def follow(self) -> bool:
        """Hands the source or its error over, if that is due. Returns whether it did."""
        if not (pending := self._pending) or self.is_waiting:
            return False
        if pending.outcome and not pending.outcome.done():
            self.abandon()
            pending.failed(InputError(", ".join(setup.port for setup in pending.setups), NO_ANSWER))
            return True
        self._pending = None
        try:
            source = pending.take()
        except InputError as error:
            pending.failed(error)
        else:
            pending.done(source)
        return True

    def wait(self) -> None:
        """Returns once the outcome is handed over. It is for callers that have no window."""
        while pending := self._pending:
            if pending.outcome:
                futures.wait([pending.outcome], max(0.0, pending.until_s - self._clock()))
            self.follow()

    def abandon(self) -> None:
        """Gives up the source that was asked for. Its ports are closed as soon as they have opened."""
        pending, self._pending = self._pending, None
        if pending and pending.outcome:
            in_turn([setup.port for setup in pending.setups], partial(_close, pending.outcome))


def _close(outcome: futures.Future[Source]) -> None:
    if not outcome.exception():
        outcome.result().close()
