"""Checks that a header which a logger writes again, each time that it starts, still says the same."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from devices.files.preamble import read_preamble


def changed_heading(cells: Sequence[str], header_rows: Sequence[Sequence[str]]) -> str | None:
    """How a row that repeats a part of the header differs from it. None if it does not, or is no header at all."""
    changes = []
    for header in header_rows:
        pairs = [(new, old) for new, old in zip_longest(cells, header, fillvalue="") if _plain(new)]
        if any(_plain(new) == _plain(old) for new, old in pairs):
            changes.append(
                [f"{new[:40]!r} in place of {old[:40]!r}" for new, old in pairs if _plain(new) != _plain(old)]
            )
    fewest: list[str] = min(changes, key=len, default=[])
    return fewest[0] if fewest else None


def changed_statement(line: str, preamble: Sequence[str]) -> str | None:
    """How a comment among the rows differs, in rate, names or units, from the line above the table with its key."""
    earlier = [old for old in preamble if _key(old) == _key(line)]
    if not earlier or any(read_preamble([old]) == read_preamble([line]) for old in earlier):
        return None
    return f"{line[:60]!r} in place of {earlier[0].strip()[:60]!r}"


def _key(line: str) -> str:
    return _plain(re.split(r"[:=,;\t\d]", line, maxsplit=1)[0])


def _plain(cell: str) -> str:
    return re.sub(r"[\s'\"]", "", cell).lstrip("#%\ufeff").lower()
