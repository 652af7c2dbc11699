"""Puts a board's samples on the computer's clock at 250 Hz, so that any two devices stay in step."""

import math

import numpy as np

from devices.serial.clock import Clock
from dsp.conditioning.resample import Interpolator
from dsp.signals import RATE_HZ, Samples

PATIENCE_S = 0.3  # later than this, samples are taken as lost
EARLY_S = 0.1
CATCH_UP_S = 1.0
MOST_SLEW = 0.03
COUNTER_AGREES_S = 0.05


class Retimer:
    """Output sample n belongs to n / 250 s after the start. Lost time, however caused, becomes NaN.

    Samples that come sooner than the clock allows are kept if this device is `alone`, whose time then runs ahead.
    Beside another device they are dropped.
    """

    def __init__(self, columns: int, lobes: int, alone: bool) -> None:
        self._columns = columns
        self._lobes = lobes
        self._alone = alone
        self._clock: Clock | None = None
        self._interpolate = Interpolator(RATE_HZ, lobes)
        self._sent = self._filled = self._padded = 0
        self._place = self._ahead_s = 0.0
        self._adrift = True

    @property
    def rate_hz(self) -> float | None:
        return self._clock.rate_hz if self._clock else None

    def expect(self, rate_hz: float) -> None:
        """Samples at about this rate follow. A rate that is already being followed changes nothing."""
        if not self._clock or self._clock.expected_hz != rate_hz:
            self._clock = Clock(rate_hz, self._sent / RATE_HZ - self._ahead_s)
            self._interpolate = Interpolator(rate_hz, self._lobes)
            self._filled = 0
            self._padded = 0
            self._place = 0.0
            self._adrift = True

    def interrupt(self) -> None:
        """An unknown number of samples is missing before the next."""
        self._adrift = True

    def add(self, rows: Samples, now_s: float, lost: int = 0, wraps: int = 0) -> Samples:
        """The output that these rows complete. A counter that `wraps` says that `lost` samples came before them."""
        clock = self._clock
        assert clock is not None
        due = round(clock.lateness_s(self._filled + len(rows) - 1, now_s) * clock.rate_hz)
        if self._adrift or due - lost > PATIENCE_S * clock.rate_hz:
            lost = self._agreed(due, lost, wraps, COUNTER_AGREES_S * clock.rate_hz)
        if (early := lost - due) > EARLY_S * clock.rate_hz:
            if self._alone:
                clock.shift(-early / clock.rate_hz)
                self._ahead_s += early / clock.rate_hz
            else:
                lost = due
        if lost < 0 and self._padded + (not self._alone):
            rows = rows[-lost:]
        self._adrift = False
        self._padded = 0
        out = self._fill(np.vstack((np.full((lost, self._columns), np.nan), rows)) if lost > 0 else rows)
        if len(rows):
            clock.observe(self._filled - 1, now_s)
        return out

    def wait(self, now_s: float) -> Samples:
        """The gap that has become certain while nothing arrived."""
        if self._clock is None:
            count = max(0, math.floor((now_s - PATIENCE_S) * RATE_HZ) - self._sent)
            self._sent += count
            return np.full((count, self._columns), np.nan)
        count = max(0, math.floor(self._clock.lateness_s(self._filled, now_s - PATIENCE_S) * self._clock.rate_hz))
        self._padded = self._padded + count
        self._adrift = self._adrift or count > 0
        return self._fill(np.full((count, self._columns), np.nan))

    def _agreed(self, due: int, lost: int, wraps: int, tolerance: float) -> int:
        """The clock knows how often a counter has wrapped; the counter knows the rest exactly."""
        if not wraps:
            return due
        counted = lost - self._padded + wraps * round((due + self._padded - lost) / wraps)
        return counted if abs(counted - due) <= tolerance else due

    def _fill(self, rows: Samples) -> Samples:
        clock = self._clock
        if clock is None or not len(rows):
            return rows
        self._filled += len(rows)
        behind_s = clock.lateness_s(self._place, self._sent / RATE_HZ - self._ahead_s)
        span_s = max(CATCH_UP_S, len(rows) / clock.rate_hz)
        step = clock.rate_hz / RATE_HZ * (1 + min(max(behind_s / span_s, -MOST_SLEW), MOST_SLEW))
        room = self._filled - self._interpolate.reach - self._place
        places = self._place + step * np.arange(max(0, math.ceil(room / step - 1e-9)), dtype=float)
        self._place = self._place + step * len(places)
        self._sent = self._sent + len(places)
        return self._interpolate(rows, places)
