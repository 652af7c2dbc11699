"""One board among those that a profile covers, and what its numbers mean."""

from collections.abc import Mapping
from dataclasses import dataclass

from dsp.signals import Channel


@dataclass(frozen=True)
class ChannelSpec:
    """value = (raw − zero) × scale. A zero of None is found when the chest rests."""

    fields: tuple[str, ...]  # the first that a frame has is used
    scale: float
    zero: float | None
    valid: tuple[float, float]
    typical: tuple[float, float]  # tells boards apart that send bare numbers
    optional: bool


@dataclass(frozen=True)
class Variant:
    """One board or sketch among those that a profile covers."""

    name: str
    baud: int
    rate_hz: float | None  # None: the board has no sample clock, so its rate is measured
    usual_hz: float
    channels: Mapping[Channel, ChannelSpec]
    packet: str
    line: str
    ignore: tuple[str, ...]
    lead_off: tuple[str, ...]
    start: bytes
    stop: bytes
