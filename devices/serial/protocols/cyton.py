"""OpenBCI Cyton: A0, a counter, eight 24-bit channels, three axes, and a footer from C0 to CF."""

import struct

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import Packets

SIZE = 33
CHANNELS = tuple(f"ch{number}" for number in range(1, 9))
AXES = ("x", "y", "z")


class Cyton(Packets):
    """Parses the Cyton's packets. With `packet = "daisy"`, only those with odd counters hold channels 1 to 8."""

    sync = b"\xa0"
    fields = CHANNELS + AXES
    _axes: tuple[int, ...] = ()

    @property
    def _daisy(self) -> bool:
        return self.variants[0].packet == "daisy"

    def size(self, header: bytes) -> int:
        return SIZE + 2  # one sync byte and no checksum: the next frame's start must confirm this one

    def step(self, size: int) -> int:
        return SIZE

    def decode(self, packet: bytes) -> list[Frame] | None:
        counter = packet[1]
        footer = packet[SIZE - 1]
        if footer & 0xF0 != 0xC0 or packet[SIZE:] != self.sync + bytes([(counter + 1) % 256]):
            return None
        if footer == 0xC0 and any(packet[26:32]):  # the axes come at 25 Hz, with zeros between
            self._axes = struct.unpack(">3h", packet[26:32])
        counts = [int.from_bytes(packet[at : at + 3], "big", signed=True) for at in range(2, 26, 3)]
        values = dict(zip(self.fields, (*counts, *self._axes), strict=False))
        if not self._daisy:
            return [Frame(values, counter=counter)]
        return [Frame(values, counter=counter // 2)] if counter % 2 else []

    @property
    def counter_wraps(self) -> int:  # type: ignore[override]
        return 128 if self._daisy else 256

    def encode(self, frame: Frame) -> bytes:
        counts = b"".join(round(frame.values.get(field, 0)).to_bytes(3, "big", signed=True) for field in CHANNELS)
        body = counts + struct.pack(">3h", *(round(frame.values.get(axis, 0)) for axis in AXES)) + b"\xc0"
        counter = frame.counter or 0
        numbers = (2 * counter, 2 * counter + 1) if self._daisy else (counter,)
        return b"".join(self.sync + bytes([number % 256]) + body for number in numbers)


PROTOCOL = Cyton
