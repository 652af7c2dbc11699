"""The records that describe compressions and the chest's movement, and the interface of a sensor."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from dsp.signals import RATE_HZ, Samples

PAUSE_S = 1.5  # a longer wait for the next compression is a pause, except in a steady slow series
SLOW_S = 0.9  # a series with longer intervals is a slow one
SLOWEST_S = 2.5  # the longest interval in any series: 30 a minute, given unevenly


@dataclass(frozen=True)
class Compression:
    """One compression. A figure that the sensor cannot give is NaN."""

    deepest_at: int  # sample numbers
    reported_at: int
    depth_mm: float = math.nan
    leaning_mm: float = math.nan  # how far down the chest stayed before this compression
    duty_cycle: float = math.nan  # of the cycle before, the share spent deeper than halfway
    rate_per_min: float = math.nan
    after_gap: bool = False  # the sensor was lost since the one before, so the wait need not have been a pause

    @property
    def time_s(self) -> float:
        return self.deepest_at / RATE_HZ


class Movement(NamedTuple):
    """The next samples of the chest's movement, and the compressions reported during them."""

    depth_mm: Samples
    # Rises with each compression. It is smooth, free of drift, in the sensor's own scale, and NaN while that is lost.
    position: Samples
    velocity: Samples  # the same, per second
    compressions: list[Compression]


class Sensor(Protocol):
    """Turns its channels, at 250 Hz and equally long, into as many samples of movement."""

    def __call__(self, *channels: Samples) -> Movement: ...
