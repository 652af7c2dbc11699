"""Work on serial ports, away from the window's thread. Opening or closing one can take seconds."""

import threading
from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")

_lock = threading.Lock()
_latest: dict[str, threading.Event] = {}  # by port: is set once the last job that was asked for has ended


def in_turn(ports: Collection[str], job: Callable[[], T]) -> Future[T]:
    """Runs a job in a thread of its own, after the earlier jobs on these ports.

    So a port is closed before it is opened again, and one that hangs holds up no other, nor the program's end.
    """
    outcome = Future[T]()
    ended = threading.Event()
    with _lock:
        earlier = [_latest[port] for port in ports if port in _latest]
        _latest.update(dict.fromkeys(ports, ended))

    def run() -> None:
        for one in earlier:
            one.wait()
        try:
            outcome.set_result(job())
        except Exception as error:
            outcome.set_exception(error)
        ended.set()

    threading.Thread(target=run, name="port", daemon=True).start()
    return outcome
