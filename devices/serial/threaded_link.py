"""A serial port for the window's thread, which must never wait for a driver."""

import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial

from devices.serial.link import Link
from devices.serial.turns import in_turn

POLL_S = 0.01
MOST_CHUNKS = 1000  # if nobody reads, the oldest go


class ThreadedLink(Link):
    """A `Link` whose port a thread of its own opens, reads, writes and closes. No call waits for it."""

    def __init__(self, path: str, baud: int) -> None:
        super().__init__(path, baud)
        self._link = Link(path, baud)  # only the thread uses it
        self._chunks: deque[bytes] = deque(maxlen=MOST_CHUNKS)
        self._asked: deque[Callable[[], None]] = deque()
        self._closing = threading.Event()
        self._turn = in_turn([path], lambda: None)
        self._thread = threading.Thread(target=self._serve, name="preview", daemon=True)
        self._thread.start()

    def open(self) -> bool:
        """Whether the port is open. The thread keeps trying by itself."""
        return self.openings > 0 and self.problem is None

    def read(self, now_s: float) -> bytes:
        return b"".join(self._chunks.popleft() for _ in range(len(self._chunks)))

    def send(self, data: bytes) -> None:
        self._asked.append(partial(self._link.send, data))

    def use_baud(self, baud: int) -> None:
        self.baud = baud
        self._asked.append(partial(self._link.use_baud, baud))

    def close(self) -> None:
        if not self._closing.is_set():
            self._closing.set()
            in_turn([self.path], self._thread.join)  # whoever opens it next waits for this

    def _serve(self) -> None:
        self._turn.result()
        try:
            while not self._closing.is_set():
                data = self._link.read(time.perf_counter())
                self.problem, self.openings = self._link.problem, self._link.openings
                if data:
                    self._chunks.append(data)
                self._obey()
                self._closing.wait(POLL_S)
            self._obey()  # a board's stop command
        finally:
            self._link.close()

    def _obey(self) -> None:
        while self._asked:
            self._asked.popleft()()
