"""Which column of a table is its time, and that column in seconds."""

import math
import re
import warnings
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.files.channels import plain_name, plain_unit
from devices.files.dates import moment_in
from devices.files.table import MOMENT, NUMBER, TextTable
from devices.hints import Hinted
from devices.recording import Ambiguous, iso_time, known_start
from devices.spool import Spool
from dsp.pipeline import OTHER_RATES_HZ
from dsp.signals import Samples

TIME_NAMES = r"(elapsed|relative|unix)?(t|time|timestamp|datetime|zeit|temps|tiempo|tempo|elapsed|epoch)(elapsed|t)?"
LOOSER_TIME_NAMES = r".*(time|zeit|elapsed|clock).*"
STARTED = "started"  # the column of an export that holds its start time
EPOCH_S = (6e8, 4e9)  # Unix times from 1989 to 2096
PLAIN_NUMBER = r"-?\d*[.,]?\d+([eE][-+]?\d+)?"
COUNT_NAMES = r".*(index|sample|seq|count|frame|packet|row).*|n|no|nr|i|id|"
SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}


def named_time_column(table: TextTable, names: Sequence[str], units: Sequence[str]) -> int | None:
    numbers = range(len(names))
    exact = [n for n in numbers if re.fullmatch(TIME_NAMES, plain_name(names[n]))]
    clocks = [n for n in numbers if holds_clock_times(table, n) and plain_name(names[n]) != STARTED]
    loose = (
        n for n in numbers if re.fullmatch(LOOSER_TIME_NAMES, plain_name(names[n])) or plain_unit(units[n]) in SECONDS
    )
    rising = [n for n in exact if n in clocks or _rises(table, n)]  # since T may as well be a temperature
    return next(
        iter(rising or clocks or [n for n in loose if _rises(table, n) and (not exact or units[n])] or exact), None
    )


def own_time_columns(table: TextTable, names: Sequence[str], columns: Sequence[int]) -> list[int]:
    """For each of these columns, the time beside it; but only where sensors stand side by side, each with its own."""
    times = [
        number
        for number in range(len(names))
        if number not in columns
        and re.fullmatch(LOOSER_TIME_NAMES, plain_name(names[number]))
        and _rises(table, number)
    ]
    left = [max((time for time in times if time < column), default=-1) for column in columns]
    right = [min((time for time in times if time > column), default=-1) for column in columns]
    own = left if min(left) >= 0 else right
    return own if min(own) >= 0 and len(set(own)) > 1 else []


def lag_s(table: TextTable, column: int | None, first: int | None, units: Sequence[str]) -> float:
    """How much later one column of time begins than another. Zero, unless both say their unit."""
    if column is None or first is None or column == first:
        return 0.0
    try:
        own_s, first_s = (
            float(table.rows[0][n].replace(",", ".")) * SECONDS[plain_unit(units[n])] for n in (column, first)
        )
    except (KeyError, IndexError, ValueError):
        return 0.0
    return own_s - first_s


def first_is_time(table: TextTable, names: Sequence[str], units: Sequence[str], taken: Collection[int]) -> bool:
    return unnamed_time_column(table, names, units, taken) == 0


def unnamed_time_column(
    table: TextTable, names: Sequence[str], units: Sequence[str], taken: Collection[int]
) -> int | None:
    """A column with no such name that is plainly time: it only rises, and is no count of rows.

    Any but the first must never fall, since a drifting signal may rise too.
    """
    for number, name in enumerate(names):
        if number in taken or units[number] or (name and re.fullmatch(COUNT_NAMES, plain_name(name))):
            continue
        cells = [cell for row in table.rows for cell in row[number : number + 1]]
        if not _rises(table, number) or (number and np.diff(first_values(table, number)).min() < 0):
            continue
        if not (all(map(str.isdecimal, cells)) and int(cells[-1]) - int(cells[0]) < 1.5 * len(cells)):
            return number
    return None


def rows_per_s(table: TextTable, column: int, unit: str) -> float | None:
    """The rate of the first rows, where their time says its unit."""
    values = first_values(table, column)
    if plain_unit(unit) not in SECONDS or len(values) < len(table.rows) or not _rises(table, column):
        return None
    return float(1 / np.quantile(np.diff(values[::10]) / 10, 0.5).clip(1e-12) / SECONDS[plain_unit(unit)])


def start_time(table: TextTable, names: Sequence[str], column: int | None) -> datetime | None:
    """When the first row with a time was: by an export's own column, or by a time that is a plain date or Unix's."""
    stated = [number for number, name in enumerate(names) if plain_name(name) == STARTED]
    cells = (cell for n in (*stated, column) if n is not None for row in table.rows for cell in row[n : n + 1])
    cell = next((cell for cell in cells if MOMENT.fullmatch(cell) or NUMBER.fullmatch(cell)), "")
    if MOMENT.fullmatch(cell):
        return known_start(iso_time(cell.strip("'[]"))) or moment_in(cell)
    value = float(cell.replace(",", ".")) if re.fullmatch(PLAIN_NUMBER, cell) else 0.0
    unix_s = next((value / per_s for per_s in (1, 1e3, 1e6, 1e9) if EPOCH_S[0] < value / per_s < EPOCH_S[1]), None)
    # A board's count of microseconds passes through the same numbers, but not from one row to the next in so little.
    values = first_values(table, column) if unix_s and column is not None else []
    is_unix = unix_s and values and abs(values[-1] - values[0]) / len(table.rows) * unix_s / value < 1
    return datetime.fromtimestamp(unix_s).astimezone() if unix_s and is_unix else None


def holds_clock_times(table: TextTable, column: int) -> bool:
    cells = (cell for row in table.rows for cell in row[column : column + 1] if cell)
    return any(map(MOMENT.fullmatch, islice(cells, 5)))


def times_s(path: Path, cells: Any, unit: str, names: Sequence[str]) -> Samples:
    """The seconds in a column of time, which was read as numbers or as text."""
    return _numeric_times_s(path, cells, unit, names) if isinstance(cells, np.ndarray) else _clock_times_s(path, cells)


def first_values(table: TextTable, column: int) -> list[float]:
    """The numbers in the first rows of a column."""
    cells = (cell for row in table.rows for cell in row[column : column + 1] if NUMBER.fullmatch(cell))
    return [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(PLAIN_NUMBER, cell)]


def _rises(table: TextTable, column: int) -> bool:
    values = first_values(table, column)
    steps = np.diff(values)
    fewest = 2 if 2 * len(values) < len(table.rows) else 10  # a time may stand only in every so many rows
    return len(steps) > fewest and (steps < 0).mean() < 0.2 and values[-1] - values[0] > 0.5 * np.abs(steps).sum()


def _numeric_times_s(path: Path, stamps: Samples, unit: str, names: Sequence[str]) -> Samples:
    """Numeric time stamps as seconds from the first."""
    first = next(iter(stamps[np.isfinite(stamps)]), 0.0)
    return np.asarray((stamps - first) * seconds_per_unit(path, stamps, unit, names))


def seconds_per_unit(path: Path, stamps: Samples, unit: str, names: Sequence[str]) -> float:
    """The size of the unit of these numeric stamps, one for each row.

    Without a unit, at most one gives a usable rate, for units lie a thousand apart. Steps of one may be a count.
    """
    known = stamps[np.isfinite(stamps)]
    if plain_unit(unit) in SECONDS or len(known) < 2:
        return SECONDS.get(plain_unit(unit), 1.0)
    stride = max(1, min(1000, len(known) // 8))  # several rows may share a stamp
    step = float(np.median(np.abs(np.diff(known[::stride])))) / stride
    usable = [
        unit_s
        for unit_s in (1.0, 1e-3, 1e-6, 1e-9, 86400.0)  # a spreadsheet counts in days
        if OTHER_RATES_HZ[0] * step * unit_s <= 1.01 and OTHER_RATES_HZ[1] * step * unit_s >= 0.99
    ]
    if unit or step == 1 or not usable:
        cause = Hinted("the unit of its times is not clear", "give {rate_hz} in samples a second")
        raise Ambiguous(path, cause).among(names)
    return usable[0]


def _clock_times_s(path: Path, texts: Any) -> Samples:
    reader = ClockReader(path)
    reader.add(texts)
    return past_midnight(reader.times_s()[:])


class ClockReader:
    """Reads dates, times of day or durations as seconds, a piece at a time.

    Whether the day or the month comes first matters only across midnight. The reading that spans less time is taken.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._readings = [_Reading(day_first) for day_first in (False, True)]

    def add(self, texts: Any) -> None:
        texts = texts.str.strip("'[]-> ").str.replace(r"(?<=:\d\d),(?=\d)", ".", regex=True)
        texts = texts.str.replace(r"(\d:\d\d?:\d\d?):(\d{3,})", r"\1.\2", regex=True)  # milliseconds after a colon
        is_dated = texts.str.contains(r"\d[./-]\w+[./-]\d|[AaPp]\.?[Mm]", na=False).any()
        durations_s = None if is_dated else _durations_s(texts)
        for reading in self._readings:
            reading.add(texts, _dates_s(texts, reading.day_first) if durations_s is None else durations_s)

    def times_s(self) -> Spool:
        """The times so far. Raises InputError if one is none."""
        if not (whole := [reading for reading in self._readings if reading.unread is None]):
            raise InputError(self._path, f"{self._readings[0].unread!r} is not a time")
        return min(whole, key=lambda reading: reading.latest_s - reading.earliest_s).times_s


@dataclass
class _Reading:
    """One way to read a column of clock times, and what it has given so far."""

    day_first: bool
    times_s: Spool = field(default_factory=Spool)
    earliest_s: float = math.inf
    latest_s: float = -math.inf
    unread: str | None = None

    def add(self, texts: Any, times_s: Samples) -> None:
        self.times_s.append(times_s)
        self.earliest_s = np.fmin.reduce(times_s, initial=self.earliest_s)
        self.latest_s = np.fmax.reduce(times_s, initial=self.latest_s)
        is_wrong = (np.isnan(times_s) & texts.notna().to_numpy())[:-1]  # the last may be cut
        if is_wrong.any() and self.unread is None:
            self.unread = texts.iloc[int(is_wrong.argmax())]


def _durations_s(texts: Any) -> Samples:
    """Durations or times of day as seconds: hours, if any, then minutes and seconds."""
    parts = texts.str.extract(r"^(?:(\d+) days?,? )?(?:(\d+):)?(\d+):(\d+(?:\.\d*)?)Z?$").astype(float)
    return np.asarray(parts[0].fillna(0) * 86400 + parts[1].fillna(0) * 3600 + parts[2] * 60 + parts[3], float)


def past_midnight(time_s: Samples) -> Samples:
    """Times of day that run on. A step back of more than half a day is midnight."""
    time_s = time_s.copy()
    known = np.isfinite(time_s)
    steps_s = np.diff(time_s[known], prepend=np.nan)
    time_s[known] += 86400 * np.cumsum((steps_s < -43200) & (steps_s >= -86400))
    return time_s


def _dates_s(texts: Any, day_first: bool) -> Samples:
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas' remarks on which of day and month it took first
        moments = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
        for layout in (None, "mixed"):  # the first is quick, but takes its layout from one row
            if len(unread := texts[moments.isna() & texts.notna()]):
                found = pd.to_datetime(unread, format=layout, dayfirst=day_first, utc=True, errors="coerce")
                moments = moments.dt.as_unit("ns").fillna(found.dt.as_unit("ns"))
    return np.asarray((moments - pd.Timestamp("2020", tz="UTC")).dt.total_seconds(), float)
