"""One device as the user has set it up, and its counts in real units."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from devices.serial.profiles import ANY
from devices.serial.protocols import Frame
from devices.serial.variant import ChannelSpec, Variant
from dsp.compressions.tracker import AXES
from dsp.signals import Channel, Samples

# A device's main signal is the first of these groups that it has.
SCALED = ((Channel.ECG,), (Channel.DEPTH,), (Channel.ACC, *AXES), (Channel.FORCE,), (Channel.IMP,))
ABSENT = ChannelSpec((), 1.0, 0.0, ANY, ANY, optional=True)
STILL_MM = 4.0
STILL_FOR = 20  # samples
JUDGED_COUNTS = 32
MOSTLY = 7 / 8  # not all, since without a checksum a count may be corrupt


@dataclass(frozen=True)
class Setup:
    """A device's port and profile, and the user's corrections to it.

    What is not None overrides the profile. `scale`, `zero` and `invert` are for the device's main signal.
    """

    port: str
    profile: str
    baud: int | None = None
    rate_hz: float | int | None = None
    scale: float | int | None = None
    zero: float | int | None = None
    invert: bool = False


class RestLevel:
    """Subtracts the chest's position at rest: its highest so far, until it has once been still up there."""

    def __init__(self) -> None:
        self._recent: deque[float] = deque(maxlen=STILL_FOR)
        self._level = np.inf
        self._settled = False

    def __call__(self, depth_mm: Samples) -> Samples:
        if not self._settled:
            self._seek_level(depth_mm)
        return depth_mm - self._level if np.isfinite(self._level) else depth_mm

    def _seek_level(self, depth_mm: Samples) -> None:
        for value in depth_mm[np.isfinite(depth_mm)].tolist():
            self._recent.append(value)
            self._level = min(self._level, float(np.median(list(self._recent)[-5:])))
            if len(self._recent) == STILL_FOR and max(self._recent) - self._level < STILL_MM:
                self._level = float(np.median(self._recent))
                self._settled = True
                break


class Multiple:
    """Restates counts as the first of several firmwares would send them.

    Each sends the converter's code times one of `multiples`, in the same packet. Noise fills a code's lowest bits,
    so the largest multiple that divides the recent counts is the one in use.
    """

    def __init__(self, multiples: Sequence[float]) -> None:
        self._multiples = multiples
        self._recent: deque[float] = deque(maxlen=JUDGED_COUNTS)

    def __call__(self, counts: Samples) -> Samples:
        for count in counts[np.isfinite(counts)].tolist():
            if count not in self._recent:  # a level that is held, as at a rail, tells nothing new
                self._recent.append(count)
        fitting = (m for m in self._multiples if sum(c % m == 0 for c in self._recent) >= MOSTLY * len(self._recent))
        return counts * (self._multiples[0] / max(fitting, default=min(self._multiples)))


class Converter:
    """Turns frames of raw counts into each channel's own unit, by the profile and the setup."""

    def __init__(self, setup: Setup, channels: Sequence[Channel]) -> None:
        self._setup = setup
        self._channels = channels
        self.main = next((group for group in SCALED if set(group) & set(channels)), ())
        self._rests = [RestLevel() for _ in channels]
        self._variant: Variant | None = None
        self._signals: list[ChannelSpec] = []
        self._scales = np.empty(0)
        self._zeros = np.empty(0)
        self._multiples: dict[int, Multiple] = {}  # by column

    def __call__(self, frames: list[Frame], variant: Variant) -> Samples:
        """The frames in real units, with a row for each frame and a column for each channel."""
        if variant is not self._variant:
            self._variant = variant
            self._signals = [variant.channels.get(channel, ABSENT) for channel in self._channels]
            self._scales, self._zeros = np.transpose([*map(self._calibration, self._channels, self._signals)])
            self._multiples = {
                column: Multiple(signal.multiples)
                for column, signal in enumerate(self._signals)
                # The user's own scale is for a count as it is sent.
                if signal.multiples and not (self._setup.scale and self._channels[column] in self.main)
            }
        counts = raw_values(frames, self._signals)
        for column, restate in self._multiples.items():
            counts[:, column] = restate(counts[:, column])
        zero_at_rest = np.isnan(self._zeros)
        rows: Samples = (counts - np.where(zero_at_rest, 0, self._zeros)) * self._scales
        for column in zero_at_rest.nonzero()[0].tolist():
            rows[:, column] = self._rests[column](rows[:, column])
        return rows

    def _calibration(self, channel: Channel, signal: ChannelSpec) -> tuple[float, float]:
        """The channel's scale and zero. A zero of NaN is to be found when the chest rests."""
        setup = self._setup
        scale = signal.scale
        zero = signal.zero
        if channel in self.main:
            scale = math.copysign(setup.scale or scale, scale) * (-1 if setup.invert else 1)
            zero = zero if setup.zero is None else setup.zero
        return scale, math.nan if zero is None else zero


def raw_values(frames: Sequence[Frame], signals: Sequence[ChannelSpec]) -> Samples:
    """The frames' raw counts, a column for each signal. NaN where a frame lacks it or holds an impossible value."""
    return np.array([[_raw(frame.values, signal) for signal in signals] for frame in frames]).reshape(-1, len(signals))


def _raw(values: Mapping[str, float], signal: ChannelSpec) -> float:
    for field in signal.fields:
        if (value := values.get(field)) is not None:
            is_reading = signal.valid[0] <= value <= signal.valid[1] and value not in signal.errors
            return float(value) if is_reading else math.nan
    return math.nan
