"""Picks the best compression sensor that a source has, and adds the rate to what it finds."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from dsp.compressions.accelerometer import Accelerometer
from dsp.compressions.depth_sensor import DepthSensor
from dsp.compressions.events import PAUSE_S, Compression, Movement, Sensor
from dsp.signals import Block, Channel, Samples
from dsp.stream import Join

SENSORS: dict[tuple[Channel, ...], Callable[[], Sensor]] = {  # best first
    (Channel.DEPTH,): DepthSensor,
    (Channel.ACC,): Accelerometer,
}


def sensor_channels(available: Collection[Channel]) -> tuple[Channel, ...]:
    """The channels from which compressions are taken; none if there is no sensor."""
    return next((needed for needed in SENSORS if set(needed) <= set(available)), ())


class CompressionTracker:
    def __init__(self, channels: tuple[Channel, ...]) -> None:
        self._channels, self._join, self._sensor = channels, Join(len(channels)), SENSORS[channels]()
        self._previous: Compression | None = None
        self._count = 0

    def __call__(self, block: Block) -> tuple[Movement, Samples]:
        """The movement; and for each of its samples, where the last compression reported by then was deepest."""
        movement = self._sensor(*self._join(*(block[channel] for channel in self._channels)))
        last_deepest = np.full(len(movement.position), self._previous.deepest_at if self._previous else -math.inf)
        compressions = [self._with_rate(compression) for compression in movement.compressions]
        for compression in compressions:
            last_deepest[compression.reported_at - self._count :] = compression.deepest_at
        self._count += len(last_deepest)
        return movement._replace(compressions=compressions), last_deepest

    def _with_rate(self, compression: Compression) -> Compression:
        interval_s = compression.time_s - self._previous.time_s if self._previous else math.inf
        self._previous = compression
        return replace(compression, rate_per_min=60 / interval_s) if 0 < interval_s <= PAUSE_S else compression
