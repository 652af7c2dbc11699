"""Turns a table's columns into evenly sampled channels, a stretch at a time, so that its length does not matter."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from devices.errors import InputError
from devices.files.motion import conventional, without_blank_readings
from devices.files.timing import Even
from devices.recording import check_duration
from devices.spool import LongSignal, Spool, pieces_of
from dsp.compressions.tracker import AXES
from dsp.signals import Channel, Samples

STRETCH_ROWS = 300_000
OVERLAP_ROWS = 20_000  # on each side, so that no gap or wrap of the clock lies at an end, where it cannot be judged
SAME_CLOCK = 0.002  # the share by which a stretch's rate may differ from the first's, without being resampled
SLOWEST_FILLED_HZ = 10.0

Rows = Callable[[LongSignal], Samples]  # reads one stretch of a column, in time order
Spacing = Callable[[Rows, list[Samples]], Even]  # spaces the samples of a stretch evenly


class EvenTable(NamedTuple):
    """Evenly sampled channels, the stamp of their first sample, and the times from then on of the noted rows."""

    rate_hz: float
    signals: dict[Channel, Spool]
    origin_s: float
    row_times_s: dict[int, float]
    n_lost: int = 0  # samples that have no row


class _Stretch(NamedTuple):
    """Some rows, by their numbers in time order. Those of `own` belong to no other stretch."""

    read: range
    own: range


def evenly(
    path: Path, columns: Mapping[Channel, LongSignal], space: Spacing, noted: Sequence[int], is_reversed: bool
) -> EvenTable:
    """Spaces the columns, and finds the times of the rows whose numbers are `noted`."""
    count = len(next(iter(columns.values())))
    signals: dict[Channel, Spool] = {}
    places: dict[int, float] = {}
    first: Even | None = None
    length = n_lost = 0
    true_s = 0.0
    for stretch in _stretches(count):
        rows = np.arange(stretch.read.start, stretch.read.stop)
        rows = count - 1 - rows if is_reversed else rows
        read = _reader(rows)
        values = [read(column) for column in columns.values()]
        if first and np.isnan(values).all():  # as below a sensor that ends before its neighbour
            continue
        even = space(read, values)
        first = first or even._replace(columns=[], row_times_s=np.empty(0), lost_before=np.empty(0, int))
        even = _at_rate(even, first.rate_hz)
        start, stop = _own_samples(even, stretch, count)
        for channel, samples in _as_channels(dict(zip(columns, even.columns, strict=True)), even.rate_hz).items():
            if channel not in signals:
                signals[channel] = Spool()
            signals[channel].pad_to(length)
            signals[channel].append(samples[start:stop])
        own = slice(stretch.own.start - stretch.read.start, stretch.own.stop - stretch.read.start)
        is_noted = np.isin(rows[own], noted)
        own_places = length - start + even.row_times_s[own][is_noted] * even.rate_hz
        places |= dict(zip(rows[own][is_noted].tolist(), own_places.tolist(), strict=True))
        n_lost += int(even.lost_before[own].sum())
        length += stop - start
        true_s += (stop - start) / even.rate_hz
        check_duration(path, true_s)
    if first is None or not length:
        raise InputError(path, "it holds no samples")
    rate_hz = first.rate_hz if math.isclose(length / true_s, first.rate_hz, rel_tol=1e-9) else length / true_s
    row_times_s = {row: place / rate_hz for row, place in places.items() if math.isfinite(place)}
    return EvenTable(rate_hz, _without_empty_axes(signals), first.origin_s, row_times_s, n_lost)


def _stretches(count: int) -> Iterator[_Stretch]:
    edges = np.linspace(0, count, math.ceil(count / STRETCH_ROWS) + 1).astype(int).tolist()
    for start, stop in pairwise(edges):
        yield _Stretch(range(max(0, start - OVERLAP_ROWS), min(count, stop + OVERLAP_ROWS)), range(start, stop))


def _reader(rows: NDArray[np.int_]) -> Rows:
    first, last = int(rows[0]), int(rows[-1])
    return lambda column: column[first : last + 1] if first <= last else column[last : first + 1][::-1]


def _own_samples(even: Even, stretch: _Stretch, count: int) -> tuple[int, int]:
    """Which of a stretch's even samples lie from its first own row up to the next stretch's."""
    length = len(even.columns[0])

    def place_of(row: int) -> int:
        later_s = even.row_times_s[row - stretch.read.start :]
        later_s = later_s[np.isfinite(later_s)]
        return round(later_s[0] * even.rate_hz) if len(later_s) else length

    start = place_of(stretch.own.start) if stretch.own.start else 0
    return start, place_of(stretch.own.stop) if stretch.own.stop < count else length


def _at_rate(even: Even, rate_hz: float) -> Even:
    if abs(even.rate_hz / rate_hz - 1) <= SAME_CLOCK:
        return even
    own = np.arange(len(even.columns[0]))
    places = np.arange(0, own[-1], even.rate_hz / rate_hz)
    return even._replace(rate_hz=rate_hz, columns=[np.interp(places, own, column) for column in even.columns])


def _as_channels(signals: dict[Channel, Samples], rate_hz: float) -> dict[Channel, Samples]:
    filled = {channel: _filled(samples, rate_hz) for channel, samples in without_blank_readings(signals).items()}
    return conventional(filled, rate_hz)


def _without_empty_axes(signals: dict[Channel, Spool]) -> dict[Channel, Spool]:
    """Drops three axes that hold nothing. They are left by a stretch in which a sensor without gravity was silent."""
    axes = [signals[axis] for axis in AXES if axis in signals]
    has_nothing = not any(np.nansum(np.abs(piece)) for axis in axes for piece in pieces_of(axis))
    return {c: one for c, one in signals.items() if not (c in AXES and has_nothing and Channel.ACC in signals)}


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
