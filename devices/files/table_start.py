"""When a table began: by its column of time, by the dates beside that, or by the lines above it."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from devices.files.channels import plain_name, plain_unit
from devices.files.dates import has_date, moment_in, stated_start, unclear_date_in
from devices.files.table import MOMENT, TextTable
from devices.files.time_column import SECONDS, first_values, start_time
from devices.recording import known_start

DATE_NAMES = r"date|datum|fecha|data|day"
DURATION_NAMES = r".*(elapsed|relative|duration).*"
TIME_OF_DAY = r"\d\d?:\d\d?:\d.*"
NEAR_ZERO_S = 2.0


def first_stamps_moment(
    table: TextTable, names: Sequence[str], units: Sequence[str], column: int | None, remark: Callable[[str], None]
) -> datetime | None:
    """The moment of the first row that has a time in `column`, or of the very first if there is no such column."""
    if moment := start_time(table, names, column):
        return moment
    row = table.rows[0] if column is None else next((row for row in table.rows if any(row[column : column + 1])), [])
    texts = list(_written_moments(table, names, row, _since_zero_s(table, units, column)))
    if moment := next(filter(None, (known_start(moment_in(text), later_s) for text, later_s in texts)), None):
        return moment
    if date := next(filter(None, (unclear_date_in(text) for text, _ in texts)), None):
        remark(f"its start time is not known, as {date} may have its day or its month first")
    return None


def _written_moments(
    table: TextTable, names: Sequence[str], row: Sequence[str], since_zero_s: float | None
) -> Iterator[tuple[str, float]]:
    """The texts that may say when this row was, the surest first, each with the seconds by which the row is later."""
    cells = {n: (plain_name(name), cell.strip("'[]")) for n, (name, cell) in enumerate(zip(names, row, strict=False))}
    clocks = [
        cell
        for n, (name, cell) in cells.items()
        if MOMENT.fullmatch(cell) and _is_clock(table, n, name) and not re.fullmatch(DURATION_NAMES, name)
    ]
    yield from ((cell, 0.0) for cell in clocks if has_date(cell))
    stated_date, stated_time = stated_start(table.preamble)
    date = next((cell for name, cell in cells.values() if re.fullmatch(DATE_NAMES, name) and has_date(cell)), "")
    date = date or stated_date
    # A clock that begins at zero is a stopwatch.
    times = [cell for cell in clocks if re.fullmatch(TIME_OF_DAY, cell) and not re.match(r"0+:0+:0?[01]\b", cell)]
    if date and times:
        yield f"{re.split(r'[ T]', date)[0]} {times[0]}", 0.0
    elif since_zero_s is not None and date and stated_time:
        yield stated_time if has_date(stated_time) else f"{date} {stated_time}", since_zero_s


def _is_clock(table: TextTable, column: int, name: str) -> bool:
    """Whether a column of moments runs with the rows, unlike a date of birth that is repeated in each."""
    cells = {cell for row in table.rows for cell in row[column : column + 1] if cell}
    return len(cells) > 1 or bool(re.fullmatch(f"(time|zeit|uhrzeit|datetime)(stamp)?|{DATE_NAMES}", name))


def _since_zero_s(table: TextTable, units: Sequence[str], column: int | None) -> float | None:
    """The first time, if it is near zero. Of times that begin later, it is not clear which the stated start is."""
    if column is None:
        return 0.0
    if not (values := first_values(table, column)):
        first = next((cell for row in table.rows for cell in row[column : column + 1] if cell), "")
        return 0.0 if re.fullmatch(r"['\[]*0+(:0+)+([.,]\d*)?['\]]*", first) else None
    first_s = values[0] * SECONDS.get(plain_unit(units[column]), 1.0)
    return first_s if 0 <= first_s <= NEAR_ZERO_S else None
