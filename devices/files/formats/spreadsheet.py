"""CSV and its kin. A unit or a rate that the file does not settle has to be given."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.files import time_column
from devices.files.channels import is_unit, plain_name, plain_unit, recognise
from devices.files.motion import conventional
from devices.files.sideways import is_sideways, write_upright
from devices.files.table import NOTE_NAMES, NUMBER, TextTable
from devices.files.time_column import SECONDS
from devices.files.timing import Even, regularise
from devices.recording import Ambiguous, InMemory, Request
from devices.text import decode
from dsp.signals import Samples

SAME_RATE = 0.02  # within which the rate that a file states is believed before its stamps
# Ways to split a heading into name and unit: "ECG (mV)", "ECG in mV", "acc_m_s2", "ecg_mv" and "ecgmV".
UNIT_PLACES = (
    r"(.*?)\s*[(\[{]\s*(?:in )?(.+?)\s*[)\]}]",
    r"(.*?)\s*(?: in |[/,:])\s*(.+)",
    r"(.*?)[ _.-]+([a-z]+_s2?)",
    r"(.*)[ _.-]+(.+)",
    r"(.*?)(m[vm]|[uµ]v|ms)",
)


class SpreadsheetRecording(InMemory):
    """Any table with a row for each sample, and a column of time or a given rate. A column of notes gives events."""

    description = "CSV"
    patterns: tuple[str, ...] = ("*.csv", "*.tsv", "*.txt")
    last_resort = True

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        text = decode(start).strip()
        return bool(text) and not re.search(r"[\x00-\x08]", text.rstrip("\0")) and text[0] not in "{<"

    def __init__(self, path: Path, request: Request) -> None:
        if not is_sideways(path):
            self._read(TextTable(path), request)
            return
        with TemporaryDirectory(prefix="cprscope-") as folder:
            write_upright(path, Path(folder) / "upright.csv")
            self._read(TextTable(Path(folder) / "upright.csv"), request)

    def _read(self, table: TextTable, request: Request) -> None:
        names, units = _names_and_units(table)
        columns = recognise(table.path, names, units, request)
        numbers = [column.number for column in columns.values()]
        times_at = None if request.rate_hz else _time_column(table, names, units, numbers, request)
        notes_at = [number for number, name in enumerate(names) if re.fullmatch(NOTE_NAMES, plain_name(name))][:1]
        # The time is read last, among the texts or the numbers.
        as_text = times_at is not None and time_column.holds_clock_times(table, times_at)
        as_number = times_at is not None and not as_text
        cells = table.read(
            [*numbers, *[times_at or 0] * as_number], request.progress, [*notes_at, *[times_at or 0] * as_text]
        )
        signals = [values * column.scale for values, column in zip(cells.numbers, columns.values(), strict=False)]
        if times_at is None:
            even = _as_they_stand(signals, request.rate_hz or table.stated.rate_hz or 1.0)
        else:
            stamps = cells.texts[-1] if as_text else cells.numbers[-1]
            even = _by_their_stamps(table, signals, stamps, units[times_at], request)
        self.origin_s = even.origin_s
        named = conventional(dict(zip(columns, even.columns, strict=True)), even.rate_hz)
        self.hold({channel: (even.rate_hz, samples) for channel, samples in named.items()})
        self.events = list(_events(cells.texts[0], even.row_times_s)) if notes_at else []


def _time_column(
    table: TextTable, names: Sequence[str], units: Sequence[str], taken: Sequence[int], request: Request
) -> int | None:
    """None if the file states its rate instead."""
    number = time_column.named_time_column(table, names, units)
    if number is not None or table.stated.rate_hz:
        return number
    if not time_column.first_is_time(table, names, units, taken):
        raise Ambiguous(table.path, "it has no column of time; give --rate in samples a second").among(names)
    request.remark("its first column is taken for the time")
    return 0


def _as_they_stand(signals: list[Samples], rate_hz: float) -> Even:
    return Even(rate_hz, signals, 0.0, np.arange(len(signals[0])) / rate_hz)


def _by_their_stamps(table: TextTable, signals: list[Samples], stamps: Any, unit: str, request: Request) -> Even:
    """A rate that the file states settles what its stamps leave open."""
    stated_hz = table.stated.rate_hz
    names = request.notes.columns
    try:
        even = regularise(table.path, time_column.times_s(table.path, stamps, unit, names), signals, request.remark)
    except InputError as error:
        if not stated_hz:
            raise Ambiguous(table.path, error.cause).among(names) if "--rate" in error.cause else error from None
        request.remark(f"its times are of no use, so it is read at the {stated_hz:g} samples a second that it states")
        return _as_they_stand(signals, stated_hz)
    if stated_hz and abs(even.rate_hz / stated_hz - 1) <= SAME_RATE:
        return even._replace(rate_hz=stated_hz, row_times_s=even.row_times_s * even.rate_hz / stated_hz)
    if stated_hz:
        request.remark(f"it states {stated_hz:g} samples a second, but is read at the {even.rate_hz:.4g} of its times")
    return even


def _events(notes: Any, row_times_s: Samples) -> Iterator[Event]:
    """A note that is repeated from row to row is one event. A bare number is none."""
    for row, text in notes[notes != notes.shift()].dropna().items():
        if np.isfinite(row_times_s[row]) and not NUMBER.fullmatch(text):
            yield from (Event.from_label(row_times_s[row], line) for line in text.splitlines())


def _names_and_units(table: TextTable) -> tuple[list[str], list[str]]:
    """Each column's name and unit. A unit may stand in its heading, in a row below, or in the lines above."""
    below = [cell.strip("()[]{}'") for cell in table.headings]
    if len(table.header_rows) == 2 and sum(map(_is_any_unit, below)) >= max(1, len(list(filter(None, below))) / 2):
        headings = zip(table.header_rows[0], below + [""] * len(table.header_rows[0]), strict=False)
        pairs = [(name, unit) if _is_any_unit(unit) else _name_and_unit(name.strip("'")) for name, unit in headings]
    else:
        pairs = [_name_and_unit(heading.strip("'")) for heading in table.headings]
    names = [name for name, _ in pairs]
    units = [unit for _, unit in pairs]
    stated = table.stated
    if not table.header_rows and 0 < len(stated.names) <= len(names):
        names[-len(stated.names) :] = stated.names
    if 0 < len(stated.units) <= len(units) and any(map(_is_any_unit, stated.units)):
        first = len(units) - len(stated.units)
        units[first:] = [own or unit for own, unit in zip(units[first:], stated.units, strict=True)]
    return names, units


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


FORMAT = SpreadsheetRecording
