"""WFDB headers as they were written, and a mended copy of one that the library would refuse."""

import glob
import re
import shutil
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from pathlib import Path, PureWindowsPath
from typing import Any

from devices.errors import InputError
from devices.recording import known_start
from devices.text import decode

LARGEST_HEADER_BYTES = 1_000_000
TIME_LAYOUTS = ("%H:%M:%S", "%H:%M:%S.%f")
DATED_LAYOUTS = tuple(f"{layout} %d/%m/%Y" for layout in TIME_LAYOUTS)


def header_fields(header: Path) -> list[list[str]]:
    """The header's lines as they were written, for wfdb drops what it does not expect."""
    with header.open("rb") as file:
        text = decode(file.read(LARGEST_HEADER_BYTES))
    return [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]


def check_rate(path: Path, header: Path) -> None:
    """Refuses a sampling rate that is not a number, which wfdb would take for 250 Hz."""
    _, signals, *rest = header_fields(header)[0]
    if signals.isdecimal() and rest and not re.fullmatch(r"\d*\.?\d*(/.*)?", _plain_number(rest[0])):
        raise InputError(path, f"the header gives the sampling rate as {rest[0]!r}")


def mended_copy(header: Path, folder: Path) -> Path:
    """Writes a mended header in `folder`, beside links to the record's files, and returns its path.

    The copy is without the header's date, its comments, and any folders that it names.
    """
    (name, *rest), *signals = header_fields(header)
    rest[1:2] = map(_plain_number, rest[1:2])
    if has_length_of_zero(header):  # which means "not given"
        rest[2:] = [str(sum(int(fields[1]) for fields in signals))] if _is_split(name) else []
    if _is_split(name):  # its segments have headers of their own
        lines = [[f"record/{name.rpartition('/')[2]}", *rest[:3]], *signals]
        needed = [file for segment, *_ in signals for file in header.parent.glob(f"{glob.escape(segment)}.*")]
    else:
        needed = [header.with_name(PureWindowsPath(fields[0]).name) for fields in signals]
        lines = [
            ["record", *rest[:3]],
            *(
                [file.name, *fields[1:2], *map(_plain_number, fields[2:3]), *fields[3:]]
                for file, fields in zip(needed, signals, strict=True)
            ),
        ]
    for file in {file for file in needed if file.is_file()}:
        if file.suffix == ".hea" and has_odd_fields(file):  # a segment's
            first, *others = ([*one[:2], *map(_plain_number, one[2:3]), *one[3:]] for one in header_fields(file))
            (folder / file.name).write_text(_text([first[:4], *others]), encoding="utf-8")  # without its date
            continue
        try:
            (folder / file.name).symlink_to(file.absolute())
        except OSError:  # Windows lets few users make links
            shutil.copyfile(file, folder / file.name)
    (folder / "record.hea").write_text(_text(lines), encoding="utf-8")
    return folder / "record.hea"


def _text(lines: list[list[str]]) -> str:
    return "".join(" ".join(fields) + "\n" for fields in lines)


def has_odd_fields(header: Path) -> bool:
    """Whether this header, or a segment's, has a number or a date that needs mending before wfdb reads it."""
    return any(holds_odd_number(lines) or _holds_odd_date(lines) for lines in with_segments(header) if lines)


def holds_odd_number(lines: list[list[str]]) -> bool:
    """Whether a rate or a gain has an E or a comma, at which wfdb would stop reading it."""
    return any(_plain_number(field) != field for fields in lines for field in fields[2:3])


def _holds_odd_date(lines: list[list[str]]) -> bool:
    """Whether the start is written in a way that wfdb may refuse or warn of."""
    start = " ".join(lines[0][4:6])
    return bool(start) and _parsed_time(start, TIME_LAYOUTS + DATED_LAYOUTS) is None


def with_segments(header: Path) -> list[list[list[str]]]:
    """The lines of this header, and those of each of its segments."""
    own = header_fields(header)
    listed = own[1:] if own and _is_split(own[0][0]) else []
    segments = {header.with_name(f"{PureWindowsPath(fields[0]).name}.hea") for fields in listed}
    return [own, *(header_fields(segment) for segment in segments if segment.is_file())]


def _is_split(record_name: str) -> bool:
    """Whether the name ends in a count of segments."""
    return bool(re.search(r"/\d+$", record_name))


def _plain_number(field: str) -> str:
    """The field with its leading number rewritten, with a decimal point and no exponent."""
    match = re.match(r"[-+]?\d+(?:[.,]\d*)?[eE][-+]?\d\d?|[-+]?\d+,\d+", field)
    return f"{Decimal(match[0].replace(',', '.')):f}{field[match.end() :]}" if match else field


def has_length_of_zero(header: Path) -> bool:
    return any(re.fullmatch("0+", length) for length in header_fields(header)[0][3:4])


def start_time_in(header: Path) -> datetime | None:
    """When the record began, if its first line has both the time and the date."""
    started = _parsed_time(" ".join(header_fields(header)[0][4:6]), DATED_LAYOUTS)
    return known_start(started) if started else None


def _parsed_time(text: str, layouts: tuple[str, ...]) -> datetime | None:
    for layout in layouts:
        with suppress(ValueError):
            return datetime.strptime(text, layout)
    return None


def names_a_folder(header: Path) -> bool:
    return any(re.search(r"[/\\](?!\d+$)", fields[0]) for fields in header_fields(header))


def units_of(header: Path, parsed: Any) -> list[str]:
    """Each signal's unit as the header spells it, because wfdb would take µV for V."""
    written = ["".join(fields[2:3]).partition("/")[2] for fields in header_fields(header)[1:]]
    return [as_written or unit for unit, as_written in zip(parsed.units or [], written, strict=False)]


def has_gain(header: Path, number: int) -> bool:
    """Whether the header gives this signal a gain. The format's default, 200 counts a millivolt, is only a guess."""
    fields = header_fields(header)[1 + number]
    return bool(re.match(r"[-+]?[0.]*[1-9]", _plain_number("".join(fields[2:3]))))
