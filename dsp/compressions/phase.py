"""The phase of the compression cycle, and whether compressions are under way."""

import numpy as np

from dsp.compressions.events import PAUSE_S
from dsp.signals import Samples, to_samples

USUAL_PERIOD = to_samples(0.55)
LONGEST_PERIOD = to_samples(PAUSE_S)
TAIL = 0.75  # of a period: the chest moves for half of one on each side of the deepest point, then settles
RAMP = 0.25  # of a period, over which the gate fades


class CompressionPhase:
    """Gives the phase of the compression cycle at each sample.

    The phase is 0 at each deepest point, and rises evenly to 2π at the next (Lim et al., 2016). Each sample is answered
    `lookahead` samples late, from the compressions reported by then. Where the next one is not yet known, the last
    period is carried on.
    """

    def __init__(self, lookahead: int) -> None:
        self._now = -lookahead
        self._marks = np.array([-4e9, -3e9, -2e9, -1e9])  # the last deepest points; at first, long ago

    def __call__(self, last_deepest: Samples) -> tuple[Samples, Samples]:
        """The phase in radians, and a gate that fades from 1 during compressions to 0 in pauses."""
        now = self._now + np.arange(len(last_deepest))
        marks = np.union1d(self._marks, last_deepest[last_deepest > self._marks[-1]])
        # Indices into `marks`: the newest compression that was reported by each sample, and the last one before `now`.
        latest = np.searchsorted(marks, np.maximum(last_deepest, self._marks[-1]))
        last = np.minimum(np.searchsorted(marks, now, "right") - 1, latest)
        following = np.where(last < latest, marks[np.minimum(last + 1, latest)], np.inf)
        self._now += len(now)
        self._marks = marks[max(0, np.searchsorted(marks, self._now, "right") - 3) :]

        previous_period = marks[last] - marks[last - 1]
        period = following - marks[last]
        carried = np.where(previous_period <= LONGEST_PERIOD, previous_period, USUAL_PERIOD)
        within = period <= LONGEST_PERIOD
        since = (now - marks[last]) / np.where(within, period, carried)
        until = np.minimum((following - now) / USUAL_PERIOD, 2.0)
        # In a pause, the phase counts from the last compression or toward the next, whichever is nearer.
        starting = ~within & (until < since)
        cycles = np.where(starting, -until, np.minimum(since, 2.0))
        gate = np.where(within, 1.0, np.clip((TAIL - np.abs(cycles)) / RAMP, 0, 1))
        return 2 * np.pi * cycles, gate
