"""Olimex SHIELD-EKG-EMG, or ModularEEG P2: A5 5A 02, a counter, six 10-bit channels, and switches."""

import struct

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import Packets

LAYOUT = struct.Struct(">3sB6HB")
FILLER = LAYOUT.pack(b"\xa5\x5a\x02", 0, *[512] * 6, 2)  # one sketch sends hundreds of these as it starts


class Olimex(Packets):
    """Parses the 17-byte packets, and drops those that only fill time."""

    sync = b"\xa5\x5a\x02"
    fields = ("ch1", "ch2", "ch3", "ch4", "ch5", "ch6")

    def size(self, header: bytes) -> int:
        return LAYOUT.size

    def decode(self, packet: bytes) -> list[Frame] | None:
        _, counter, *counts, switches = LAYOUT.unpack(packet)
        if max(counts) > 1023 or switches > 15:  # there is no checksum, but a cut frame runs into the next one's sync
            return None
        return [] if packet == FILLER else [Frame(dict(zip(self.fields, counts, strict=True)), counter=counter)]

    def encode(self, frame: Frame) -> bytes:
        counts = (round(frame.values.get(field, 512)) for field in self.fields)
        return LAYOUT.pack(self.sync, (frame.counter or 0) % 256, *counts, 1)


PROTOCOL = Olimex
