"""Which column of a table is its time, and that column in seconds."""

import re
import warnings
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.files.channels import plain_name, plain_unit
from devices.files.table import MOMENT, NUMBER, TextTable
from devices.hints import Hinted
from devices.recording import Ambiguous
from dsp.pipeline import OTHER_RATES_HZ
from dsp.signals import Samples

TIME_NAMES = r"(elapsed|relative|unix)?(t|time|timestamp|datetime|zeit|temps|tiempo|tempo|elapsed|epoch)(elapsed|t)?"
LOOSER_TIME_NAMES = r".*(time|zeit|elapsed|clock).*"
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
    clocks = [n for n in numbers if holds_clock_times(table, n)]
    loose = (
        n for n in numbers if re.fullmatch(LOOSER_TIME_NAMES, plain_name(names[n])) or plain_unit(units[n]) in SECONDS
    )
    return next(iter(exact or clocks or [n for n in loose if _rises(table, n)]), None)


def own_time_columns(table: TextTable, names: Sequence[str], columns: Sequence[int]) -> list[int]:
    """For each of these columns, the time to its left; but only where sensors stand side by side, each with its own."""
    times = [
        number
        for number in range(max(columns))
        if number not in columns
        and re.fullmatch(LOOSER_TIME_NAMES, plain_name(names[number]))
        and _rises(table, number)
    ]
    own = [max((time for time in times if time < column), default=-1) for column in columns]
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
    """Whether a first column with no such name is plainly time: it only rises, and is no count of rows."""
    is_count = re.fullmatch(COUNT_NAMES, plain_name(names[0])) and names[0]
    cells = [row[0] for row in table.rows]
    counts_rows = all(map(str.isdecimal, cells)) and int(cells[-1]) - int(cells[0]) < 1.5 * len(cells)
    return not (0 in taken or units[0] or is_count or counts_rows) and _rises(table, 0)


def holds_clock_times(table: TextTable, column: int) -> bool:
    return any(MOMENT.fullmatch(cell) for row in table.rows[:5] for cell in row[column : column + 1])


def times_s(path: Path, cells: Any, unit: str, names: Sequence[str]) -> Samples:
    """The seconds in a column of time, which was read as numbers or as text."""
    return _numeric_times_s(path, cells, unit, names) if isinstance(cells, np.ndarray) else _clock_times_s(path, cells)


def _rises(table: TextTable, column: int) -> bool:
    cells = (cell for row in table.rows for cell in row[column : column + 1] if NUMBER.fullmatch(cell))
    values = [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(r"-?\d*[.,]?\d+([eE][-+]?\d+)?", cell)]
    steps = np.diff(values)
    return len(steps) > 10 and (steps < 0).mean() < 0.2 and values[-1] - values[0] > 0.5 * np.abs(steps).sum()


def _numeric_times_s(path: Path, stamps: Samples, unit: str, names: Sequence[str]) -> Samples:
    """Numeric time stamps as seconds from the first.

    Without a unit, at most one gives a usable rate, for units lie a thousand apart. Steps of one may be a count.
    """
    known = stamps[np.isfinite(stamps)]
    if plain_unit(unit) in SECONDS or len(known) < 2:
        first = known[0] if len(known) else 0.0
        return np.asarray((stamps - first) * SECONDS.get(plain_unit(unit), 1.0))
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
    return np.asarray((stamps - known[0]) * usable[0])


def _clock_times_s(path: Path, texts: Any) -> Samples:
    """Dates, times of day or durations, as seconds.

    Whether the day or the month comes first matters only across midnight. The reading that spans less time is taken.
    """
    texts = texts.str.strip("'[]-> ").str.replace(r"(?<=:\d\d),(?=\d)", ".", regex=True)
    texts = texts.str.replace(r"(\d:\d\d?:\d\d?):(\d{3,})", r"\1.\2", regex=True)  # milliseconds after a colon
    dated = texts.str.contains(r"\d[./-]\w+[./-]\d|[AaPp]\.?[Mm]", na=False)
    readings = [_dates_s(texts, day_first) for day_first in (False, True)] if dated.any() else [_durations_s(texts)]
    unread = [(np.isnan(reading) & texts.notna().to_numpy())[:-1] for reading in readings]  # the last may be cut
    if not (whole := [reading for reading, wrong in zip(readings, unread, strict=True) if not wrong.any()]):
        raise InputError(path, f"{texts.iloc[int(unread[0].argmax())]!r} is not a time")
    return np.asarray(min(whole, key=lambda reading: np.nanmax(reading) - np.nanmin(reading)))


def _durations_s(texts: Any) -> Samples:
    """Durations or times of day as seconds: hours, if any, then minutes and seconds.

    A step back of more than half a day is midnight.
    """
    parts = texts.str.extract(r"^(?:(\d+) days?,? )?(?:(\d+):)?(\d+):(\d+(?:\.\d*)?)Z?$").astype(float)
    time_s = (parts[0].fillna(0) * 86400 + parts[1].fillna(0) * 3600 + parts[2] * 60 + parts[3]).to_numpy()
    return np.asarray(time_s + 86400 * np.cumsum(np.diff(time_s, prepend=np.nan) < -43200))


def _dates_s(texts: Any, day_first: bool) -> Samples:
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas' remarks on which of day and month it took first
        moments = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
        for layout in (None, "mixed"):  # the first is quick, but takes its layout from one row
            if len(unread := texts[moments.isna() & texts.notna()]):
                found = pd.to_datetime(unread, format=layout, dayfirst=day_first, utc=True, errors="coerce")
                moments = moments.dt.as_unit("ns").fillna(found.dt.as_unit("ns"))
    return np.asarray((moments - moments.min()).dt.total_seconds(), float)
