"""Tokens, and the limit on how often their holders may call."""

import secrets
from collections.abc import Callable
from http import HTTPStatus

from devices.phones.messages import Refused

TOKEN_BYTES = 16
MESSAGES_PER_S = 60.0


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
