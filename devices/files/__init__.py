"""Recordings on disk."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from devices.errors import InputError
from devices.files.adjusted import Adjusted, WithBlankEcg
from devices.files.archives import LARGEST_BYTES, is_packed, unpack
from devices.files.channels import label_of, recognise
from devices.files.foreign import foreign_kind
from devices.files.formats import FORMATS
from devices.files.sensor_survey import with_sensor_checked
from devices.hints import Hinted
from devices.recording import Ambiguous, Format, ReadingNotes, Recording, Request, check_duration
from devices.sessions.reader import SessionRecording
from devices.unsaved import held_as
from dsp.channels import UNCLEANED
from dsp.compressions.tracker import sensor_channels
from dsp.pipeline import ECG_RATES_HZ, OTHER_RATES_HZ, check_rates
from dsp.signals import Channel

START_BYTES = 8192  # from which a format is recognised


def open_recording(path: Path, request: Request | None = None) -> Recording:
    """Opens a file, an archive or a folder, in whichever format it is.

    Raises InputError if the file is missing, damaged, or holds nothing that the pipeline can read.
    """
    request = replace(request or Request(), notes=ReadingNotes())
    try:
        stored = _open(path, request)
        recording = _without_slow_sensors(_as_asked(path, stored, request), request)
        check_duration(path, recording.duration_s)
        recording = with_sensor_checked(recording, request)
    except InputError as error:
        error.args = (str(path), error.cause)  # the user's own name for it, not a member's of an archive
        raise
    except OSError as error:
        raise InputError(path, f"it cannot be read: {error.strerror or error}") from error
    except MemoryError as error:
        raise InputError(path, "there is not enough memory to read it") from error
    except (ValueError, OverflowError, RecursionError) as error:  # a library's words would tell a user nothing
        raise InputError(path, "it is damaged: something in it is not what its format requires there") from error
    if Channel.FLOW in recording.rates_hz and not sensor_channels(recording.rates_hz):
        request.remark("it has neither an ECG nor a compression sensor, so only its breaths are found")
        recording = WithBlankEcg(recording)
    try:
        check_rates(recording.rates_hz)
    except ValueError as error:
        cause = Hinted(str(error), "give {rate_hz} if that is wrong")
        raise Ambiguous(path, cause).among(request.notes.columns) from error
    recording.remarks = request.notes.remarks
    recording.columns = request.notes.columns
    recording.request = request
    recording.started = stored.started
    recording.particulars = stored.particulars
    if not recording.duration_s:
        raise InputError(path, "it holds no samples")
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
    if is_packed(_start_of(path)) and not foreign_kind(path, _start_of(path)):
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
        if len(leading) > 1:
            raise InputError(
                path, f"it holds several recordings; open one of {', '.join(file.name for file in leading[:5])}"
            )
        if leading or readers:
            file = next(iter(leading or readers))
            return readers[file](file, request)
    if files == [path] and not path.stat().st_size:
        raise InputError(path, "it is empty")
    for file in files:
        if kind := foreign_kind(file, _start_of(file)):
            raise InputError(path, kind if file == path else f"{file.name}: {kind}")
    known = ", ".join(FORMATS[name].description for name in FORMATS.names)
    raise InputError(path, f"it holds nothing that cprscope reads ({known})")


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
