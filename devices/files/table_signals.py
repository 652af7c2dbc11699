"""Reads the columns of a table that share one column of time, or one rate."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files import time_column
from devices.files.channels import Column
from devices.files.counter import RowCounter, row_counter
from devices.files.long_table import EvenTable, Rows, evenly
from devices.files.stamps import for_every_row
from devices.files.table import NUMBER, TextTable
from devices.files.timing import NOTABLE_LOSS, Even, at_known_rate, regularise_stretch, remark_on_loss
from devices.hints import Hinted, options_in
from devices.recording import Ambiguous, Request
from devices.spool import Spool, pieces_of
from dsp.signals import Channel, Samples

SAME_RATE = 0.02  # within which the rate that a file states is believed before its stamps


class _Columns(NamedTuple):
    """The columns as they stand in the file. Its times are numbers in `stamps`, or else texts that `clock` has read."""

    signals: dict[Channel, Spool]
    stamps: Spool
    clock: time_column.ClockReader | None
    notes: dict[int, str]  # by row
    counts: Spool


def read_evenly(
    table: TextTable,
    columns: Mapping[Channel, Column],
    times_at: int | None,
    notes_at: Sequence[int],
    units: Sequence[str],
    request: Request,
    counts_at: int | None = None,
) -> tuple[EvenTable, dict[int, str]]:
    """The columns as even samples, and the notes by their rows. `counts_at` is a column that numbers the rows."""
    read = _read(table, columns, times_at, notes_at, counts_at, request)
    counter = None
    if counts_at is not None:
        counter = row_counter(f"column {table.headings[counts_at][:40] or counts_at + 1}", read.counts)
    even = _spaced(table, read, None if times_at is None else units[times_at], counter, request)
    n_rows = len(next(iter(even.signals.values()))) - even.n_lost
    remark_on_loss(even.n_lost, n_rows, even.rate_hz, request.remark)
    return even, read.notes


def _spaced(
    table: TextTable, read: _Columns, time_unit: str | None, counter: RowCounter | None, request: Request
) -> EvenTable:
    """Spaces the rows by their times, if they have any. A rate that the file states settles what is open."""
    stated_hz = table.stated.rate_hz
    if time_unit is not None:
        try:
            even = _by_their_stamps(table, read, time_unit, request)
        except InputError as error:
            if not stated_hz:
                if "rate_hz" in options_in(error.cause):
                    raise Ambiguous(table.path, error.cause).among(request.notes.columns) from None
                raise error from None
        else:
            _remark_on_hidden_loss(even, counter, request)
            return even
        request.remark(f"its times are of no use, so it is read at the {stated_hz:g} samples a second that it states")
    space = partial(_as_they_stand, request.rate_hz or stated_hz or 1.0, counter, request)
    return evenly(table.path, read.signals, space, list(read.notes), is_reversed=False)


def _remark_on_hidden_loss(even: EvenTable, counter: RowCounter | None, request: Request) -> None:
    """Ragged stamps may hide a loss that the rows' numbers show."""
    if counter is None:
        return
    n_lost = sum(int(counter.lost_before(piece, lambda _: None).sum()) for piece in pieces_of(counter.counts))
    if n_lost - even.n_lost > max(NOTABLE_LOSS * len(counter.counts), 0.1 * n_lost):
        words = f"by its {counter.name}, {n_lost - even.n_lost} samples are lost where its times show no gap"
        request.remark(Hinted(words, "give {rate_hz} to go by that column"))


def _read(
    table: TextTable,
    columns: Mapping[Channel, Column],
    times_at: int | None,
    notes_at: Sequence[int],
    counts_at: int | None,
    request: Request,
) -> _Columns:
    as_text = times_at is not None and time_column.holds_clock_times(table, times_at)
    clock = time_column.ClockReader(table.path) if as_text else None
    read = _Columns({channel: Spool() for channel in columns}, Spool(), clock, {}, Spool())
    numbers = [column.number for column in columns.values()]
    texts = list(notes_at)
    if times_at is not None:
        (texts if as_text else numbers).append(times_at)
    count = 0
    last_note = None
    for cells in table.pieces(
        numbers, request.progress, texts, request.remark, [] if counts_at is None else [counts_at]
    ):
        if counts_at is not None:
            read.counts.append(cells.numbers.pop())
        for (channel, column), values in zip(columns.items(), cells.numbers, strict=False):
            read.signals[channel].append(values * column.scale)
        if clock:
            clock.add(cells.texts[-1])
        elif times_at is not None:
            read.stamps.append(cells.numbers[-1])
        if notes_at and len(notes := cells.texts[0]):
            read.notes.update({count + row: text for row, text in _new_notes(notes, last_note).items()})
            last_note = notes.iloc[-1]
        count += len(cells.numbers[0])
    return read


def _new_notes(notes: Any, before: object) -> dict[int, str]:
    """A note that is repeated from row to row is one event. A bare number is none."""
    new = notes[notes != notes.shift()].dropna()
    return {row: text for row, text in new.items() if not NUMBER.fullmatch(text) and (row or text != before)}


def _as_they_stand(
    rate_hz: float, counter: RowCounter | None, request: Request, rows: Rows, signals: list[Samples]
) -> Even:
    lost = counter.lost_before(rows(counter.counts), request.remark) if counter else np.zeros(len(signals[0]), int)
    return at_known_rate(rate_hz, signals, lost)


def _by_their_stamps(table: TextTable, read: _Columns, unit: str, request: Request) -> EvenTable:
    stamps = read.clock.times_s() if read.clock else read.stamps
    sample = next((piece for piece in pieces_of(stamps) if np.isfinite(piece).any()), np.zeros(1))
    known = sample[np.isfinite(sample)]
    unit_s = 1.0
    if not read.clock:
        filled = for_every_row(sample, np.arange(len(sample)) < np.flatnonzero(np.isfinite(sample))[-1])
        unit_s = time_column.seconds_per_unit(table.path, filled, unit, request.notes.columns)

    def space(rows: Rows, signals: list[Samples]) -> Even:
        time_s = (rows(stamps) - known[0]) * unit_s
        time_s = time_column.past_midnight(time_s) if read.clock else time_s
        time_s = for_every_row(time_s, np.logical_or.reduce(np.isfinite(signals)))
        return regularise_stretch(table.path, time_s, signals, request.remark, table.stated.rate_hz)

    is_reversed = np.sign(np.diff(known)).sum() < 0 and known[0] > known[-1]
    return _at_stated_rate(evenly(table.path, read.signals, space, list(read.notes), is_reversed), table, request)


def _at_stated_rate(even: EvenTable, table: TextTable, request: Request) -> EvenTable:
    stated_hz = table.stated.rate_hz
    if stated_hz and abs(even.rate_hz / stated_hz - 1) <= SAME_RATE:
        times_s = {row: time_s * even.rate_hz / stated_hz for row, time_s in even.row_times_s.items()}
        return even._replace(rate_hz=stated_hz, row_times_s=times_s)
    if stated_hz:
        request.remark(f"it states {stated_hz:g} samples a second, but is read at the {even.rate_hz:.4g} of its times")
    return even
