"""Turns rows with time stamps into evenly spaced samples.

A stamp says when its row arrived, which is never before it was sampled. So the rows are taken as evenly spaced, along
the line that the promptest of them lie on. Only where that line steps up for good were samples lost.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d

from devices.errors import InputError
from devices.files.packets import places_among_uneven_packets, stamps_within_packets
from devices.files.stamps import mended
from devices.hints import Hinted
from dsp.signals import Samples

FASTEST_HZ = 20_000
TOO_COARSE = Hinted("its times are too coarse to give a sampling rate", "give {rate_hz}")
MOST_MISSING = 0.35  # of the time; short gaps that add up to more are the waits between bursts
SHORT_GAP_S = 1.5
CATCH_UP_S = (5.0, 60.0)  # within which held-up rows are looked for
LEAST_LOST = 1.5  # samples
FEWEST_AFTER = 3  # rows; fewer at the end may only have been late
MOST_WANDER_S = 0.25
EMPTIEST = 0.01  # the least share of a long recording that its rows must fill
LONG_S = 3600.0
COMMON_RATES_HZ = (50, 100, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500, 512, 1000, 1024, 2000)
CLOCK_ERROR = 0.006
NOTABLE_LOSS = 0.002  # of the samples
NOTABLE_LOSS_S = 1.0
MOSTLY = 0.8

Places = NDArray[np.int_]


class Even(NamedTuple):
    """Evenly sampled columns, the stamp of their first sample, and the time of each row from then on.

    `lost_before` has, for each row, the samples that are missing just before it.
    """

    rate_hz: float
    columns: list[Samples]
    origin_s: float
    row_times_s: Samples = np.empty(0)
    lost_before: Places = np.empty(0, int)


def regularise(
    path: Path,
    time_s: Samples,
    columns: Sequence[Samples],
    remark: Callable[[str], None] = lambda _: None,
    stated_hz: float | None = None,
) -> Even:
    """Finds the sampling rate from the rows' stamps, and puts the rows in their places, with NaN in the gaps."""
    even = regularise_stretch(path, time_s, columns, remark, stated_hz)
    remark_on_loss(int(even.lost_before.sum()), len(time_s), even.rate_hz, remark)
    return even


def remark_on_loss(n_lost: int, n_rows: int, rate_hz: float, remark: Callable[[str], None]) -> None:
    if n_lost > min(NOTABLE_LOSS * n_rows, NOTABLE_LOSS_S * rate_hz):
        remark(f"{n_lost} of its {n_lost + n_rows} samples are lost, which leaves {n_lost / rate_hz:.2f} s of gaps")


def regularise_stretch(
    path: Path, time_s: Samples, columns: Sequence[Samples], remark: Callable[[str], None], stated_hz: float | None
) -> Even:
    """The same as `regularise`, for a part of a table. It leaves the loss to be told once, of the whole."""
    rows, stamps_s = mended(path, time_s, remark)
    origin_s = float(stamps_s[0])
    stamps_s = stamps_s - origin_s
    places = _exact_places(stamps_s)
    if places is None:
        places = _ragged_places(path, stamps_s)
        if (packed := _places_among_lost_packets(stamps_s, places, stated_hz)) is not None:
            places = packed
        elif (packed := places_among_uneven_packets(stamps_s, places)) is not None:
            places, stamps_s = packed, stamps_within_packets(stamps_s, packed)
    rate_hz = _rate_hz(path, places, stamps_s)
    if rate_hz > FASTEST_HZ:
        too_fast = f"its times give {rate_hz:.0f} samples a second, so check their unit"
        raise InputError(path, Hinted(too_fast, "or give {rate_hz}"))
    if stamps_s[-1] > LONG_S and len(rows) < EMPTIEST * places[-1]:
        jump = f"its times jump by {np.diff(stamps_s).max() / 3600:.1f} hours, and leave it nearly empty"
        raise InputError(path, Hinted(jump, "give {rate_hz} to ignore them"))
    even = [_placed(column[rows], places) for column in columns]
    row_times_s = np.full(len(time_s), np.nan)
    row_times_s[rows] = places / rate_hz
    if (true_s := _wandering_times_s(places, stamps_s, rate_hz)) is not None:
        remark("its sampling rate changes, so it is resampled")
        grid_s = np.arange(int(true_s[-1] * rate_hz) + 1) / rate_hz
        even = [np.interp(grid_s, true_s, column) for column in even]
        row_times_s[rows] = true_s[places]
    lost_before = np.zeros(len(time_s), int)
    lost_before[rows] = np.diff(places, prepend=-1) - 1
    return Even(rate_hz, even, origin_s, row_times_s, lost_before)


def at_known_rate(rate_hz: float, columns: Sequence[Samples], lost_before: Places) -> Even:
    """Puts rows that need no stamps in their places."""
    places = np.arange(len(lost_before)) + np.cumsum(lost_before)
    even = [_placed(column, places) for column in columns] if lost_before.any() else list(columns)
    return Even(rate_hz, even, 0.0, places / rate_hz, lost_before)


def _exact_places(stamps_s: Samples) -> Places | None:
    """Each row's sample number if the stamps are exact but for rounding, else None. Even one missing row then shows."""
    steps_s = np.diff(stamps_s)
    usual_s = float(np.median(steps_s))
    if steps_s.min() <= 0.6 * usual_s:
        return None
    breaks = steps_s > 1.6 * usual_s
    period_s = steps_s[~breaks].mean()
    short = steps_s < SHORT_GAP_S
    if (steps_s[breaks & short] - period_s).sum() > MOST_MISSING * steps_s[short].sum():
        return None
    return np.append(0, np.cumsum(np.where(breaks, np.rint(steps_s / period_s), 1))).astype(int)


def _places_among_lost_packets(stamps_s: Samples, ragged: Places, stated_hz: float | None) -> Places | None:
    """Each row's sample number if the rows came in packets of which some were lost, else None.

    Packets that are lost often and regularly look like a slower rate, or like a radio's timetable. So they are believed
    only if that makes an odd rate into the stated one, or a common one.
    """
    starts = np.flatnonzero(np.diff(stamps_s, prepend=-1) > 0)
    sizes = np.diff(starts, append=len(stamps_s))
    size = int(np.median(sizes))
    if len(starts) < 20 or size < 2 or np.abs(sizes[:-1] - size).max() > size // 5:
        return None
    if (packets := _exact_places(stamps_s[starts])) is None:
        return None
    places = np.repeat((packets - np.arange(len(packets))) * size, sizes) + np.arange(len(stamps_s))
    expected_hz = np.array([stated_hz] if stated_hz else COMMON_RATES_HZ)
    rates_hz = (one[starts[-1]] / stamps_s[-1] for one in (places, ragged))
    with_loss, without = (np.abs(rate_hz / expected_hz - 1).min() for rate_hz in rates_hz)
    return places if with_loss < CLOCK_ERROR < without else None


def _ragged_places(path: Path, stamps_s: Samples) -> Places:
    rows = np.arange(len(stamps_s))
    anchors = _anchors(path, stamps_s)
    apart = max(1, min(len(anchors) // 5, round(CATCH_UP_S[0] * len(anchors) / stamps_s[-1])))
    period_s = float(
        np.median((stamps_s[anchors[apart:]] - stamps_s[anchors[:-apart]]) / (anchors[apart:] - anchors[:-apart]))
    )
    period_s = _period_within_packets_s(stamps_s, period_s)
    places = rows
    for _ in range(3):  # the gaps are found by the period, and the period is measured between the gaps
        places = rows + np.cumsum(_lost_before(stamps_s, period_s))
        period_s = _fitted_period_s(path, places, stamps_s)[0]
    return places


def _period_within_packets_s(stamps_s: Samples, overall_s: float) -> float:
    """The period that most rows keep exactly, if frequent losses make the overall one longer; else the overall one."""
    steps_s = np.diff(stamps_s)
    usual_s = float(np.median(steps_s))
    is_kept = (np.abs(steps_s - usual_s) < 0.05 * usual_s).mean() > MOSTLY
    period_s = float(steps_s[steps_s <= 3 * usual_s].mean())
    return period_s if is_kept and (1 - MOST_MISSING) * overall_s < period_s < overall_s else overall_s


def _anchors(path: Path, stamps_s: Samples) -> Places:
    """The rows whose stamps are the promptest: of those that share a stamp, the last.

    The file's last few may have been cut short.
    """
    is_last = np.diff(stamps_s) > 0
    anchors = np.flatnonzero(np.append(is_last, is_last.all()))
    if len(anchors) < 2:
        raise InputError(path, TOO_COARSE)
    return anchors


def _lost_before(stamps_s: Samples, period_s: float) -> Places:
    """For each row, the samples that are missing just before it."""
    late_s = stamps_s - np.arange(len(stamps_s)) * period_s
    steps_s = np.diff(stamps_s)
    reach = round(np.clip(1.5 * steps_s.max(), *CATCH_UP_S) / period_s) | 1
    floor_s = minimum_filter1d(late_s, reach, mode="nearest", origin=-(reach // 2))  # over the rows ahead
    spread_s, widest_s = np.quantile(late_s - floor_s, (0.9, 0.999)).tolist()
    near = round(2 * spread_s / period_s)  # rows, within which only the largest step can be the gap
    rises = np.flatnonzero((np.diff(floor_s) > LEAST_LOST * period_s) & (steps_s > 2 * period_s)) + 1
    lost = np.zeros(len(stamps_s), int)
    start = 0
    for at in rises[rises < len(stamps_s) - FEWEST_AFTER].tolist():
        before_s = late_s[max(start, at - reach) : at]
        rise_s = floor_s[at] - before_s.min()
        is_near_an_end = min(len(before_s), len(stamps_s) - at) * period_s < 1 + spread_s  # too few to show their floor
        doubt_s = max(3 * spread_s, 2 * widest_s) if is_near_an_end else 0.4 * spread_s
        is_largest = steps_s[at - 1] * 1.5 >= steps_s[at - 1 : at + near].max()
        if is_largest and rise_s > LEAST_LOST * period_s + doubt_s:
            lost[at] = round(rise_s / period_s)
            start = at
    return lost


def _fitted_period_s(path: Path, places: Places, stamps_s: Samples) -> tuple[float, float]:
    """The sampling period that the stretches between gaps share, and how far it can be off, as a share of it."""
    anchors = _anchors(path, stamps_s)
    stretches = np.cumsum(np.diff(places, prepend=-1) > 1)
    for _ in range(3):
        _, own, counts = np.unique(stretches[anchors], return_inverse=True, return_counts=True)
        x, y = (values - (np.bincount(own, values) / counts)[own] for values in (places[anchors], stamps_s[anchors]))
        if not x @ y > 0:
            raise InputError(path, TOO_COARSE)
        period_s = float(x @ y / (x @ x))
        late_s = y - period_s * x
        if len(anchors) > 20:
            anchors = anchors[late_s <= np.quantile(late_s, 0.7)]  # the prompter ones
    return period_s, (2 * float(np.ptp(late_s)) / period_s + 1.5) / float(np.ptp(x))


def _rate_hz(path: Path, places: Places, stamps_s: Samples) -> float:
    """The sampling rate, as the roundest figure that the stamps' precision allows."""
    period_s, tolerance = _fitted_period_s(path, places, stamps_s)
    rate_hz = 1 / period_s
    for candidate, within in ((round(rate_hz / 25) * 25.0, 0.01), (float(round(rate_hz)), 0.03)):
        if abs(candidate / rate_hz - 1) <= min(tolerance, within):
            return candidate
    return rate_hz


def _wandering_times_s(places: Places, stamps_s: Samples, rate_hz: float) -> Samples | None:
    """The time of every place, if no one rate keeps them near their stamps."""
    edges = np.linspace(0, len(places), max(2, round(len(places) / rate_hz / CATCH_UP_S[0])) + 1).astype(int)
    late_s = stamps_s - places / rate_hz
    lowest = [start + int(late_s[start:stop].argmin()) for start, stop in pairwise(edges) if stop > start]
    typical_wait_s = float(np.quantile(np.diff(stamps_s), 0.999))
    if np.ptp(late_s[lowest]) <= MOST_WANDER_S + min(typical_wait_s, SHORT_GAP_S):
        return None
    knots = np.unique([*range(0, len(places), math.ceil(rate_hz * MOST_WANDER_S)), len(places) - 1])
    return np.asarray(np.interp(np.arange(places[-1] + 1), places[knots], stamps_s[knots]))


def _placed(column: Samples, places: Places) -> Samples:
    whole = np.full(places[-1] + 1, np.nan)
    whole[places] = column
    return whole
