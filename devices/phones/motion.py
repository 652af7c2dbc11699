"""One phone's readings, placed by its own clock, however late they arrive."""

import math
import statistics
import threading
import time
from collections import deque
from collections.abc import Callable
from http import HTTPStatus
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from devices.phones.messages import Batch, Refused
from devices.phones.sensor_clock import SensorClock
from dsp.signals import GRAVITY_MM_S2, Samples

KEPT_S = 60.0
MOST_KEPT = 20_000  # readings
FURTHEST_AHEAD_S = 30.0  # as far as the first message of a run can have been held up
WIDEST_STEP_S = 0.12  # between two readings; a wider one is a gap
LEAST_RATE_HZ = 20.0  # Firefox gives about 10 on a phone with no gyroscope
RATE_OVER = 20  # readings
DRIFT = 0.001  # the most by which a phone's clock is stretched; crystals differ by a tenth of it
JUDGED_OVER_S = 4.0
CLOCK_STOOD_S = 1.0  # some stand still while the phone sleeps
RANGES_G = np.array([2.0, 4.0])
TO_OUR_UNITS = np.repeat((1000 / GRAVITY_MM_S2, 1.0), 3)


class Motion:
    """One phone's recent readings, which the server adds to and one input at a time reads.

    All its times are on `clock`. If it `is_awaited`, a source's time begins with its first reading. A class waits for
    nobody.
    """

    def __init__(self, clock: Callable[[], float] = time.perf_counter, is_awaited: bool = True) -> None:
        self.is_awaited = is_awaited
        self.clock = clock
        self.first_s = math.inf
        self.last_s = -math.inf
        self.ready_s = -math.inf  # one reading earlier, since the curve through each needs the next
        self.is_idle = False
        self.clipped_s = -math.inf
        self.rate_hz = math.nan
        self.taken = 0  # readings
        self.too_late = 0  # of those, the ones whose time had been given up as a gap
        self.news = threading.Event()  # set by each message, and cleared by the reader
        self._lock = threading.Lock()
        self._latest_s: deque[float] = deque(maxlen=RATE_OVER)
        self._times_s = np.empty(0)
        self._axes = np.empty((0, 6))
        self._read_until_s = -math.inf
        self._run: str | None = None
        self._sensor_clock = SensorClock()
        self._own_last_s = -math.inf  # on the phone's clock
        self._offset_s = 0.0  # from that clock to ours
        self._delays: deque[tuple[float, float]] = deque()  # when each message came, and the offset that it implies

    @property
    def is_too_slow(self) -> bool:
        return self.rate_hz < LEAST_RATE_HZ

    def add(self, batch: Batch) -> None:
        """Stores a batch of readings. One that is sent twice counts once.

        Raises Refused if they come faster than time passes.
        """
        own_s = batch.readings[:, 0] / 1000
        before_s = self._own_last_s if batch.run == self._run else -math.inf
        is_new = own_s > np.maximum.accumulate(np.append(before_s, own_s[:-1]))
        if is_new.any():
            self._follow_clock(batch.run, own_s[is_new])
            sensed = self._sensor_clock(np.column_stack((own_s, batch.readings[:, 1:]))[is_new])
            if len(sensed):
                self._keep(sensed[:, 0] + self._offset_s, sensed[:, 1:] * TO_OUR_UNITS)
        self.is_idle = batch.is_idle or (self.is_idle and not is_new.any())
        self.news.set()

    def await_anew(self) -> None:
        """Lets the next source begin only with the next reading, as when the phone has been picked up."""
        self.first_s = math.inf

    def at(self, times_s: Samples) -> Samples:
        """The readings at these times, as rows: three axes in g and three in degrees a second.

        The times must come after those last asked for.
        """
        with self._lock:
            known_s = self._times_s
            axes = self._axes
            self._read_until_s = times_s[-1]
            self._forget_before(times_s[-1] - 3 * WIDEST_STEP_S)
        if len(known_s) < 2 or self.is_too_slow:
            return np.full((6, len(times_s)), np.nan)
        after = np.searchsorted(known_s, times_s).clip(1, len(known_s) - 1)
        is_known = known_s[after] - known_s[after - 1] <= WIDEST_STEP_S
        is_known &= (known_s[0] <= times_s) & (times_s <= known_s[-1])
        return np.where(is_known, _curve_through(known_s, axes, after, times_s).T, np.nan)

    def _follow_clock(self, run: str, own_s: Samples) -> None:
        """Updates the offset from the phone's clock to ours.

        The quickest of the recent messages shows the offset best. It is followed slowly, so as to bend no depth.
        """
        now_s = self.clock()
        implied_s = now_s - own_s[-1]
        has_jumped = own_s[0] - self._own_last_s > now_s - self.last_s + FURTHEST_AHEAD_S
        is_anew = run != self._run or has_jumped
        offset_s = max(implied_s, self.last_s + 2 * WIDEST_STEP_S - own_s[0]) if is_anew else self._offset_s
        if offset_s - implied_s > FURTHEST_AHEAD_S:
            raise Refused(HTTPStatus.TOO_MANY_REQUESTS, "The readings run ahead of the clock.")
        if is_anew:
            self._sensor_clock = SensorClock()
        if is_anew or (self._delays and now_s - self._delays[-1][0] > CLOCK_STOOD_S):  # a stall proves nothing
            self._delays.clear()
        self._delays.append((now_s, implied_s))
        error_s = min(implied for _, implied in self._delays) - offset_s
        if now_s - self._delays[0][0] > JUDGED_OVER_S:
            self._delays.popleft()
            most_s = math.inf if error_s > CLOCK_STOOD_S else DRIFT * (own_s[0] - self._own_last_s)
            offset_s += min(max(error_s, -most_s), most_s)
        self._run = run
        self._offset_s = offset_s
        self._own_last_s = own_s[-1]

    def _keep(self, times_s: Samples, axes: Samples) -> None:
        with self._lock:
            self._times_s = np.append(self._times_s, times_s)[-MOST_KEPT:]
            self._axes = np.concatenate((self._axes, axes))[-MOST_KEPT:]
            if _is_clipped(self._axes[-len(axes) - 1 :, :3]):
                self.clipped_s = times_s[-1]
            self._forget_before(times_s[-1] - KEPT_S)
            self.too_late += int((times_s < self._read_until_s).sum())
        self._latest_s.extend(times_s)
        if len(self._latest_s) == RATE_OVER:
            self.rate_hz = 1 / max(statistics.median(b - a for a, b in pairwise(self._latest_s)), 1e-6)
        self.taken += len(times_s)
        self.first_s = min(self.first_s, times_s[0])
        self.ready_s = times_s[-2] if len(times_s) > 1 else self.last_s
        self.last_s = times_s[-1]

    def _forget_before(self, time_s: float) -> None:
        first = int(np.searchsorted(self._times_s, time_s))
        self._times_s = self._times_s[first:]
        self._axes = self._axes[first:]


def _curve_through(known_s: Samples, axes: Samples, after: NDArray[np.intp], times_s: Samples) -> Samples:
    """The axes at `times_s`, on a Catmull–Rom spline through the readings.

    Straight lines would cut the peaks, and a smoother spline would need the future.
    """
    ends = np.stack((after - 1, after))
    earlier = (ends - 1).clip(0)
    later = (ends + 1).clip(max=len(known_s) - 1)
    steps_s = (known_s[after] - known_s[after - 1])[:, None]
    first, second = (axes[later] - axes[earlier]) / (known_s[later] - known_s[earlier])[..., None] * steps_s
    start, stop = axes[ends]
    x = (times_s - known_s[after - 1])[:, None] / steps_s
    return np.asarray(start + (stop - start) * x**2 * (3 - 2 * x) + x * (1 - x) * (first * (1 - x) - second * x))


def _is_clipped(axes_g: Samples) -> bool:
    """Whether an axis stood still for two readings at the end of a usual range."""
    held_g = np.abs(axes_g[1:][axes_g[1:] == axes_g[:-1]])
    return bool((np.abs(held_g[:, None] - RANGES_G) < 0.012).any())
