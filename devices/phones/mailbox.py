"""What a page is to show."""

import json
from collections.abc import Callable, Mapping


class Mailbox:
    """It holds only the latest view, so a slow phone skips some and holds nobody up. Any thread may post."""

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
