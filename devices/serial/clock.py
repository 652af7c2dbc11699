"""Learns how a board's samples line up with the computer's clock."""

from collections import deque

import numpy as np

BIN_S = 0.25
RATE_BINS = 240  # the rate is fitted over a minute
OFFSET_BINS = 8  # and the offset over two seconds
PRIOR_S = 2.0  # the expected rate weighs as much as this long an observation
LEEWAY = 0.08  # the share by which the rate may differ from the expected one


class Clock:
    """A board's sample clock: sample n was taken at `origin_s + n / rate_hz` on the computer's.

    Bytes can arrive late but never early, so the line is fitted to the promptest arrival of each quarter second.
    """

    def __init__(self, expected_hz: float, origin_s: float) -> None:
        self.expected_hz = expected_hz
        self.rate_hz = expected_hz
        self.origin_s = origin_s
        self._promptest: deque[tuple[int, float]] = deque(maxlen=RATE_BINS)
        self._best: tuple[int, float] | None = None
        self._bin_ends_s = origin_s + BIN_S

    def lateness_s(self, number: float, arrived_s: float) -> float:
        """How long after it was taken, by this clock, sample `number` arrived."""
        return arrived_s - self.origin_s - number / self.rate_hz

    def shift(self, by_s: float) -> None:
        """Moves the origin, and forgets the arrivals so far."""
        self.origin_s += by_s
        self._promptest.clear()
        self._best = None

    def observe(self, number: int, arrived_s: float) -> None:
        """Notes when a sample arrived, and fits the line again at the end of each bin."""
        if self._best is None or self.lateness_s(number, arrived_s) < self.lateness_s(*self._best):
            self._best = number, arrived_s
        if arrived_s >= self._bin_ends_s:
            self._promptest.append(self._best)
            self._best = None
            self._bin_ends_s = arrived_s + BIN_S
            self._fit()

    def _fit(self) -> None:
        numbers, times_s = np.array(self._promptest).T
        expected_s = (numbers - numbers.mean()) / self.expected_hz
        # The slope of true against expected time, by ridge regression toward 1.
        ridge = PRIOR_S**3 / 12 / BIN_S
        stretch = 1 + expected_s @ (times_s - times_s.mean() - expected_s) / (expected_s @ expected_s + ridge)
        self.rate_hz = self.expected_hz / min(max(float(stretch), 1 - LEEWAY), 1 + LEEWAY)
        self.origin_s = float((times_s - numbers / self.rate_hz)[-OFFSET_BINS:].min())
