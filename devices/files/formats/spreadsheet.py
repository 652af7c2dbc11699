"""CSV and its kin. A unit or a rate that the file does not settle has to be given."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from devices.errors import InputError
from devices.events import Event
from devices.files import time_column
from devices.files.blocks import has_blocks, write_blocks
from devices.files.channels import is_channels_name, plain_name, recognise
from devices.files.co2_unit import with_co2_unit
from devices.files.counter import counter_column
from devices.files.headings import name_and_unit, names_and_units, signals_in
from devices.files.serial_log import is_serial_log, write_table
from devices.files.sideways import is_sideways, write_upright
from devices.files.table import NOTE_NAMES, NUMBER, TextTable
from devices.files.table_signals import read_evenly
from devices.files.table_start import first_stamps_moment
from devices.hints import Hinted, without_hint
from devices.recording import Ambiguous, InMemory, Request, known_start
from devices.spool import LongSignal, temporary_folder
from devices.text import decode
from dsp.signals import Channel

BETWEEN_BLOCKS_S = 2.0
SLOWEST_WAVEFORM_HZ = 9.0
WHICH_CHANNEL = r"(channel|lead|signal|variable|sensor)(name|id|type)?"

Signals = dict[Channel, tuple[float, list[tuple[float, LongSignal]]]]  # as `hold_segments` takes them


class _Block(NamedTuple):
    """One table. A file may have several."""

    signals: Signals
    events: list[Event]
    started: datetime | None  # at zero on the clock of its signals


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
        with ExitStack() as cleanup:
            blocks = [_read(TextTable(one), request) for one in _as_plain_tables(path, cleanup)]
        signals, events = _joined(blocks, request)
        self.hold_segments(path, signals)
        self.started = known_start(blocks[0].started, self.origin_s)
        self.events = [one._replace(time_s=one.time_s - self.origin_s) for one in events]


def _as_plain_tables(path: Path, cleanup: ExitStack) -> list[Path]:
    """The file itself, which needs no room on the disk, or else temporary ones that last until `cleanup`."""
    if has_blocks(path):
        return write_blocks(path, Path(cleanup.enter_context(temporary_folder())))
    for is_so, write in ((is_sideways, write_upright), (is_serial_log, write_table)):
        if is_so(path):
            plain = Path(cleanup.enter_context(temporary_folder())) / "table.csv"
            write(path, plain)
            return [plain]
    return [path]


def _joined(blocks: Sequence[_Block], request: Request) -> tuple[Signals, list[Event]]:
    """Joins the blocks' signals and events one after another, with a gap between them."""
    signals, events, _ = blocks[0]
    for number, (more, more_events, _) in enumerate(blocks[1:], 2):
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


def _read(table: TextTable, request: Request) -> _Block:
    names, units = names_and_units(table)
    units = with_co2_unit(table, names, units, request)
    _check_layout(table, names)
    try:
        columns = recognise(table.path, names, units, request, signals_in(table, names, units, request.progress))
    except Ambiguous as error:
        _check_rate(table, names, units, request)  # or the option that it asks for would be of no use
        raise _with_short_header(table, error) from None
    numbers = [column.number for column in columns.values()]
    if request.rate_hz:
        clocks: list[int | None] = [None] * len(numbers)
    else:
        own = time_column.own_time_columns(table, names, numbers)
        clocks = [*own] if own else [_time_column(table, names, units, numbers, request)] * len(numbers)
    notes_at = [number for number, name in enumerate(names) if re.fullmatch(NOTE_NAMES, plain_name(name))][:1]
    block = _Block({}, [], first_stamps_moment(table, names, units, clocks[0], request.remark))
    counts_at = _counts_at(table, names, units, numbers, request) if len(set(clocks)) == 1 else None
    for clock in dict.fromkeys(clocks):
        timed = {
            channel: column
            for (channel, column), own_clock in zip(columns.items(), clocks, strict=True)
            if own_clock == clock
        }
        even, notes = read_evenly(
            table, timed, clock, notes_at if clock == clocks[0] else (), units, request, counts_at
        )
        start_s = even.origin_s + time_column.lag_s(table, clock, clocks[0], units)
        block.signals.update({channel: (even.rate_hz, [(start_s, x)]) for channel, x in even.signals.items()})
        block.events.extend(
            Event.from_label(start_s + time_s, line)
            for row, time_s in even.row_times_s.items()
            for line in notes[row].splitlines()
        )
    return block


def _counts_at(
    table: TextTable, names: Sequence[str], units: Sequence[str], taken: Sequence[int], request: Request
) -> int | None:
    """The column that numbers the rows. That of time may do so, unless its times are to be ignored."""
    ignored = time_column.named_time_column(table, names, units) if request.rate_hz else None
    timed = [number for number, unit in enumerate(units) if unit or number == ignored]
    return counter_column(table, names, {*taken, *timed})


def _with_short_header(table: TextTable, error: Ambiguous) -> Ambiguous:
    """Adds to a question why the columns have no names, if their header does not fit them."""
    if not any(is_channels_name(name_and_unit(cell)[0]) for cell in table.short_header):
        return error
    why = f"its header names only {len(table.short_header)} of {len(table.headings)} columns, so they go by number"
    words = f"{why}: {without_hint(error.cause)}"
    cause = Hinted(words, error.cause.hint) if isinstance(error.cause, Hinted) else words
    return Ambiguous(table.path, cause).among(error.columns)


def _check_rate(table: TextTable, names: Sequence[str], units: Sequence[str], request: Request) -> None:
    number = time_column.named_time_column(table, names, units)
    rate_hz = None if number is None or request.rate_hz else time_column.rows_per_s(table, number, units[number])
    if rate_hz and rate_hz < SLOWEST_WAVEFORM_HZ:
        cause = f"it has a row only every {1 / rate_hz:.2g} s, so it lists events or trends, and holds no waveform"
        raise InputError(table.path, cause) from None


def _check_layout(table: TextTable, names: Sequence[str]) -> None:
    for number in (n for n, name in enumerate(names) if re.fullmatch(WHICH_CHANNEL, plain_name(name))):
        cells = [cell for row in table.rows for cell in row[number : number + 1]]
        if not any(map(NUMBER.fullmatch, cells)) and sum(one != other for one, other in pairwise(cells)) > 5:
            raise InputError(
                table.path, f"its channels take turns in one column, by {names[number]}; save a column for each"
            )


def _time_column(
    table: TextTable, names: Sequence[str], units: Sequence[str], taken: Sequence[int], request: Request
) -> int | None:
    """The number of the column of time, or None if the file states its rate instead."""
    number = time_column.named_time_column(table, names, units)
    if number is not None or table.stated.rate_hz:
        return number
    if (number := time_column.unnamed_time_column(table, names, units, taken)) is None:
        cause = Hinted("it has no column of time", "give {rate_hz} in samples a second")
        raise Ambiguous(table.path, cause).among(names)
    request.remark(
        f"its column {number + 1} is taken for the time" if number else "its first column is taken for the time"
    )
    return number


FORMAT = SpreadsheetRecording
