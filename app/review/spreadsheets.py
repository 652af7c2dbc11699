"""Writes a table that a spreadsheet opens as it is meant."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from devices.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")  # noqa: RUF001
# Where the decimal sign is a comma, a spreadsheet begins a new cell at a semicolon, even between quotes.
CELL_BREAK = re.compile(';(?=[ "]*[' + re.escape("".join(FORMULA_STARTS)) + "])")


def write_spreadsheet(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Writes rows as a CSV file. None is an empty cell, and no text is taken for a formula."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Without the mark of UTF-8, Excel garbles names.
        with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as file:
            plainly, in_quotes = csv.writer(file), csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
            for row in rows:
                could_split = any(isinstance(cell, str) and CELL_BREAK.search(cell) for cell in row)
                (in_quotes if could_split else plainly).writerow([_inert(cell) for cell in row])
    except OSError as error:
        raise InputError(path, f"it cannot be written: {error.strerror}") from error


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = CELL_BREAK.sub(r"\g<0>'", cell)
    return f"'{text}" if cell.lstrip(" ").startswith(FORMULA_STARTS) else text
