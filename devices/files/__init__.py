"""Recordings on disk."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from devices.errors import InputError
from devices.files.adjusted import Adjusted
from devices.files.aligning import Unrelated, join_beside, join_channels, several_recordings
from devices.files.archives import LARGEST_BYTES, is_packed, unpack
from devices.files.channels import label_of, recognise
from devices.files.foreign import foreign_kind
from devices.files.formats import FORMATS
from devices.files.joined import JoinedPart
from devices.files.sensor_choice import with_moving_sensor
from devices.files.sensor_survey import with_sensor_checked
from devices.hints import Hinted, without_hint
from devices.recording import Ambiguous, Format, ReadingNotes, Recording, Request, check_duration
from devices.sessions.reader import SessionRecording
from devices.spool import why_unreadable
from devices.text import decode
from devices.unsaved import held_as
from dsp.channels import UNCLEANED
from dsp.pipeline import ECG_RATES_HZ, OTHER_RATES_HZ, check_rates, has_only_breaths, with_a_clock
from dsp.signals import Channel

START_BYTES = 8192  # from which a format is recognised


def open_recording(path: Path, request: Request | None = None) -> Recording:
    """Opens a file, an archive or a folder, in whichever format it is.

    Raises InputError if the file is missing, damaged, or holds nothing that the pipeline can read.
    """
    request = replace(request or Request(), notes=ReadingNotes())
    others = [_open_beside(one.path, request) for one in request.beside]
    with _blamed_on(path):
        stored = _open(path, replace(request, is_part=bool(others)))
        recording = _as_asked(path, stored, request)
        recording.started = stored.started
        recording = join_beside(path, recording, others, request) if others else recording
        started = recording.started
        recording = _without_slow_sensors(recording, request)
        check_duration(path, recording.duration_s)
        recording = with_sensor_checked(with_moving_sensor(recording, request), request)
    if has_only_breaths(recording.rates_hz):
        request.remark("it has neither an ECG nor a compression sensor, so only its breaths are found")
    try:
        check_rates(with_a_clock(recording.rates_hz))
    except ValueError as error:
        cause = Hinted(str(error), "give {rate_hz} if that is wrong")
        raise Ambiguous(path, cause).among(request.notes.columns) from error
    recording.remarks = request.notes.remarks
    recording.columns = request.notes.columns
    recording.request = request
    recording.started = started
    recording.particulars = stored.particulars
    if not recording.duration_s:
        raise InputError(path, "it holds no samples")
    return recording


@contextmanager
def _blamed_on(path: Path) -> Iterator[None]:
    """Turns whatever goes wrong in reading into an InputError about this path."""
    try:
        yield
    except InputError as error:
        error.args = (str(path), error.cause)  # the user's own name for it, not a member's of an archive
        raise
    except OSError as error:
        raise InputError(path, why_unreadable(error)) from error
    except MemoryError as error:
        raise InputError(path, "there is not enough memory to read it") from error
    except (ValueError, OverflowError, RecursionError) as error:  # a library's words would tell a user nothing
        raise InputError(path, "it is damaged: something in it is not what its format requires there") from error


def _open_beside(path: Path, request: Request) -> Recording:
    try:
        return _open_part(path, replace(request, ecg=None, depth=None, acc=None))  # which name the first file's
    except Ambiguous as error:  # whose columns are not those of the first file, about which the user would be asked
        raise InputError(path, error.cause) from None


def _open_part(path: Path, request: Request) -> Recording:
    """Opens one file of a joined case. A chosen channel may be another's, and a rate or scale is for one with none."""
    asked = replace(request, is_part=True, beside=())
    plain = replace(asked, rate_hz=None, scale=None, ecg=None, depth=None, acc=None)
    first, second = (asked, plain) if request.ecg or request.depth or request.acc else (plain, asked)
    with _blamed_on(path):
        try:
            recording = _open(path, own := replace(first, notes=ReadingNotes()))
        except Ambiguous:
            recording = _open(path, own := replace(second, notes=ReadingNotes()))
    for remark in own.notes.remarks:
        request.remark(f"in {path.name}, {without_hint(remark)}")
    return recording


def file_patterns() -> list[str]:
    """The glob patterns of all that can be opened, for a file dialog."""
    packed = ("*.zip", "*.gz", "*.tgz", "*.tar", "*.bz2", "*.xz")
    return list(dict.fromkeys([*(pattern for name in FORMATS.names for pattern in FORMATS[name].patterns), *packed]))


def _as_asked(path: Path, recording: Recording, request: Request) -> Recording:
    """Applies the options that the file's reader had no use for: a choice among a session's channels, and a rate."""
    if isinstance(recording, SessionRecording) and request.chooses_channels:
        own = list(recording.rates_hz)
        names, units = zip(*map(label_of, own), strict=True)
        chosen = {
            channel: (own[one.number], one.scale) for channel, one in recognise(path, names, units, request).items()
        }
        if chosen != {channel: (channel, 1.0) for channel in own}:
            recording = Adjusted(recording, chosen)
    stated_hz = recording.rates_hz.get(Channel.ECG) or next(iter(recording.rates_hz.values()), None)
    if request.rate_hz and stated_hz and not math.isclose(request.rate_hz, stated_hz):
        request.remark(f"it is read at {request.rate_hz:g} samples a second as asked, though it says {stated_hz:g}")
        return Adjusted(recording, faster=request.rate_hz / stated_hz)
    return recording


def _without_slow_sensors(recording: Recording, request: Request) -> Recording:
    """The recording without its sensors that are too slow, if it has a usable ECG and no sensor was asked for.

    A Holter's accelerometer is too slow for compressions, which is no reason to refuse its ECG.
    """
    rates_hz = recording.rates_hz
    slow = [c for c, rate_hz in rates_hz.items() if rate_hz < OTHER_RATES_HZ[0] and c not in (Channel.ECG, *UNCLEANED)]
    if not slow or rates_hz.get(Channel.ECG, 0) < ECG_RATES_HZ[0] or request.acc or request.depth:
        return recording
    for channel in slow:
        request.remark(f"{label_of(channel)[0]} is left out, as {rates_hz[channel]:g} samples a second are too few")
    return Adjusted(recording, {channel: (channel, 1.0) for channel in rates_hz if channel not in slow})


def _open(path: Path, request: Request) -> Recording:
    if held_as(path):
        return SessionRecording(path)
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()  # raises what the system has against the path, which `exists` hides from Python 3.14 on
    if path.is_dir():
        inside = sorted(one for one in path.iterdir() if not one.name.startswith((".", "__MACOSX")))
        if len(inside) == 1 and inside[0].is_dir() and not inside[0].is_symlink():
            return _open(inside[0], request)
        return _open_one_of(path, [one for one in inside if one.is_file()], request)
    if path.exists() and path.stat().st_size > LARGEST_BYTES:
        raise InputError(path, f"it is larger than the limit of {LARGEST_BYTES / 1e9:g} GB")
    if reader := _reader_for(path, last_resort=False):
        return reader(path, request)
    if not path.exists():
        raise InputError(path, "no such file")
    if _is_archive(path):
        folder = unpack(path, request.progress)
        recording = _open_one_of(path, sorted(Path(folder.name).iterdir()), request)
        recording.keep_alive = (folder, recording.keep_alive)
        return recording
    return _open_one_of(path, [path], request)


def _open_one_of(path: Path, files: Sequence[Path], request: Request) -> Recording:
    """Opens the one recording among these files, which are in or at `path`. Plain CSV is tried last."""
    for last_resort in (False, True):
        readers = {file: reader for file in files if (reader := _reader_for(file, last_resort))}
        leading = [file for file, reader in readers.items() if reader.leads(file)]
        packed = [file for file in files if last_resort and path.is_dir() and _is_packed_table(file)]
        if len({*leading, *packed}) > 1:
            return _open_together(path, sorted({*leading, *packed}), request)
        if leading or (readers and not packed):
            file = next(iter(leading or readers))
            return _with_any_ecg(JoinedPart(file.name, readers[file](file, request)), files, request)
        if packed:
            return _open(packed[0], request)
    if files == [path] and not path.stat().st_size:
        raise InputError(path, "it is empty")
    for file in files:
        if kind := foreign_kind(file, _start_of(file)):
            raise InputError(path, kind if file == path else f"{file.name}: {kind}")
    known = ", ".join(FORMATS[name].description for name in FORMATS.names)
    raise InputError(path, f"it holds nothing that cprscope reads ({known})")


def _open_together(path: Path, files: Sequence[Path], request: Request) -> Recording:
    """Opens files that each hold some channels of one case."""
    try:
        return join_channels((JoinedPart(file.name, _open_part(file, request)) for file in files), request)
    except Unrelated as why:
        raise several_recordings(path, files, why) from None
    except InputError as error:
        why_not = f"{Path(error.args[0]).name} cannot be read: {error.cause}"
        raise several_recordings(path, files, why_not) from None


def _with_any_ecg(part: JoinedPart, files: Sequence[Path], request: Request) -> Recording:
    """A phone's or a watch's log, joined with the ECG in a table beside it if there is one."""
    if not part.recording.mount or Channel.ECG in part.recording.rates_hz:
        return part.recording
    for file in (one for one in files if one.name != part.name and re.search("e[ck]g", _heading_of(one), re.I)):
        try:
            return join_channels([JoinedPart(file.name, _open_part(file, request)), part], request)
        except (Unrelated, InputError) as why:
            request.remark(f"{file.name} is not joined to it, since {getattr(why, 'cause', why)}")
    return part.recording


def _heading_of(path: Path) -> str:
    return decode(_start_of(path)).partition("\n")[0] if _reader_for(path, last_resort=True) else ""


def _is_archive(path: Path) -> bool:
    return is_packed(_start_of(path)) and not foreign_kind(path, _start_of(path))


def _is_packed_table(path: Path) -> bool:
    return Path(path.stem).suffix.lower() in (".csv", ".tsv", ".txt") and _is_archive(path)


def _reader_for(path: Path, last_resort: bool) -> type[Format] | None:
    start = _start_of(path)
    if last_resort and foreign_kind(path, start):
        return None
    readers = (FORMATS[name] for name in FORMATS.names)
    return next((r for r in readers if r.last_resort is last_resort and r.recognises(path, start)), None)


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(START_BYTES)
