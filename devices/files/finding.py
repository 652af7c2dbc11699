"""Finds the recordings among files and folders, each once, however many files it has."""

import os
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

from devices.errors import InputError
from devices.files import file_patterns, open_recording
from devices.files.fingerprint import REVIEW_SUFFIX, signal_files
from devices.files.formats.spreadsheet import SpreadsheetRecording
from devices.files.stamp import named_by
from devices.progress import Progress, ignore_progress
from devices.recording import Mount, Request
from dsp.signals import Channel

TABLES = (".csv", ".tsv")
MOST_JOINED = 16  # tables in a folder that may be one case
RESULTS = ("audit.csv", "audit.pdf", "audit-totals.csv")  # of an earlier run
ANALYSED = ("summary.json", "signals.csv", "rhythm.csv")  # a folder with these is what `analyze` wrote


@dataclass
class FoundRecordings:
    """The recordings, whether or not they can be read, and the files in the folders that are of no kind we read."""

    recordings: list[Path] = field(default_factory=list)
    passed_over: list[Path] = field(default_factory=list)


def find_recordings(
    inputs: Iterable[Path], is_one_case: Callable[[Path], bool], progress: Progress = ignore_progress
) -> FoundRecordings:
    """`is_one_case` is asked of each folder that holds a few tables and no other recording."""
    found = FoundRecordings()
    seen: set[str] = set()
    waiting = [*inputs][::-1]
    while waiting:
        path = waiting.pop()
        progress(0.0)
        path = path if os.path.isdir(path) else _leader_of(path)  # noqa: PTH112 - it never raises
        if (real := os.path.realpath(path)) in seen:  # it was named twice, or a link leads in a circle
            continue
        seen.add(real)
        try:
            inside = _inside(path, is_one_case, found.passed_over) if path.is_dir() else None
        except OSError:
            inside = None  # reading it will say why
        if inside is None:
            found.recordings.append(path)
        else:
            waiting += inside[::-1]
    return found


def opens_as_one(folder: Path, request: Request) -> bool:
    """Whether a folder's tables are one case: a phone's export, or a file for each channel."""
    try:
        recording = open_recording(folder, request)
    except InputError:
        return False
    if recording.mount:
        return recording.mount is Mount.PHONE or Channel.ECG in recording.rates_hz
    # The folder also opens if all its tables but one are spoiled, and those must be told of.
    return all(SpreadsheetRecording.leads(one) for one in folder.glob("[!.]*") if one.suffix.lower() in TABLES)


def _leader_of(file: Path) -> Path:
    """The file by which a recording is known, given any of its files."""
    try:
        header = file.with_suffix(".hea") if file.suffix in (".hea", ".dat", ".mat") else Path(f"{file}.hea")
        leader = header if header.is_file() else signal_files(file)[0]
        return leader if leader.is_file() else file
    except OSError:
        return file


def _inside(folder: Path, is_one_case: Callable[[Path], bool], passed_over: list[Path]) -> list[Path] | None:
    """A folder's recordings and then its folders; None if it is itself one case."""
    entries = sorted(one for one in folder.iterdir() if not one.name.startswith((".", "__MACOSX", "~$")))
    if set(ANALYSED) <= {one.name for one in entries}:
        return []
    folders = [one for one in entries if one.is_dir()]
    files = [one for one in entries if not one.is_dir() and one.name not in RESULTS and one.suffix != REVIEW_SUFFIX]
    files = _without_companions(files)
    patterns = [*file_patterns(), "*.dat"]
    recordings = [one for one in files if _may_be_a_recording(one, patterns)]
    has_only_tables = all({suffix.lower() for suffix in one.suffixes[-2:]} & set(TABLES) for one in recordings)
    is_leaf = all(one.name == "meta" for one in folders)  # phyphox's
    if is_leaf and has_only_tables and 1 < len(recordings + folders) <= MOST_JOINED and is_one_case(folder):
        return None
    passed_over += sorted(set(files) - set(recordings))
    return [*recordings, *folders]


def _without_companions(files: Collection[Path]) -> list[Path]:
    """The files less those that belong to a WFDB header: its signals, segments, annotations and logs."""
    headers = [one for one in files if one.suffix == ".hea" and os.access(one, os.R_OK)]
    named = {file for header in headers for file in named_by(header)}
    records = {header.stem for header in headers}

    def is_a_log(file: Path) -> bool:
        return file.stem.rpartition(".")[0] in records and file.suffix in TABLES

    return [one for one in files if one not in named and not is_a_log(one)]


def _may_be_a_recording(file: Path, patterns: Iterable[str]) -> bool:
    """By its name. A text with no table in it, such as a README, is none."""
    if not any(fnmatch(file.name.lower(), pattern) for pattern in patterns):
        return False
    if file.exists() and not file.is_file():  # reading a pipe would never end
        return False
    return file.suffix.lower() != ".txt" or not os.access(file, os.R_OK) or SpreadsheetRecording.leads(file)
