"""From stamped rows to evenly spaced samples."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from devices.errors import InputError
from devices.recording import check_duration
from dsp.signals import Mask, Samples

FASTEST_HZ = 20_000


class Even(NamedTuple):
    """Evenly sampled columns, and the stamp of their first sample."""

    rate_hz: float
    columns: list[Samples]
    origin_s: float


def regularise(path: Path, time_s: Samples, columns: Sequence[Samples]) -> Even:
    """Finds the sampling rate from the rows' stamps, and puts the columns on an even grid with NaN in the gaps.

    Stamps that are merely rounded leave the values as they are. Stamps that really jitter are interpolated.
    """
    rows = np.flatnonzero(np.isfinite(time_s))
    rows = rows[::-1] if len(rows) and time_s[rows[0]] > time_s[rows[-1]] else rows  # the newest may come first
    if len(rows) < 2 or time_s[rows[0]] == time_s[rows[-1]]:
        raise InputError(path, "its times do not advance, so they give no sampling rate")
    origin_s = float(time_s[rows[0]])
    time_s = time_s[rows] - origin_s
    columns = [column[rows] for column in columns]
    steps_s = np.diff(time_s)
    if (steps_s < 0).any():
        raise InputError(path, f"its times go backward after {time_s[np.argmax(steps_s < 0)]:g} s")
    check_duration(path, time_s[-1])
    usual_s = float(np.quantile(steps_s[steps_s > 0], 0.9, method="lower"))
    breaks = steps_s > 1.6 * usual_s
    rate_hz = _rate_hz(path, steps_s, breaks)
    if rate_hz > FASTEST_HZ:
        raise InputError(path, f"its times give {rate_hz:.0f} samples a second; check their unit")
    # Each row is the next sample, except across a break. That stands if it keeps all rows near their stamps.
    places = np.concatenate(([0], np.cumsum(np.where(breaks, np.rint(steps_s * rate_hz), 1)))).astype(int)
    if np.abs(places / rate_hz - time_s).max() <= 1.5 * usual_s:
        return Even(rate_hz, [_placed(column, places) for column in columns], origin_s)
    grid_s = np.arange(int(time_s[-1] * rate_hz) + 1) / rate_hz
    wide = np.append(steps_s, 0)[np.searchsorted(time_s, grid_s, "right") - 1] > 3 * usual_s
    return Even(rate_hz, [np.where(wide, np.nan, np.interp(grid_s, time_s, column)) for column in columns], origin_s)


def _rate_hz(path: Path, steps_s: Samples, breaks: Mask) -> float:
    """The mean rate between breaks. Where many rows share a stamp, only the moments at which it changes are exact."""
    changes = np.flatnonzero(steps_s)
    counted = slice(changes[0] + 1, changes[-1] + 1) if len(changes) < len(steps_s) else slice(None)
    even_s = steps_s[counted][~breaks[counted]]
    if not even_s.any():
        raise InputError(path, "its times are too coarse to give a sampling rate; give --rate")
    return _rounded(len(even_s) / even_s.sum(), 1.5 * (1 + breaks.sum()) ** 0.5 / len(even_s))


def _rounded(rate_hz: float, tolerance: float) -> float:
    """The roundest rate that the stamps' precision allows."""
    for candidate in (round(rate_hz / 25) * 25.0, float(round(rate_hz))):
        if abs(candidate / rate_hz - 1) <= min(tolerance, 0.03):
            return candidate
    return float(rate_hz)


def _placed(column: Samples, places: NDArray[np.int_]) -> Samples:
    whole = np.full(places[-1] + 1, np.nan)
    whole[places] = column
    return whole
