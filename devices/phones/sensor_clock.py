"""Finds the clock of a sensor that is slower than the browser which polls it."""

from collections import deque
from typing import NamedTuple

import numpy as np

from dsp.signals import Samples

POLL_S = 1 / 60
LEAST_POLLED_HZ = 56.0  # readings that come more slowly are the sensor's own, and repeat only by chance
BRISK_M_S2 = 0.35  # a change that rounding cannot hide, so that a repeat beside it was held, and not read again
REMEMBERED_S = 10.0  # which is longer than a pause for breaths
FITTED_EVERY_S = 0.5
OFFSETS_HZ = np.arange(-2, 2, 0.0125)  # from the rate that the spacing of the repeats suggests
LEAST_REPEATS = 4
SPACINGS = (5, 12)  # polls from one repeat to the next, for a sensor of 48 to 55 Hz; one of 60 gives them in bursts
LEAST_AGREEMENT = 0.72  # 1 if all repeats fall at the same point of the sensor's period
NEAR_A_TICK_S = 0.4 * POLL_S
FURTHEST_STEPS = 0.75  # from a poll to the tick that it is taken for


class Ticks(NamedTuple):
    """The times of a sensor's readings: one of them, and the step between two."""

    at_s: float
    step_s: float

    def nearest_s(self, time_s: float) -> float:
        return self.at_s + round((time_s - self.at_s) / self.step_s) * self.step_s


class Poll(NamedTuple):
    """One answer that the browser had from the sensor."""

    number: int
    time_s: float  # steadier than its stamp
    change_m_s2: float  # since the poll before


class SensorClock:
    """Spaces polled readings as their sensor took them.

    A browser asks for the latest value 60 times a second, and stamps it as new. From a sensor of 50 Hz, each is then
    up to 20 ms old, which bends the depth, and every sixth is a repeat. A repeat comes only when the sensor did not
    tick between two polls, so the repeats show where its ticks are. With no regular repeats, the stamps are kept.
    """

    def __init__(self) -> None:
        self._reading = np.full(4, -np.inf)
        self._polls = deque([Poll(0, -np.inf, 0.0)] * 3, maxlen=3)
        self._repeats: deque[Poll] = deque()
        self._ticks: Ticks | None = None
        self._fitted_s = -np.inf
        self._given_s = -np.inf

    def __call__(self, readings: Samples) -> Samples:
        """Takes rows of seconds and axes, of which the first three are m/s². Returns them retimed, less the repeats."""
        kept = []
        for reading in readings:
            held = self._reading
            self._note(reading)
            time_s = self._tick_s(self._ticks) if self._ticks else reading[0]
            if time_s is None or time_s <= self._given_s:
                continue
            if self._has_passed_a_tick(time_s):
                kept.append([(self._given_s + time_s) / 2, *held[1:]])
            kept.append([time_s, *reading[1:]])
            self._given_s = time_s
        return np.reshape(kept, (-1, readings.shape[1]))

    def _note(self, reading: Samples) -> None:
        # A new value was taken at some time between this poll and the last, so both stamps tell when.
        lateness_s = min(reading[0] - self._reading[0] - POLL_S, POLL_S)
        change_m_s2 = float(np.abs(reading[1:4] - self._reading[1:4]).max())
        self._reading = reading
        self._polls.append(Poll(self._polls[-1].number + 1, reading[0] - lateness_s / 2, change_m_s2))
        earlier, before, latest = self._polls
        if before.change_m_s2 == 0 and min(earlier.change_m_s2, latest.change_m_s2) > BRISK_M_S2:
            self._repeats.append(before)
            if len(self._repeats) <= 2 * LEAST_REPEATS:  # each of the first few tells much
                self._fitted_s = -np.inf
        if latest.time_s - self._fitted_s >= FITTED_EVERY_S:
            self._fitted_s = latest.time_s
            while self._repeats and latest.time_s - self._repeats[0].time_s > REMEMBERED_S:
                self._repeats.popleft()
            self._ticks = _ticks_between(self._repeats)

    def _tick_s(self, ticks: Ticks) -> float | None:
        """The tick of the latest poll's value, or None if that tick has its value already."""
        earlier, before, latest = self._polls
        next_s = ticks.nearest_s(self._given_s + ticks.step_s)
        nearest_s = ticks.nearest_s(latest.time_s)
        if latest.change_m_s2 == 0:  # if a tick has passed, it was read again from a phone that lies still
            passed_s = ticks.nearest_s(latest.time_s + NEAR_A_TICK_S - ticks.step_s / 2)
            return passed_s if passed_s >= next_s else None
        # A stamp is too rough to choose between two ticks, but in brisk movement none can have passed unseen.
        is_next = before.change_m_s2 > 0 or earlier.change_m_s2 > BRISK_M_S2 or nearest_s <= next_s
        if is_next and abs(latest.time_s - next_s) < FURTHEST_STEPS * ticks.step_s:
            return next_s
        return nearest_s if nearest_s >= next_s else None

    def _has_passed_a_tick(self, time_s: float) -> bool:
        """Whether the repeat before this time was a tick's value after all."""
        if not self._ticks or self._polls[-2].change_m_s2 > 0:
            return False
        return 1.5 < (time_s - self._given_s) / self._ticks.step_s < 2.5


def _ticks_between(repeats: deque[Poll]) -> Ticks | None:
    """The ticks that these repeats fall half way between, if there are any."""
    if len(repeats) < LEAST_REPEATS:
        return None
    numbers, times_s, _ = np.transpose(repeats)
    # A repeat goes unseen where the chest rests, so the short spacings are the true ones.
    spacing = np.percentile(np.diff(numbers), 30)
    polled_hz = (numbers[-1] - numbers[0]) / (times_s[-1] - times_s[0])
    if polled_hz < LEAST_POLLED_HZ or not SPACINGS[0] <= spacing <= SPACINGS[1]:
        return None
    rates_hz = polled_hz * (1 - 1 / spacing) + OFFSETS_HZ
    means = np.exp(2j * np.pi * np.outer(rates_hz, times_s - times_s[-1])).mean(axis=1)
    best = np.abs(means).argmax()
    if abs(means[best]) < LEAST_AGREEMENT:
        return None
    step_s = 1 / rates_hz[best]
    return Ticks(times_s[-1] + (np.angle(means[best]) / (2 * np.pi) + 0.5) * step_s, step_s)
