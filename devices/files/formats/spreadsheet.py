"""CSV and its kin. Nothing is guessed: a unit or a rate that the file does not settle has to be given."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.files.channels import is_unit, plain_name, plain_unit, recognise
from devices.files.motion import conventional
from devices.files.table import MOMENT, TextTable
from devices.files.timing import regularise
from devices.recording import Ambiguous, InMemory, Request
from devices.text import decode
from dsp.pipeline import OTHER_RATES_HZ
from dsp.signals import Samples

TIME_NAMES = r"(elapsed|relative|unix)?(t|time|timestamp|datetime|zeit|temps|tiempo|tempo|elapsed|epoch)(elapsed)?"
SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
# Ways to split a heading into name and unit: "ECG (mV)", "ECG in mV", "acc_m_s2", "ecg_mv" and "ecgmV".
UNIT_PLACES = (
    r"(.*?)\s*[(\[{]\s*(?:in )?(.+?)\s*[)\]}]",
    r"(.*?)\s*(?: in |[/,:])\s*(.+)",
    r"(.*?)[ _.-]+([a-z]+_s2?)",
    r"(.*)[ _.-]+(.+)",
    r"(.*?)(m[vm]|[uµ]v|ms)",
)


class SpreadsheetRecording(InMemory):
    """Any table with a row for each sample, and a column of time or a given rate. A column "event" gives events."""

    description = "CSV"
    patterns = ("*.csv", "*.tsv", "*.txt")
    last_resort = True

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        text = decode(start).strip()
        return bool(text) and not re.search(r"[\x00-\x08]", text) and text[0] not in "{<"

    def __init__(self, path: Path, request: Request) -> None:
        table = TextTable(path)
        names, units = _names_and_units(table)
        columns = recognise(path, names, units, request)
        time_column = None if request.rate_hz else _time_column(table, names)
        if not request.rate_hz and time_column is None:
            raise Ambiguous(path, "it has no column of time; give --rate in samples a second").among(names)
        as_text = time_column is not None and _holds_clock_times(table, time_column)
        event_columns = [number for number, name in enumerate(names) if plain_name(name) in ("event", "events")][:1]
        numbers = [column.number for column in columns.values()]
        texts = list(event_columns)
        if time_column is not None:  # it is read last, among the texts or the numbers
            (texts if as_text else numbers).append(time_column)
        cells = table.read(numbers, request.progress, texts)
        signals = [values * column.scale for values, column in zip(cells.numbers, columns.values(), strict=False)]
        if time_column is None:
            rate_hz = request.rate_hz or 1.0
            time_s = np.arange(len(signals[0])) / rate_hz
        else:
            time_s = (
                _clock_times_s(path, cells.texts[-1])
                if as_text
                else _stamps_s(path, cells.numbers[-1], units[time_column], names)
            )
            rate_hz, signals, self.origin_s = regularise(path, time_s, signals)
        named = conventional(dict(zip(columns, signals, strict=True)), rate_hz)
        self.hold({channel: (rate_hz, samples) for channel, samples in named.items()})
        notes = cells.texts[0].dropna().items() if event_columns else ()
        self.events = [
            Event.from_label(time_s[row] - self.origin_s, line)
            for row, text in notes
            for line in text.splitlines()
            if np.isfinite(time_s[row])
        ]


def _names_and_units(table: TextTable) -> tuple[list[str], list[str]]:
    """Each column's name and unit. A unit may stand in its heading, or in a row of its own below."""
    below = [cell.strip("()[]{}'") for cell in table.headings]
    if len(table.header_rows) == 2 and sum(map(_is_any_unit, below)) >= max(1, len(list(filter(None, below))) / 2):
        headings = zip(table.header_rows[0], below + [""] * len(table.header_rows[0]), strict=False)
        pairs = [(name, unit) if _is_any_unit(unit) else _name_and_unit(name.strip("'")) for name, unit in headings]
    else:
        pairs = [_name_and_unit(heading.strip("'")) for heading in table.headings]
    return [name for name, _ in pairs], [unit for _, unit in pairs]


def _is_any_unit(text: str) -> bool:
    return is_unit(text) or plain_unit(text) in SECONDS


def _name_and_unit(heading: str) -> tuple[str, str]:
    if plain_unit(heading) in SECONDS:
        return "time", heading
    if re.fullmatch(r"(?i:ecg|ekg|lead)[ -]V", heading):  # as likely the chest lead as volts
        return heading, ""
    for number, pattern in enumerate(UNIT_PLACES):
        if (match := re.fullmatch(pattern, heading, re.IGNORECASE)) and (number == 0 or _is_any_unit(match[2])):
            return match[1] or heading, match[2]
    return heading, ""


def _holds_clock_times(table: TextTable, column: int) -> bool:
    return any(MOMENT.fullmatch(cell) for row in table.rows[:5] for cell in row[column : column + 1])


def _time_column(table: TextTable, names: list[str]) -> int | None:
    named = [n for n, name in enumerate(names) if re.fullmatch(TIME_NAMES, plain_name(name))]
    return next(iter(named or [n for n in range(len(names)) if _holds_clock_times(table, n)]), None)


def _stamps_s(path: Path, stamps: Samples, unit: str, names: list[str]) -> Samples:
    """Numeric time stamps as seconds from the first.

    Without a unit, at most one gives a usable rate, for units lie a thousand apart. Steps of one may be a count.
    """
    known = stamps[np.isfinite(stamps)]
    if plain_unit(unit) in SECONDS or len(known) < 2:
        return np.asarray((stamps - known[:1].sum()) * SECONDS.get(plain_unit(unit), 1.0))
    stride = max(1, min(50, len(known) - 1))  # several rows may share a stamp
    step = float(np.median(np.abs(np.diff(known[::stride])))) / stride
    usable = [
        unit_s
        for unit_s in (1.0, 1e-3, 1e-6, 1e-9)
        if OTHER_RATES_HZ[0] * step * unit_s <= 1.01 and OTHER_RATES_HZ[1] * step * unit_s >= 0.99
    ]
    if unit or step == 1 or not usable:
        raise Ambiguous(path, "the unit of its times is not clear; give --rate in samples a second").among(names)
    return np.asarray((stamps - known[0]) * usable[0])


def _clock_times_s(path: Path, texts: Any) -> Samples:
    """Dates, times of day or durations, as seconds.

    Whether the day or the month comes first matters only across midnight. The reading that spans less time is taken.
    """
    import pandas as pd

    texts = texts.str.strip("'[] ").str.replace(r"(?<=:\d\d),(?=\d)", ".", regex=True)
    dated = texts.str.contains(r"\d[./-]\w+[./-]\d|[AaPp]\.?[Mm]", na=False)
    if not dated.any():
        padded = texts.str.replace(r"^(\d+:[\d.]+)$", r"0:\1", regex=True)  # minutes and seconds get their hours
        readings = [pd.to_timedelta(padded, errors="coerce").dt.total_seconds().to_numpy()]
        # A step back of more than half a day is midnight.
        readings[0] = readings[0] + 86400 * np.cumsum(np.diff(readings[0], prepend=np.nan) < -43200)
    else:
        readings = [_dates_s(texts, day_first) for day_first in (False, True)]
    unread = [np.isnan(reading) & texts.notna().to_numpy() for reading in readings]
    if not (whole := [reading for reading, wrong in zip(readings, unread, strict=True) if not wrong.any()]):
        raise InputError(path, f"{texts.iloc[int(unread[0].argmax())]!r} is not a time")
    return np.asarray(min(whole, key=lambda reading: np.nanmax(reading) - np.nanmin(reading)))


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


FORMAT = SpreadsheetRecording
