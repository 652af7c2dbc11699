"""Recordings on disk."""

from collections.abc import Sequence
from pathlib import Path

from devices.errors import InputError
from devices.files.archives import LARGEST_BYTES, is_packed, unpack
from devices.files.formats import FORMATS
from devices.recording import Format, Recording, Request, check_duration
from dsp.pipeline import check_rates

START_BYTES = 8192  # from which a format is recognised


def open_recording(path: Path, request: Request | None = None) -> Recording:
    """Opens a file, an archive or a folder, in whichever format it is.

    Raises InputError if the file is missing, damaged, or holds nothing that the pipeline can read.
    """
    try:
        recording = _open(path, request or Request())
        check_rates(recording.rates_hz)
    except InputError as error:
        error.args = (str(path), error.cause)  # the user's own name for it, not a member's of an archive
        raise
    except OSError as error:
        raise InputError(path, f"it cannot be read: {error.strerror or error}") from error
    except (ValueError, MemoryError) as error:
        raise InputError(path, str(error) or "there is not enough memory to read it") from error
    if not recording.duration_s:
        raise InputError(path, "it holds no samples")
    check_duration(path, recording.duration_s)
    return recording


def file_patterns() -> list[str]:
    """The glob patterns of all that can be opened, for a file dialog."""
    packed = ("*.zip", "*.gz", "*.tgz", "*.tar", "*.bz2", "*.xz")
    return list(dict.fromkeys([*(pattern for name in FORMATS.names for pattern in FORMATS[name].patterns), *packed]))


def _open(path: Path, request: Request) -> Recording:
    if path.is_dir():
        return _open_one_of(path, sorted(file for file in path.iterdir() if file.is_file()), request)
    if path.exists() and path.stat().st_size > LARGEST_BYTES:
        raise InputError(path, f"it is larger than the limit of {LARGEST_BYTES / 1e9:g} GB")
    if reader := _reader_for(path, last_resort=False):
        return reader(path, request)
    if not path.exists():
        raise InputError(path, "no such file")
    if is_packed(_start_of(path)):
        folder = unpack(path, request.progress)
        recording = _open_one_of(path, sorted(Path(folder.name).iterdir()), request)
        recording.keep_alive = folder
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
    known = ", ".join(FORMATS[name].description for name in FORMATS.names)
    raise InputError(path, f"it holds nothing that cprscope reads ({known})")


def _reader_for(path: Path, last_resort: bool) -> type[Format] | None:
    start = _start_of(path)
    readers = (FORMATS[name] for name in FORMATS.names)
    return next((r for r in readers if r.last_resort is last_resort and r.recognises(path, start)), None)


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(START_BYTES)
