"""Makes a column of time stamps run forward."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from devices.errors import InputError
from devices.files.packets import EXACT
from devices.hints import Hinted
from devices.recording import check_duration
from dsp.signals import Mask, Samples

SMALL_STEP_BACK_S = 0.5
STRAY_S = 60.0
WHOLE_PACKET = 0.25  # the share by which the time from one packet to the next may be off, without a loss
LONE_FIRST_S = 2.0
# After which a clock may start again: counters of milliseconds and microseconds, and a minute, an hour or a day.
WRAPS_S = np.array(
    [*(2**bits * tick_s for bits in (16, 24, 31, 32) for tick_s in (1e-3, 1e-6)), 1, 60, 3600, 43200, 86400]
)


def mended(path: Path, time_s: Samples, remark: Callable[[str], None]) -> tuple[NDArray[np.int_], Samples]:
    """The rows that count, oldest first, and their stamps. Raises InputError if the times make no sense."""
    rows = np.flatnonzero(np.isfinite(time_s))
    if np.sign(np.diff(time_s[rows])).sum() < 0 and time_s[rows[0]] > time_s[rows[-1]]:
        rows = rows[::-1]
    if len(rows) < 2 or not np.ptp(time_s[rows]):
        raise InputError(path, Hinted("its times do not advance, so they give no sampling rate", "give {rate_hz}"))
    stamps_s = _unwrapped(time_s[rows])
    if len(rows) > 2 and stamps_s[-1] < stamps_s[-2] - SMALL_STEP_BACK_S:
        remark("its last row is cut short, and is left out")
        rows = rows[:-1]
        stamps_s = stamps_s[:-1]
    if len(rows) > 10 and stamps_s[1] - stamps_s[0] > max(LONE_FIRST_S, 10 * (stamps_s[10] - stamps_s[1])):
        remark("its first row is cut short or stands alone, and is left out")
        rows = rows[1:]
        stamps_s = stamps_s[1:]
    check_duration(path, float(np.ptp(stamps_s)))
    if len(strays := _strays(stamps_s)):
        remark(f"a stray time, in row {rows[strays[0]] + 1} of its table, is ignored")
        stamps_s[strays] = stamps_s[np.where(strays > 0, strays - 1, 1)]
    back_s = np.maximum.accumulate(stamps_s) - stamps_s
    if back_s.max() > SMALL_STEP_BACK_S:
        after_s = stamps_s[np.argmax(back_s > SMALL_STEP_BACK_S) - 1] - stamps_s[0]
        raise InputError(path, Hinted(f"its times go backward after {after_s:g} s", "give {rate_hz} to ignore them"))
    return rows, np.minimum.accumulate(stamps_s[::-1])[::-1]  # no row came later than the next


def _unwrapped(stamps_s: Samples) -> Samples:
    """The stamps with each wrap of their clock undone.

    A clock has wrapped if it fell by just what it can hold, from the top of that.
    """
    steps_s = np.diff(stamps_s)
    added_s = np.zeros(len(stamps_s))
    for at in np.flatnonzero(steps_s < -0.9 * WRAPS_S.min())[:100_000].tolist():
        wrap_s = WRAPS_S[np.abs(WRAPS_S + steps_s[at]).argmin()]
        is_whole_turn = abs(wrap_s + steps_s[at]) <= min(SMALL_STEP_BACK_S, 0.1 * wrap_s)
        if is_whole_turn and (wrap_s > STRAY_S or np.ptp(stamps_s[max(0, at - 5000) : at + 5000]) <= wrap_s):
            added_s[at + 1] = wrap_s
    return stamps_s + np.cumsum(added_s)


def _strays(stamps_s: Samples) -> NDArray[np.int_]:
    """The lone stamps that are far from those on both sides."""
    is_far = np.abs(np.diff(stamps_s)) > STRAY_S
    alone = np.append(True, is_far) & np.append(is_far, True)
    return np.flatnonzero(alone if alone.mean() < 0.1 else [])


def for_every_row(stamps: Samples, has_sample: Mask) -> Samples:
    """The stamps, with one for each sample that lacks its own, as when only a packet's first row has a time."""
    known = np.flatnonzero(np.isfinite(stamps))
    lacking = np.flatnonzero(has_sample & np.isnan(stamps))
    if len(known) < 2 or not len(lacking):
        return stamps
    if len(lacking) < len(known):  # then a first row with no time is what is left of a line
        lacking = lacking[lacking > known[0]]
    apart = np.diff(stamps[known]) / np.diff(known)
    usual = np.median(apart) or (stamps[known[-1]] - stamps[known[0]]) / (known[-1] - known[0])
    is_whole = _whole_packets(apart, np.diff(known), usual)
    step = apart[is_whole].mean() if is_whole.any() else usual
    before = (np.searchsorted(known, lacking) - 1).clip(0)
    own_step = np.append(np.where(is_whole, apart, step), step)[before]
    filled = stamps.copy()
    filled[lacking] = stamps[known[before]] + (lacking - known[before]) * own_step
    return filled


def _whole_packets(apart: Samples, sizes: NDArray[np.int_], usual: float) -> Mask:
    """The packets after which nothing is lost, by the time that each takes for a row.

    Stamps that fit packets of several sizes exactly have no jitter, so even a small loss shows.
    """
    surplus = (apart / usual - 1) * sizes if usual else np.zeros(len(sizes))
    is_exact = np.abs(surplus) < EXACT
    if is_exact.mean() > 0.5 and surplus.min() > -EXACT and np.ptp(sizes[is_exact]):
        return is_exact
    return np.asarray(np.abs(apart - usual) <= WHOLE_PACKET * abs(usual))
