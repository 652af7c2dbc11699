"""Puts a board's samples on the computer's clock at 250 Hz, so that any two devices stay in step."""

import math

import numpy as np

from devices.serial.clock import Clock
from dsp.conditioning.resample import Interpolator
from dsp.signals import RATE_HZ, Samples

PATIENCE_S = 0.3  # later than this, samples are taken as lost
EARLY_S = 0.1  # samples that come sooner than this are ahead of the clock
CATCH_UP_S = 1.0  # the time over which the output is brought back in step
MOST_SLEW = 0.03  # the share by which the output's rate may change for that
COUNTER_AGREES_S = 0.05


class Retimer:
    """Resamples a board's rows by its fitted `Clock`.

    Output sample n belongs to n / 250 s after the start. Lost time, however caused, becomes NaN.

    Samples that come sooner than the clock allows are kept if this device is `alone`, whose time then runs ahead.
    Beside another device they are dropped.
    """

    def __init__(self, columns: int, lobes: int, alone: bool) -> None:
        self._columns = columns
        self._lobes = lobes
        self._alone = alone
        self._clock: Clock | None = None
        self._interpolate = Interpolator(RATE_HZ, lobes)
        self._sent = 0  # output samples
        self._received = 0  # the board's samples, with the NaN that stand for lost ones
        self._padded = 0  # the NaN that `wait` has put in since the last rows
        self._place = 0.0  # where the next output sample falls among the board's
        self._ahead_s = 0.0
        self._lost_count_unknown = True

    @property
    def rate_hz(self) -> float | None:
        return self._clock.rate_hz if self._clock else None

    def expect(self, rate_hz: float) -> None:
        """Prepares for samples at about this rate. A rate that is already being followed changes nothing."""
        if not self._clock or self._clock.expected_hz != rate_hz:
            self._clock = Clock(rate_hz, self._sent / RATE_HZ - self._ahead_s)
            self._interpolate = Interpolator(rate_hz, self._lobes)
            self._received = 0
            self._padded = 0
            self._place = 0.0
            self._lost_count_unknown = True

    def interrupt(self) -> None:
        """Notes that an unknown number of samples is missing before the next."""
        self._lost_count_unknown = True

    def add(self, rows: Samples, now_s: float, lost: int = 0, wraps: int = 0) -> Samples:
        """Takes (samples, columns) that arrived at `now_s`, and returns the output that they complete.

        The board's counter says that `lost` samples came before them. It wraps at `wraps`, which is 0 if there is none.
        """
        clock = self._clock
        assert clock is not None
        # How many samples were lost before these, by the clock.
        due = round(clock.lateness_s(self._received + len(rows) - 1, now_s) * clock.rate_hz)
        if self._lost_count_unknown or due - lost > PATIENCE_S * clock.rate_hz:
            lost = self._lost_samples(due, lost, wraps, COUNTER_AGREES_S * clock.rate_hz)
        if (early := lost - due) > EARLY_S * clock.rate_hz:
            if self._alone:
                clock.shift(-early / clock.rate_hz)
                self._ahead_s += early / clock.rate_hz
            else:
                lost = due
        if lost < 0 and (self._padded or not self._alone):  # their time has already been filled
            rows = rows[-lost:]
        self._lost_count_unknown = False
        self._padded = 0
        out = self._resample(np.vstack((np.full((lost, self._columns), np.nan), rows)) if lost > 0 else rows)
        if len(rows):
            clock.observe(self._received - 1, now_s)
        return out

    def wait(self, now_s: float) -> Samples:
        """Output of NaN for the time that is certainly lost, while nothing arrives."""
        if self._clock is None:
            count = max(0, math.floor((now_s - PATIENCE_S) * RATE_HZ) - self._sent)
            self._sent += count
            return np.full((count, self._columns), np.nan)
        count = max(0, math.floor(self._clock.lateness_s(self._received, now_s - PATIENCE_S) * self._clock.rate_hz))
        self._padded += count
        self._lost_count_unknown = self._lost_count_unknown or count > 0
        return self._resample(np.full((count, self._columns), np.nan))

    def _lost_samples(self, due: int, lost: int, wraps: int, tolerance: float) -> int:
        """How many samples were lost. The clock knows how often a counter has wrapped; the counter knows the rest."""
        if not wraps:
            return due
        counted = lost - self._padded + wraps * round((due + self._padded - lost) / wraps)
        return counted if abs(counted - due) <= tolerance else due

    def _resample(self, rows: Samples) -> Samples:
        clock = self._clock
        if clock is None or not len(rows):
            return rows
        self._received += len(rows)
        behind_s = clock.lateness_s(self._place, self._sent / RATE_HZ - self._ahead_s)
        span_s = max(CATCH_UP_S, len(rows) / clock.rate_hz)
        # The step is stretched a little to catch up with the clock, so that the output never jumps.
        step = clock.rate_hz / RATE_HZ * (1 + min(max(behind_s / span_s, -MOST_SLEW), MOST_SLEW))
        room = self._received - self._interpolate.reach - self._place
        places = self._place + step * np.arange(max(0, math.ceil(room / step - 1e-9)), dtype=float)
        self._place += step * len(places)
        self._sent += len(places)
        return self._interpolate(rows, places)
