"""Passes what a phone's page is to show from the program to the server."""

import json
import threading
from collections.abc import Callable, Mapping


class Mailbox:
    """Holds the latest view for one page. A slow phone skips some views and holds nobody up. Any thread may post."""

    def __init__(self) -> None:
        self.text = "{}"
        self.is_closed = False
        self.readers: list[Callable[[], object]] = []  # each is called when there is news
        self._lock = threading.Lock()

    def post(self, view: Mapping[str, object]) -> None:
        text = json.dumps(view)
        with self._lock:
            if self.is_closed or text == self.text:
                return
            self.text = text
        self._wake()

    def end(self, words: str) -> None:
        """Closes it with these last words. A result stays on the page beside them."""
        with self._lock:
            result = json.loads(self.text).get("result")
            self.text = json.dumps({"ended": words} | ({"result": result} if result else {}))
            self.is_closed = True
        self._wake()

    def close(self) -> None:
        self.is_closed = True
        self._wake()

    def _wake(self) -> None:
        for wake in self.readers.copy():
            wake()
