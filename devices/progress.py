"""How long work reports its progress, and how it is called off."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Is told the share of the work that is done, from 0 to 1. It may raise `Cancelled`."""


class Cancelled(Exception):
    """The user has called the work off."""


def ignore_progress(_share: float) -> None:
    """A `Progress` for work that nobody is watching."""
