"""Our own framing, which `resources/firmware` sends. docs/developers/boards.md gives it byte by byte."""

import binascii
import struct

from devices.serial.protocols import Frame
from devices.serial.protocols._framing import Packets

BODY = struct.Struct("<2sBHIH6h")  # sync, flags, counter, time in µs, ECG, and the six of `MOTION`
LEAD_OFF = 1
HAS_ECG = 2
HAS_MOTION = 4
HAS_FLOW = 8  # two more bytes come before the checksum
FLOW = struct.Struct("<H")
PERIOD_US = 4000
MOTION = ("acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z")


def _checksum(body: bytes) -> bytes:
    return binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "little")


class Cprscope(Packets):
    """Packets with an ECG, six axes of motion, perhaps a flow of air, a counter, the board's time and a CRC-16."""

    sync = b"\xc9\x51"
    header = 3
    counter_wraps = 2**16
    fields = ("ecg", *MOTION, "flow")
    _last: tuple[int, int] | None = None

    def size(self, header: bytes) -> int:
        return BODY.size + (FLOW.size if header[2] & HAS_FLOW else 0) + 2

    def decode(self, packet: bytes) -> list[Frame] | None:
        if packet[-2:] != _checksum(packet[:-2]):
            return None
        _, flags, counter, time_us, ecg, *motion = BODY.unpack_from(packet)
        values = dict(zip(MOTION, motion, strict=True)) if flags & HAS_MOTION else {}
        if flags & HAS_ECG:
            values["ecg"] = float("nan") if flags & LEAD_OFF else ecg
        if flags & HAS_FLOW:
            (values["flow"],) = FLOW.unpack_from(packet, BODY.size)
        return [Frame(values, 0, counter, bool(flags & LEAD_OFF), self._restarted(counter, time_us))]

    def _restarted(self, counter: int, time_us: int) -> bool:
        """Whether the board has restarted: only then do its counter and its time disagree on what has passed."""
        last_counter, last_us = self._last or (counter, time_us)
        self._last = (counter, time_us)
        return abs((time_us - last_us) % 2**32 - (counter - last_counter) % 2**16 * PERIOD_US) > 10 * PERIOD_US

    def encode(self, frame: Frame) -> bytes:
        counter = frame.counter or 0
        counts = (round(frame.values.get(field, 0)) for field in ("ecg", *MOTION))
        flags = LEAD_OFF if frame.lead_off else 0
        if "ecg" in frame.values:
            flags |= HAS_ECG
        if "acc_z" in frame.values:
            flags |= HAS_MOTION
        flow = b""
        if "flow" in frame.values:
            flags |= HAS_FLOW
            flow = FLOW.pack(round(frame.values["flow"]))
        body = BODY.pack(self.sync, flags, counter % 2**16, counter * PERIOD_US % 2**32, *counts) + flow
        return body + _checksum(body)


PROTOCOL = Cprscope
