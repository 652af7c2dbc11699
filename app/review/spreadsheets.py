"""Writes a table that a spreadsheet opens as it is meant."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from devices.drafts import write_whole

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")  # noqa: RUF001
# Where the decimal sign is a comma, a spreadsheet begins a new cell at a semicolon, even between quotes.
CELL_BREAK = re.compile(';(?=[ "]*[' + re.escape("".join(FORMULA_STARTS)) + "])")


def write_spreadsheet(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Writes rows as a CSV file. None is an empty cell, and no text is taken for a formula."""
    write_whole(path, spreadsheet_bytes(rows))


def spreadsheet_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO(newline="")
    plainly, in_quotes = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        could_split = any(isinstance(cell, str) and CELL_BREAK.search(cell) for cell in row)
        (in_quotes if could_split else plainly).writerow([_inert(cell) for cell in row])
    return text.getvalue().encode("utf-8-sig", "backslashreplace")  # without the mark of UTF-8, Excel garbles names


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = CELL_BREAK.sub(r"\g<0>'", cell)
    return f"'{text}" if cell.lstrip(" ").startswith(FORMULA_STARTS) else text
