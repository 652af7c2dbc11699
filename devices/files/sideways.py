"""A table whose samples run along its lines."""

import csv
import re
from itertools import zip_longest
from pathlib import Path

from devices.errors import InputError
from devices.text import Sniffed, decode

FEWEST_SAMPLES = 200  # on a line
MOST_LINES = 32
LARGEST_BYTES = 50_000_000
CELL = r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?"


def is_sideways(path: Path) -> bool:
    lines = Sniffed(path).lines
    return len(lines) <= MOST_LINES and any(_is_samples(_cells(line)) for line in lines)


def write_upright(path: Path, target: Path) -> None:
    """Rewrites the table with each long line as a column. The lines above them stay as they are."""
    if path.stat().st_size > LARGEST_BYTES:
        raise InputError(path, f"with its samples along a line, the limit is {LARGEST_BYTES // 10**6} MB")
    lines = [line for line in decode(path.read_bytes()).split("\n", 2 * MOST_LINES) if line.strip()]
    rows = [_cells(line) for line in lines]
    first = next(number for number, cells in enumerate(rows) if _is_samples(cells))
    if len(lines) > MOST_LINES:
        raise InputError(path, "it has hundreds of columns and many rows, so it is not clear which way its samples run")
    with target.open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"{line}\n" for line in lines[:first])
        csv.writer(file, delimiter=";").writerows(zip_longest(*rows[first:], fillvalue=""))


def _cells(line: str) -> list[str]:
    """Splits a line into cells. A comma parts them only if nothing else does."""
    line = line.strip().strip("[]")
    separator = next((one for one in (";", "\t", ", ", " ") if line.count(one) >= FEWEST_SAMPLES - 1), ",")
    cells = line.split() if separator == " " else line.rstrip(separator).split(separator)
    return [cell.strip(' "') for cell in cells]


def _is_samples(cells: list[str]) -> bool:
    return sum(bool(re.fullmatch(CELL, cell[:40])) for cell in cells[: 2 * FEWEST_SAMPLES]) >= FEWEST_SAMPLES
