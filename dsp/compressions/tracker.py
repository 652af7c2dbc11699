"""Picks the best compression sensor that a source has, and adds the rate to what it finds."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from dsp.compressions.accelerometer import Accelerometer
from dsp.compressions.depth_sensor import DepthSensor
from dsp.compressions.events import Compression, Movement, Sensor
from dsp.compressions.from_ecg import EcgSensor
from dsp.compressions.gravity import OneAxis, ThreeAxes
from dsp.compressions.key import KeySensor
from dsp.compressions.runs import CompressionRun
from dsp.compressions.steadying import SteadyDepth
from dsp.compressions.timing import LEAST_NEWTONS, LEAST_OHMS, TimingSensor
from dsp.compressions.unrest import PLAIN_MOVEMENT, Unrest
from dsp.signals import Block, Channel, Samples
from dsp.stream import BRIEF_GAP, Hold, Join, is_whole

AXES = (Channel.ACC_X, Channel.ACC_Y, Channel.ACC_Z)
GYROS = (Channel.GYRO_X, Channel.GYRO_Y, Channel.GYRO_Z)
SENSORS: dict[tuple[Channel, ...], Callable[[], Sensor]] = {  # best first
    (Channel.DEPTH,): DepthSensor,
    (*AXES, *GYROS): lambda: Accelerometer(ThreeAxes()),
    AXES: lambda: Accelerometer(ThreeAxes()),
    (Channel.ACC,): lambda: Accelerometer(OneAxis()),
    (Channel.FORCE,): lambda: TimingSensor(LEAST_NEWTONS),
    (Channel.IMP,): lambda: TimingSensor(LEAST_OHMS),
    (Channel.KEY,): KeySensor,
    (Channel.ECG,): EcgSensor,
}
TIMING_ONLY = (Channel.FORCE, Channel.IMP, Channel.KEY, Channel.ECG)  # these measure no depth


def sensor_channels(available: Collection[Channel]) -> tuple[Channel, ...]:
    """The channels from which compressions are taken; none if there is nothing to take them from."""
    return next((needed for needed in SENSORS if set(needed) <= set(available)), ())


class CompressionTracker:
    """Runs the sensor for `channels`, a key of `SENSORS`, on blocks at 250 Hz, and notes where it was lost.

    If the sensor `is_polled`, as by a phone's browser, each depth is judged with the few before it.
    """

    def __init__(self, channels: tuple[Channel, ...], is_polled: bool = False) -> None:
        self._steady = SteadyDepth() if is_polled else None
        self._channels = channels
        self._join = Join(len(channels))
        self._sensor = SENSORS[channels]()
        self._previous: Compression | None = None
        self._run = CompressionRun()
        self._unrest = Unrest(channels) if channels[0] in PLAIN_MOVEMENT else None
        self._bridges = [Hold(limit=BRIEF_GAP) for _ in channels]
        self._count = 0
        self._lost_at = -1
        self.gaps: list[range] = []  # the samples of the latest block in which the sensor was lost
        self.moving: list[range] = []  # those in which it is newly known to have plainly moved

    @property
    def lost(self) -> bool:
        """Whether the sensor's latest sample is missing."""
        return self._count > 0 and self._lost_at == self._count - 1

    def __call__(self, block: Block) -> tuple[Movement, Samples]:
        """The movement; and for each of its samples, where the last compression reported by then was deepest."""
        bridged = (bridge(block[channel]) for channel, bridge in zip(self._channels, self._bridges, strict=True))
        joined = self._join(*bridged)
        movement = self._sensor(*joined)
        self.moving = self._unrest(joined) if self._unrest else []
        lost_at = np.array([self._lost_at])
        self.gaps = []
        if not is_whole(movement.position):
            edges = self._count + np.flatnonzero(np.diff(np.isnan(movement.position), prepend=False, append=False))
            self.gaps = [range(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]
            lost_at = np.append(lost_at, self._count + np.flatnonzero(np.isnan(movement.position)))
        last_deepest = np.full(len(movement.position), self._previous.deepest_at if self._previous else -math.inf)
        compressions = [self._in_series(compression, lost_at) for compression in movement.compressions]
        if steady := self._steady:
            compressions = [
                replace(one, depth_mm=steady(one.depth_mm, math.isfinite(one.rate_per_min))) for one in compressions
            ]
        for compression in compressions:
            last_deepest[compression.reported_at - self._count :] = compression.deepest_at
        self._count += len(last_deepest)
        self._lost_at = int(lost_at[-1])
        return movement._replace(compressions=compressions), last_deepest

    def _in_series(self, compression: Compression, lost_at: NDArray[np.int_]) -> Compression:
        """The compression with its rate, unless a pause or a gap came before it."""
        previous = self._previous
        self._previous = compression
        longest_wait_s = self._run.longest_wait_s
        self._run.add(compression.time_s)
        if previous is None:
            return compression
        if ((lost_at > previous.reported_at) & (lost_at <= compression.reported_at)).any():
            return replace(compression, after_gap=True)
        interval_s = compression.time_s - previous.time_s
        return replace(compression, rate_per_min=60 / interval_s) if 0 < interval_s <= longest_wait_s else compression
