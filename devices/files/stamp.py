"""Tells, without opening a recording, whether any of its files has changed."""

import hashlib
import os
from itertools import islice
from pathlib import Path, PureWindowsPath

from devices.files.archives import MOST_MEMBERS
from devices.files.fingerprint import REVIEW_SUFFIX, signal_files
from devices.files.formats.lifepak import ENDINGS
from devices.files.wfdb_header import header_fields

READ_WHOLE_BYTES = 262_144  # a header or a log; larger files are known by their sizes and times


def stamp(path: Path) -> bytes:
    """A digest of the names, sizes and times of a recording's files, with its headers and logs. Raises OSError."""
    digest = hashlib.sha256()
    for file in files_of(path):
        status = file.stat()
        digest.update(repr((file.name, status.st_size, status.st_mtime_ns, status.st_ctime_ns)).encode())
        if status.st_size <= READ_WHOLE_BYTES:
            digest.update(file.read_bytes())
    return digest.digest()


def files_of(path: Path) -> list[Path]:
    """Every file that reading this recording may touch, and perhaps a few more."""
    if path.is_dir():
        found = set(islice(path.rglob("*"), MOST_MEMBERS))
    else:
        own = {path, *signal_files(path), *named_by(path.with_suffix(".hea")), *named_by(Path(f"{path}.hea"))}
        starts = tuple({start.lower() for file in own for start in _starts_of(file)})
        beside = (name for name in os.listdir(path.parent) if name.lower().startswith(starts))  # noqa: PTH208
        found = own | {path.parent / name for name in beside if not name.endswith("-shm")}  # SQLite's, when it reads
    return sorted(file for file in found if file.suffix != REVIEW_SUFFIX and file.is_file())


def named_by(header: Path) -> set[Path]:
    """The files that a WFDB header names: its signals, or its segments' headers and their signals."""

    def names_in(one: Path) -> list[str]:
        return [PureWindowsPath(fields[0]).name for fields in header_fields(one)[1:]] if one.is_file() else []

    names = names_in(header)
    segments = [one for name in names if os.path.isfile(one := header.parent / f"{name}.hea")]  # noqa: PTH113
    files = (header.parent / name for name in (*names, *(name for one in segments for name in names_in(one))))
    return {*segments, *filter(os.path.isfile, files)} - {header}


def _starts_of(file: Path) -> list[str]:
    """How the names of a file's companions begin."""
    for ending in ENDINGS:
        if file.name.lower().endswith(ending.lower()):
            return [file.name[: -len(ending)] + one for one in ENDINGS]
    return [f"{file.stem}."]
