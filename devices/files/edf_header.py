"""Mends the slips that programs make in an EDF header, so that a strict library can read the file."""

import re
import shutil
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from devices.errors import InputError
from devices.recording import known_start

FIXED_BYTES = 256  # of the header, and then as many for each signal
# Each signal's label, transducer, unit, physical and digital range, filters, samples in a record, and a spare field
WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
UNIT = 2
RANGES = (3, 4, 5, 6)
SAMPLES = 8
PLAIN_START = b"01.01.8500.00.00"


def mended_copy(path: Path, target: Path, remark: Callable[[str], None]) -> bool:
    """Writes a copy with a mended header to `target` if the file needs it, and returns whether it did.

    Raises InputError if the file is beyond mending.
    """
    with path.open("rb") as file:
        if not (mended := _mended(path, file, remark)):
            return False
        header, size_bytes = mended
        with target.open("wb") as copy:
            copy.write(header)
            shutil.copyfileobj(file, copy)
            copy.truncate(size_bytes)
    return True


def needs_mending(path: Path, remark: Callable[[str], None]) -> bool:
    with path.open("rb") as file:
        return _mended(path, file, remark) is not None


def _mended(path: Path, file: BinaryIO, remark: Callable[[str], None]) -> tuple[bytes, int] | None:
    """Reads the header, and returns it mended, with the size of the whole file. None if both are right already."""
    start = file.read(FIXED_BYTES)
    count = _whole_number(path, start[252:], "number of signals")
    stated = start + file.read(FIXED_BYTES * count)
    if len(stated) < FIXED_BYTES * (1 + count):
        raise InputError(path, "it is cut off within its header")
    signals = [signal for signal in _signals(stated[FIXED_BYTES:], count) if _samples(path, signal)]
    record_bytes = (3 if start[0] == 0xFF else 2) * sum(_samples(path, signal) for signal in signals)
    records = _whole_records(path, start, (path.stat().st_size - len(stated)) // max(1, record_bytes), remark)
    header = _header(start, signals, records)
    size_bytes = len(header) + records * record_bytes
    return None if header.split() == stated.split() and path.stat().st_size == size_bytes else (header, size_bytes)


def _number(field: bytes) -> bytes:
    return field.replace(b"\0", b" ").replace(b",", b".").strip().ljust(len(field))


def _whole_number(path: Path, field: bytes, name: str) -> int:
    if not (match := re.fullmatch(rb"\+?(\d+)(\.0*)? *", _number(field))):
        raise InputError(path, f"it is cut off, or its header's {name} is damaged")
    return int(match[1])


def _samples(path: Path, signal: list[bytes]) -> int:
    return _whole_number(path, signal[SAMPLES], "number of samples")


def _signals(block: bytes, count: int) -> list[list[bytes]]:
    """Each signal's fields, from a header that has all the labels first, then all the transducers, and so on."""
    starts = [count * sum(WIDTHS[:field]) for field in range(len(WIDTHS))]
    return [
        [block[start + number * width :][:width] for start, width in zip(starts, WIDTHS, strict=True)]
        for number in range(count)
    ]


def _whole_records(path: Path, start: bytes, present: int, remark: Callable[[str], None]) -> int:
    """The number of data records to read. A recorder that was switched off leaves it as −1 or 0 in the header."""
    if present < 1:
        raise InputError(path, "it is cut off before its first data record")
    declared = int(start[236:244]) if _number(start[236:244]).strip().isdigit() and b"\0" not in start[236:244] else 0
    if declared > present:
        remark(f"it is cut off, so the last {declared - present} of its {declared} data records are lost")
    elif 0 < declared < present - 1:
        remark(f"it holds {present} data records, but only the {declared} that its header declares are read")
    return min(declared, present) or present


def _header(start: bytes, signals: list[list[bytes]], records: int) -> bytes:
    for signal in signals:
        signal[:] = [field.replace(b"\0", b" ") for field in signal]
        signal[SAMPLES] = _number(signal[SAMPLES]).partition(b".")[0].ljust(8)
        for field in RANGES:  # one that is missing becomes an empty range, which is no scale
            if signal[UNIT].strip() in (b"uV", b"\xb5V") and re.fullmatch(rb"-?[1-9]\d?,\d{3}", signal[field].strip()):
                signal[field] = signal[field].replace(b",", b"")  # thousands, for no ECG spans so few microvolts
            number = _number(signal[field]).strip() or b"0"
            signal[field] = (number.partition(b".")[0] if field in RANGES[2:] else number).ljust(8)
    has_plain_start = re.fullmatch(rb"(\d\d\.\d\d\.\d\d){2}", start[168:184])
    return b"".join(
        (
            start[:168],
            start[168:184] if has_plain_start else PLAIN_START,
            b"%-8d" % (FIXED_BYTES * (1 + len(signals))),
            start[192:236].replace(b"\0", b" "),
            b"%-8d" % records,
            _number(start[244:252]),
            b"%-4d" % len(signals),
            *(signal[field] for field in range(len(WIDTHS)) for signal in signals),
        )
    )


def start_time_of(path: Path) -> datetime | None:
    """When the recording began, to the second. None if the header leaves the date out."""
    with path.open("rb") as file:
        start = file.read(FIXED_BYTES)
    fields = [int(number) for number in re.findall(rb"\d\d?", start[168:184])]
    if len(fields) != 6 or start[88:168].startswith(b"Startdate X"):
        return None
    day, month, year, hour, minute, second = fields
    try:
        return known_start(datetime(year + (1900 if year >= 85 else 2000), month, day, hour, minute, second))
    except ValueError:
        return None
