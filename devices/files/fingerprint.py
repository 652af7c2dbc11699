"""Knows a recording by its content, whatever it is called and wherever it lies."""

import hashlib
from collections.abc import Iterator
from glob import escape
from itertools import islice
from pathlib import Path, PureWindowsPath

from devices.files.archives import MOST_MEMBERS
from devices.files.formats.lifepak import ENDINGS
from devices.files.wfdb_header import header_fields

REVIEW_SUFFIX = ".cprreview"
SAMPLES = 16  # of a large file, evenly spread
SAMPLE_BYTES = 65_536


def fingerprint(path: Path) -> str:
    """A digest of the files that hold a recording's samples. It is quick for any size. Raises OSError."""
    return hashlib.sha256(b"".join(sorted(map(_digest, signal_files(path))))).hexdigest()[:32]


def signal_files(path: Path) -> list[Path]:
    """The files that hold the samples. A WFDB header is none, since it changes with the record's name."""
    if path.is_dir():
        inside = (one for one in islice(path.rglob("*"), MOST_MEMBERS) if one.is_file())
        return [one for one in inside if not one.name.startswith(".") and one.suffix not in (REVIEW_SUFFIX, ".hea")]
    header = path.with_suffix(".hea") if path.suffix in (".hea", ".dat", ".mat") else Path(f"{path}.hea")
    if header.is_file():
        return sorted(set(_named_in(header))) or [header]
    ending = next((ending for ending in ENDINGS[1:] if path.name.lower().endswith(ending.lower())), None)
    return [path.with_name(path.name[: -len(ending)] + ENDINGS[0]) if ending else path]


def _named_in(header: Path) -> Iterator[Path]:
    for fields in header_fields(header)[1:]:
        name = PureWindowsPath(fields[0]).name
        files = [header.parent / name, *header.parent.glob(f"{escape(name)}.dat")]  # the second for a segment
        yield from filter(Path.is_file, files)


def _digest(path: Path) -> bytes:
    size = path.stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for number in range(SAMPLES):
            if size > SAMPLES * SAMPLE_BYTES:
                file.seek(number * (size - SAMPLE_BYTES) // (SAMPLES - 1))
            digest.update(file.read(SAMPLE_BYTES))
    return digest.digest()
