"""A phone as an input of a live source."""

import math
import time

import numpy as np

from devices.phones.motion import Motion
from devices.problems import Problem, Trouble
from dsp.compressions.tracker import AXES, GYROS
from dsp.signals import RATE_HZ, Block, to_samples

PATIENCE_S = 20.0
SHORT_PATIENCE_S = 0.5
LONGEST_BLOCK = to_samples(0.2)  # a burst is handed on in steps, as a drill's patient needs
STALLED_S = 1.0
LONGEST_WAIT_S = 0.18  # for a message
WAITING = Problem(Trouble.PHONE_AWAITED)
CLIPPED_FOR_S = 5.0
# Browsers round so coarsely that a phone at rest sends one value for ever, which would pass for a stuck sensor.
DITHER_G = 0.002


class PhoneInput:
    """An `Input` that gives a phone's motion at 250 Hz.

    If it is `alone`, it waits out a stall, so that the readings which were held up take their places and nothing is
    lost. Beside an ECG it cannot hold the advice back for so long, and leaves a gap.
    """

    name = "phone"

    def __init__(self, motion: Motion, alone: bool = True, patience_s: float = PATIENCE_S) -> None:
        self.channels = [*AXES, *GYROS]
        self._motion = motion
        self.patience_s = patience_s if alone else SHORT_PATIENCE_S
        self._waits_for_start = alone and motion.is_awaited
        self._opened_s: float | None = None
        self._origin_s = math.inf  # of its first sample
        self._sent = 0
        self._is_catching_up = False
        self._rng = np.random.default_rng(0)

    @property
    def lag_s(self) -> float:
        """How far its samples trail the present."""
        return max(0.0, self._motion.clock() - self._origin_s - self._sent / RATE_HZ)

    @property
    def problem(self) -> str | None:
        motion = self._motion
        if not motion.taken or (self._waits_for_start and math.isinf(min(self._origin_s, motion.first_s))):
            return WAITING
        if motion.is_idle or motion.clock() - motion.last_s > STALLED_S:
            return Problem(Trouble.PHONE_SILENT)
        if motion.is_too_slow:
            return Problem(Trouble.PHONE_SLOW, rate_hz=motion.rate_hz)
        if motion.clock() - motion.clipped_s < CLIPPED_FOR_S:
            return Problem(Trouble.PHONE_CLIPPED)
        return None

    def wait(self, poll_s: float) -> None:
        """Takes the place of a source's sleep: it ends when a message comes, or after `poll_s` in a burst.

        Each message is then read at once and in one piece, which costs a third of polling.
        """
        if self._is_catching_up:
            time.sleep(poll_s)
        else:
            self._motion.news.wait(LONGEST_WAIT_S)
        self._motion.news.clear()

    def poll(self, now_s: float) -> Block:
        motion = self._motion
        clock_s = motion.clock()
        if self._opened_s is None:
            self._opened_s = clock_s - now_s
        if math.isinf(self._origin_s):
            self._origin_s = max(self._opened_s, motion.first_s) if self._waits_for_start else self._opened_s
        if math.isinf(self._origin_s):
            return {}
        until_s = motion.ready_s
        if motion.is_idle or clock_s - motion.last_s > self.patience_s:
            until_s = max(until_s, clock_s - SHORT_PATIENCE_S)
        count = min(math.floor(max(0.0, until_s - self._origin_s) * RATE_HZ) - self._sent, LONGEST_BLOCK)
        self._is_catching_up = count == LONGEST_BLOCK
        if count <= 0:
            return {}
        rows = motion.at(self._origin_s + (self._sent + np.arange(count)) / RATE_HZ)
        rows[:3] += self._rng.uniform(-DITHER_G, DITHER_G, (count, 3)).T
        self._sent += count
        return dict(zip(self.channels, rows, strict=True))

    def close(self) -> None:
        """Does nothing: the phone stays connected, for the next source."""
