"""Passes what a phone's page is to show from the program to the server."""

import json
from collections.abc import Callable, Mapping


class Mailbox:
    """Holds the latest view for one page. A slow phone skips some views and holds nobody up. Any thread may post."""

    def __init__(self) -> None:
        self.text = "{}"
        self.is_closed = False
        self.readers: list[Callable[[], object]] = []  # each is called when there is news

    def post(self, view: Mapping[str, object]) -> None:
        if (text := json.dumps(view)) != self.text:
            self.text = text
            self._wake()

    def close(self) -> None:
        self.is_closed = True
        self._wake()

    def _wake(self) -> None:
        for wake in self.readers.copy():
            wake()
