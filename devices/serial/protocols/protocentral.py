"""ProtoCentral: 0A FA, the payload's length and type, the payload, 00 0B. Type and length tell the boards apart."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import Packets
from devices.serial.variant import Variant

HEADER = struct.Struct("<2sHB")
FOOTER = b"\x00\x0b"
SPREAD_GAP = 0xFFFC  # the bits that stay empty where a library spreads an 18-bit code over both halves of a word
SURE = 8  # packets
OFF_AFTER = 25  # packets of nothing but zeros


class Payload(NamedTuple):
    """One board's payload: its type byte, its layout, and the fields that unpack from it."""

    kind: int
    layout: struct.Struct
    fields: tuple[str, ...] = ("ecg",)


PAYLOADS = {
    "ads1292r": Payload(2, struct.Struct("<h7x")),
    "ads1292r-v2": Payload(2, struct.Struct("<h6x")),
    "max30003": Payload(2, struct.Struct("<i8x")),
    "healthypi4": Payload(2, struct.Struct("<h2xi12x"), ("ecg", "infrared")),
    "healthypi5": Payload(2, struct.Struct("<i9xi5x"), ("ecg", "infrared")),
    "healthypi5-batched": Payload(3, struct.Struct("<8i18x")),
    "healthypi5-sketch": Payload(2, struct.Struct("<i16x")),  # has the HealthyPi 4's header
}


class PacketVote:
    """Whether most recent packets bore some sign. There is no checksum, so a single one must not decide."""

    def __init__(self) -> None:
        self._lead = 0

    def __call__(self, seen: bool) -> bool:
        self._lead = min(max(self._lead + (1 if seen else -1), -SURE), SURE)
        return self._lead > 0


def _gathered(word: int) -> int:
    """The 18-bit code that a library has spread over this word."""
    return (word >> 16) * 4 + (word & 3)


class ProtoCentral(Packets):
    """Parses the packets of each board in `PAYLOADS`, which a variant names as its `packet`."""

    sync = b"\x0a\xfa"
    header = HEADER.size
    fields = ("ecg", "infrared")

    def __init__(self, variants: Sequence[Variant]) -> None:
        super().__init__(variants)
        self._numbers = {variant.packet: number for number, variant in enumerate(variants)}
        self._headers = {self._header_of(variant): variant.packet for variant in reversed(variants)}
        self._batch: list[int] = []
        self._zeros = 0
        self._skip_flag: int | None = None
        self._is_sketch = PacketVote()
        self._is_whole_word = PacketVote()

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
        payload = packet[HEADER.size : -len(FOOTER)]
        name = self._sender(self._headers[packet[: HEADER.size]], payload)
        number = self._numbers[name]
        counts = PAYLOADS[name].layout.unpack(payload)
        if self._lead_is_off(name, payload):
            return [Frame({}, number, lead_off=True)]
        if name == "healthypi5-batched":
            return [Frame({"ecg": count}, number) for count in counts]
        if name == "max30003" and self._is_whole_word(bool(counts[0] & SPREAD_GAP)):
            # The newer library sends the chip's word: the code, then tags. Tags 6 and 7 mean that it had no sample.
            tag = (counts[0] >> 3) & 7
            return [Frame({"ecg": counts[0] >> 6} if tag < 6 else {}, number)]
        if name in ("max30003", "healthypi5-sketch"):
            counts = (_gathered(counts[0]),)
        return [Frame(dict(zip(PAYLOADS[name].fields, counts, strict=True)), number)]

    def _sender(self, name: str, payload: bytes) -> str:
        """Tells the HealthyPi 5's first sketch from a HealthyPi 4, by its spread code and its flag that alternates."""
        if name != "healthypi4" or "healthypi5-sketch" not in self._numbers:
            return name
        alternates = payload[8] in (0x00, 0xFF) and payload[8] != self._skip_flag
        self._skip_flag = payload[8]
        is_spread = not int.from_bytes(payload[:2], "little") & SPREAD_GAP
        return "healthypi5-sketch" if self._is_sketch(alternates and is_spread) else name

    def _lead_is_off(self, name: str, payload: bytes) -> bool:
        """Whether this packet shows that a lead is off.

        An ECG of zeros alone does not say so: at 25 µV a count, quiet asystole gives them too.
        """
        if name == "healthypi4":
            return bool(payload[19] & 0x1F) and not any(payload[:2])
        self._zeros = self._zeros + 1 if name == "ads1292r-v2" and not any(payload) else 0
        return self._zeros > OFF_AFTER

    def encode(self, frame: Frame) -> bytes:
        variant = self.variants[frame.variant]
        payload = PAYLOADS[variant.packet]
        self._batch += [round(frame.values.get(field, 0)) for field in payload.fields]
        if variant.packet == "healthypi5-batched" and len(self._batch) < 8:
            return b""
        counts = self._batch
        self._batch = []
        if variant.packet in ("max30003", "healthypi5-sketch"):
            counts = [(counts[0] >> 2 << 16) | (counts[0] & 3)]
        data = bytearray(payload.layout.pack(*counts))
        if variant.packet == "healthypi5-sketch":
            data[8] = 0xFF * ((frame.counter or 0) % 2)
        if variant.packet == "ads1292r-v2" and not frame.lead_off:
            data[2] = 1  # some respiration, since nothing but zeros means that a lead is off
        return self._header_of(variant) + data + FOOTER


PROTOCOL = ProtoCentral
