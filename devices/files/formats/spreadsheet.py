"""CSV and its kin. A unit or a rate that the file does not settle has to be given."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.files import time_column
from devices.files.blocks import has_blocks, write_blocks
from devices.files.channels import Column, plain_name, recognise
from devices.files.headings import names_and_units
from devices.files.motion import conventional, without_blank_readings
from devices.files.serial_log import is_serial_log, write_table
from devices.files.sideways import is_sideways, write_upright
from devices.files.table import NOTE_NAMES, NUMBER, TextTable
from devices.files.timing import Even, regularise
from devices.hints import Hinted, options_in
from devices.recording import Ambiguous, InMemory, Request
from devices.text import decode
from dsp.signals import Channel, Samples

SAME_RATE = 0.02  # within which the rate that a file states is believed before its stamps
BETWEEN_BLOCKS_S = 2.0
SLOWEST_FILLED_HZ = 10.0
WHICH_CHANNEL = r"(channel|lead|signal|variable|sensor)(name|id|type)?"

Signals = dict[Channel, tuple[float, list[tuple[float, Samples]]]]  # as `hold_segments` takes them


class SpreadsheetRecording(InMemory):
    """Any table with a row for each sample, and a column of time or a given rate. A column of notes gives events."""

    description = "CSV"
    patterns: tuple[str, ...] = ("*.csv", "*.tsv", "*.txt")
    last_resort = True

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        text = decode(start).strip()
        return bool(text) and not re.search(r"[\x00-\x08]", text.rstrip("\0")) and text[0] not in "{<"

    @staticmethod
    def leads(path: Path) -> bool:
        """Whether this is a file to open. A text with no table in it, such as a README, is not."""
        try:
            return is_sideways(path) or is_serial_log(path) or bool(TextTable(path).rows)
        except InputError:
            return False

    def __init__(self, path: Path, request: Request) -> None:
        with TemporaryDirectory(prefix="cprscope-") as folder:
            blocks = [_read(TextTable(one), request) for one in _as_plain_tables(path, Path(folder))]
        signals, events = _joined(blocks, request)
        self.hold_segments(path, signals)
        self.events = [one._replace(time_s=one.time_s - self.origin_s) for one in events]


def _as_plain_tables(path: Path, folder: Path) -> list[Path]:
    if has_blocks(path):
        return write_blocks(path, folder)
    for is_so, write in ((is_sideways, write_upright), (is_serial_log, write_table)):
        if is_so(path):
            write(path, folder / "table.csv")
            return [folder / "table.csv"]
    return [path]


def _joined(blocks: Sequence[tuple[Signals, list[Event]]], request: Request) -> tuple[Signals, list[Event]]:
    """Joins the blocks' signals and events one after another, with a gap between them."""
    signals, events = blocks[0]
    for number, (more, more_events) in enumerate(blocks[1:], 2):
        if {c: hz for c, (hz, _) in more.items()} != {c: hz for c, (hz, _) in signals.items()}:
            request.remark(f"its block {number} is left out, as its channels or its rate are not those of the first")
            continue
        request.remark("its blocks are put one after another, with gaps whose length is not the true one")
        end_s = max(parts[-1][0] + len(parts[-1][1]) / rate_hz for rate_hz, parts in signals.values())
        shift_s = end_s + BETWEEN_BLOCKS_S - min(parts[0][0] for _, parts in more.values())
        for channel, (_, parts) in more.items():
            signals[channel][1].extend((start_s + shift_s, samples) for start_s, samples in parts)
        events += [one._replace(time_s=one.time_s + shift_s) for one in more_events]
    return signals, events


def _read(table: TextTable, request: Request) -> tuple[Signals, list[Event]]:
    names, units = names_and_units(table)
    columns = recognise(table.path, names, units, request)
    _check_layout(table, names)
    numbers = [column.number for column in columns.values()]
    if request.rate_hz:
        clocks: list[int | None] = [None] * len(numbers)
    else:
        own = time_column.own_time_columns(table, names, numbers)
        clocks = [*own] if own else [_time_column(table, names, units, numbers, request)] * len(numbers)
    notes_at = [number for number, name in enumerate(names) if re.fullmatch(NOTE_NAMES, plain_name(name))][:1]
    signals: Signals = {}
    events: list[Event] = []
    for clock in dict.fromkeys(clocks):
        timed = {
            channel: column
            for (channel, column), own_clock in zip(columns.items(), clocks, strict=True)
            if own_clock == clock
        }
        even, notes = _read_by_clock(table, list(timed.values()), clock, notes_at, units, request)
        start_s = even.origin_s + time_column.lag_s(table, clock, clocks[0], units)
        named = without_blank_readings(dict(zip(timed, even.columns, strict=True)))
        filled = {channel: _filled(samples, even.rate_hz) for channel, samples in named.items()}
        signals |= {c: (even.rate_hz, [(start_s, x)]) for c, x in conventional(filled, even.rate_hz).items()}
        if notes_at and clock == clocks[0]:
            events = list(_events(notes, start_s + even.row_times_s))
    return signals, events


def _read_by_clock(
    table: TextTable,
    columns: Sequence[Column],
    times_at: int | None,
    notes_at: Sequence[int],
    units: Sequence[str],
    request: Request,
) -> tuple[Even, Any]:
    """Reads the columns that share one column of time, or a rate, as even samples. Also returns the notes."""
    # The time is read last, among the texts or the numbers.
    as_text = times_at is not None and time_column.holds_clock_times(table, times_at)
    numbers = [column.number for column in columns]
    texts = list(notes_at)
    if times_at is not None:
        if as_text:
            texts.append(times_at)
        else:
            numbers.append(times_at)
    cells = table.read(numbers, request.progress, texts)
    signals = [values * column.scale for values, column in zip(cells.numbers, columns, strict=False)]
    notes = cells.texts[0] if notes_at else None
    if times_at is None:
        return _as_they_stand(signals, request.rate_hz or table.stated.rate_hz or 1.0), notes
    stamps = cells.texts[-1] if as_text else cells.numbers[-1]
    return _by_their_stamps(table, signals, stamps, units[times_at], request), notes


def _check_layout(table: TextTable, names: Sequence[str]) -> None:
    for number in (n for n, name in enumerate(names) if re.fullmatch(WHICH_CHANNEL, plain_name(name))):
        cells = [cell for row in table.rows for cell in row[number : number + 1]]
        if not any(map(NUMBER.fullmatch, cells)) and sum(one != other for one, other in pairwise(cells)) > 5:
            raise InputError(
                table.path, f"its channels take turns in one column, by {names[number]}; save a column for each"
            )


def _filled(samples: Samples, rate_hz: float) -> Samples:
    """Interpolates a slower channel, which has a value only in every so many rows. The rows between are no gaps."""
    known = np.flatnonzero(np.isfinite(samples))
    apart = float(np.median(np.diff(known))) if len(known) > 10 else 1.0
    if apart < 2 or rate_hz / apart < SLOWEST_FILLED_HZ:
        return samples
    rows = np.arange(len(samples))
    after = np.searchsorted(known, rows).clip(1, len(known) - 1)
    is_near = (known[after] - known[after - 1] <= 2 * apart) & (np.abs(known[after] - rows) <= 2 * apart)
    return np.where(is_near, np.interp(rows, known, samples[known]), samples)


def _time_column(
    table: TextTable, names: Sequence[str], units: Sequence[str], taken: Sequence[int], request: Request
) -> int | None:
    """The number of the column of time, or None if the file states its rate instead."""
    number = time_column.named_time_column(table, names, units)
    if number is not None or table.stated.rate_hz:
        return number
    if not time_column.first_is_time(table, names, units, taken):
        cause = Hinted("it has no column of time", "give {rate_hz} in samples a second")
        raise Ambiguous(table.path, cause).among(names)
    request.remark("its first column is taken for the time")
    return 0


def _as_they_stand(signals: list[Samples], rate_hz: float) -> Even:
    return Even(rate_hz, signals, 0.0, np.arange(len(signals[0])) / rate_hz)


def _by_their_stamps(table: TextTable, signals: list[Samples], stamps: Any, unit: str, request: Request) -> Even:
    """Spaces the signals evenly by their time stamps. A rate that the file states settles what those leave open."""
    stated_hz = table.stated.rate_hz
    names = request.notes.columns
    try:
        time_s = time_column.times_s(table.path, stamps, unit, names)
        even = regularise(table.path, time_s, signals, request.remark, stated_hz)
    except InputError as error:
        if not stated_hz:
            if "rate_hz" in options_in(error.cause):
                raise Ambiguous(table.path, error.cause).among(names) from None
            raise error from None
        request.remark(f"its times are of no use, so it is read at the {stated_hz:g} samples a second that it states")
        return _as_they_stand(signals, stated_hz)
    if stated_hz and abs(even.rate_hz / stated_hz - 1) <= SAME_RATE:
        return even._replace(rate_hz=stated_hz, row_times_s=even.row_times_s * even.rate_hz / stated_hz)
    if stated_hz:
        request.remark(f"it states {stated_hz:g} samples a second, but is read at the {even.rate_hz:.4g} of its times")
    return even


def _events(notes: Any, row_times_s: Samples) -> Iterator[Event]:
    """The events in a column of notes. A note that is repeated from row to row is one event. A bare number is none."""
    for row, text in notes[notes != notes.shift()].dropna().items():
        if np.isfinite(row_times_s[row]) and not NUMBER.fullmatch(text):
            yield from (Event.from_label(row_times_s[row], line) for line in text.splitlines())


FORMAT = SpreadsheetRecording
