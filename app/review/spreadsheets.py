"""Writes a table that a spreadsheet opens as it is meant."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from devices.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")  # noqa: RUF001


def write_spreadsheet(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Writes rows as a CSV file. None is an empty cell, and no text is taken for a formula."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Without the mark of UTF-8, Excel garbles names.
        with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
            csv.writer(file).writerows([_inert(cell) for cell in row] for row in rows)
    except OSError as error:
        raise InputError(path, f"it cannot be written: {error.strerror}") from error


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell
