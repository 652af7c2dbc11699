"""Ways of framing samples as bytes. Each public module here is one, and sets `PROTOCOL` to its class."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from devices.serial.variant import Variant
from dsp.catalog import Catalog


class Frame(NamedTuple):
    """One sample of each field, in the board's own counts. Without values, it is a sample that was lost."""

    values: Mapping[str, float]
    variant: int = 0
    counter: int | None = None
    lead_off: bool = False
    restarted: bool = False  # the board's clock says that its counter began again


class Protocol:
    """The base of the parsers. One takes any bytes, cut anywhere, and holds on to only a bounded number of them."""

    counter_wraps = 256
    fields: tuple[str, ...] = ()  # what its frames hold, where that is fixed

    def __init__(self, variants: Sequence[Variant]) -> None:
        self.variants = variants

    @classmethod
    def mistake_in(cls, variant: Variant) -> tuple[str, str] | None:
        """A key that does not suit this protocol, and why."""
        for channel, signal in variant.channels.items():
            if cls.fields and not set(signal.fields) & set(cls.fields):
                return f"channels.{channel.name.lower()}.field", f"must be one of {', '.join(cls.fields)}"
        return None

    def feed(self, data: bytes) -> list[Frame]:
        """The frames that these bytes complete."""
        raise NotImplementedError

    def encode(self, frame: Frame) -> bytes:
        """What the board would send, for the emulator. The frame's counter is not yet wrapped."""
        raise NotImplementedError


PROTOCOLS: Catalog[type[Protocol]] = Catalog(__name__, "PROTOCOL")
