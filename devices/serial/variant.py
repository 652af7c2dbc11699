"""One board among those that a profile covers, and what its numbers mean."""

from collections.abc import Mapping
from dataclasses import dataclass

from dsp.signals import Channel


@dataclass(frozen=True)
class ChannelSpec:
    """How a channel is read: value = (raw − zero) × scale. A zero of None is found when the chest rests."""

    fields: tuple[str, ...]  # the first that a frame has is used
    scale: float
    zero: float | None
    valid: tuple[float, float]  # a raw value outside it is missing
    typical: tuple[float, float]  # tells boards apart that send bare numbers
    optional: bool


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
