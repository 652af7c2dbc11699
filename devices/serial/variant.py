"""One board among those that a profile covers, and what its numbers mean."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from dsp.signals import Channel

IF_SLOW = "shorten the delay in its sketch"
SLOWEST_ECG_HZ = 95


@dataclass(frozen=True)
class ChannelSpec:
    """How a channel is read: value = (raw − zero) × scale. A zero of None is found when the chest rests."""

    fields: tuple[str, ...]  # the first that a frame has is used
    scale: float
    zero: float | None
    valid: tuple[float, float]  # a raw value outside it is missing
    typical: tuple[float, float]  # tells boards apart that send bare numbers
    optional: bool
    errors: tuple[float, ...] = ()  # the raw values by which the sensor says that it has no reading
    multiples: tuple[float, ...] = ()  # firmwares send the converter's code times one of these; see `Multiple`
    delay_s: float = 0.0  # by which the board's own filter makes it late
    verified: bool = False  # whether the vendor's source leaves no doubt about the scale


@dataclass(frozen=True)
class Variant:
    """One board or sketch among those that a profile covers."""

    name: str
    baud: int
    rate_hz: float | None  # None: the board has no sample clock, so its rate is measured
    usual_hz: float  # at which the emulator sends
    channels: Mapping[Channel, ChannelSpec]
    packet: str  # which packet, for a binary protocol that has several
    line: str  # the layout of a line of text
    ignore: tuple[str, ...]  # the beginnings of lines that are not samples
    lead_off: tuple[str, ...]  # the lines that mean a lead is off
    start: bytes  # the commands that start and stop the board
    stop: bytes
    if_slow: str = IF_SLOW  # what the user should do when too few samples come
    fastest_hz: float = math.inf  # lines that come faster are another board's
