"""Lets a pipeline take the compressions that its source has found already, so that each is found once."""

from collections import deque
from typing import NamedTuple

import numpy as np

from dsp.compressions.events import Movement
from dsp.compressions.tracker import CompressionTracker
from dsp.signals import Block, Channel, Samples


class _Tracked(NamedTuple):
    """What a tracker made of one block."""

    samples: int
    movement: Movement
    last_deepest: Samples
    gaps: list[range]
    lost: bool
    moving: list[range]


class RelayingTracker(CompressionTracker):
    """A tracker that can hand its findings on to one other thread, which sees the same samples later."""

    def __init__(self, channels: tuple[Channel, ...], is_polled: bool = False) -> None:
        super().__init__(channels, is_polled)
        self._waiting: deque[_Tracked] | None = None

    def relay(self) -> "RelayedTracker":
        """Makes the tracker that receives this one's findings. Call it before the first block."""
        self._waiting = deque()
        return RelayedTracker(self, self._channels, self._waiting)

    def __call__(self, block: Block) -> tuple[Movement, Samples]:
        movement, last_deepest = super().__call__(block)
        if self._waiting is not None:
            samples = _samples_in(block, self._channels)
            self._waiting.append(_Tracked(samples, movement, last_deepest, self.gaps, self.lost, self.moving))
        return movement, last_deepest


class RelayedTracker:
    """Stands in for a tracker, by returning what a `RelayingTracker` has found.

    Its blocks must be whole blocks of that tracker, alone or joined.
    """

    def __init__(self, origin: RelayingTracker, channels: tuple[Channel, ...], waiting: deque[_Tracked]) -> None:
        self.gaps: list[range] = []
        self.moving: list[range] = []
        self.lost = False
        self._origin = origin
        self._channels = channels
        self._waiting = waiting

    def __call__(self, block: Block) -> tuple[Movement, Samples]:
        left = _samples_in(block, self._channels)
        if left and not self._waiting:  # the gap with which a pipeline finishes, once its source has ended
            self._origin(block)
        taken: list[_Tracked] = []
        while self._waiting and self._waiting[0].samples <= left:
            taken.append(self._waiting.popleft())
            left -= taken[-1].samples
        self.gaps = [gap for one in taken for gap in one.gaps]
        self.moving = [span for one in taken for span in one.moving]
        if taken:
            self.lost = taken[-1].lost
        movements = [one.movement for one in taken]
        movement = Movement(
            np.concatenate([[], *(one.depth_mm for one in movements)]),
            np.concatenate([[], *(one.position for one in movements)]),
            np.concatenate([[], *(one.velocity for one in movements)]),
            [compression for one in movements for compression in one.compressions],
        )
        return movement, np.concatenate([[], *(one.last_deepest for one in taken)])


def _samples_in(block: Block, channels: tuple[Channel, ...]) -> int:
    return sum(len(block[channel]) for channel in channels)
