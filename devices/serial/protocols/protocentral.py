"""ProtoCentral: 0A FA, the payload's length and type, the payload, 00 0B. Type and length tell the boards apart."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import Packets
from devices.serial.variant import Variant

HEADER = struct.Struct("<2sHB")
FOOTER = b"\x00\x0b"


class Payload(NamedTuple):
    """One board's payload: its type byte, its layout, and the fields that unpack from it."""

    kind: int
    layout: struct.Struct
    fields: tuple[str, ...] = ("ecg",)


PAYLOADS = {
    "ads1292r": Payload(2, struct.Struct("<h7x")),
    "max30003": Payload(2, struct.Struct("<i8x")),
    "healthypi4": Payload(2, struct.Struct("<h2xi12x"), ("ecg", "infrared")),
    "healthypi5": Payload(2, struct.Struct("<i9xi5x"), ("ecg", "infrared")),
    "healthypi5-batched": Payload(3, struct.Struct("<8i18x")),
}


class ProtoCentral(Packets):
    """Parses the packets of each board in `PAYLOADS`, which a variant names as its `packet`."""

    sync = b"\x0a\xfa"
    header = HEADER.size
    fields = ("ecg", "infrared")

    def __init__(self, variants: Sequence[Variant]) -> None:
        super().__init__(variants)
        self._headers = {self._header_of(variant): number for number, variant in enumerate(variants)}
        self._batch: list[int] = []
        self._zeros = 0

    @classmethod
    def mistake_in(cls, variant: Variant) -> tuple[str, str] | None:
        if variant.packet not in PAYLOADS:
            return "packet", f"must be one of {', '.join(PAYLOADS)}"
        return super().mistake_in(variant)

    def _header_of(self, variant: Variant) -> bytes:
        return HEADER.pack(self.sync, PAYLOADS[variant.packet].layout.size, PAYLOADS[variant.packet].kind)

    def size(self, header: bytes) -> int:
        return int(HEADER.unpack(header)[1]) + HEADER.size + len(FOOTER) if header in self._headers else 0

    def decode(self, packet: bytes) -> list[Frame] | None:
        if not packet.endswith(FOOTER):
            return None
        number = self._headers[packet[: HEADER.size]]
        name = self.variants[number].packet
        counts = PAYLOADS[name].layout.unpack_from(packet, HEADER.size)
        if name == "max30003":  # its library spreads 18 bits over both halves of a word
            counts = ((counts[0] >> 16) * 4 + (counts[0] & 3),)
        if name == "healthypi5-batched":
            return [Frame({"ecg": count}, number) for count in counts]
        self._zeros = self._zeros + 1 if counts[0] == 0 else 0
        if name == "ads1292r" and self._zeros > 25:  # how it marks lead-off; a lone zero is just a sample
            return [Frame({}, number, lead_off=True)]
        return [Frame(dict(zip(PAYLOADS[name].fields, counts, strict=True)), number)]

    def encode(self, frame: Frame) -> bytes:
        variant = self.variants[frame.variant]
        payload = PAYLOADS[variant.packet]
        self._batch += [round(frame.values.get(field, 0)) for field in payload.fields]
        if variant.packet == "healthypi5-batched" and len(self._batch) < 8:
            return b""
        counts = self._batch
        self._batch = []
        if variant.packet == "max30003":
            counts = [(counts[0] >> 2 << 16) | (counts[0] & 3)]
        return self._header_of(variant) + payload.layout.pack(*counts) + FOOTER


PROTOCOL = ProtoCentral
