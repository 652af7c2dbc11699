"""Recordings on disk."""

from pathlib import Path

from devices.errors import InputError
from devices.files.formats import FORMATS, Format
from devices.files.recording import Recording
from dsp.pipeline import check_rates


def open_recording(path: Path) -> Recording:
    """Raises InputError if the file is missing, damaged, or holds nothing that the pipeline can read."""
    try:
        recording = _reader_for(path)(path)
        check_rates(recording.rates_hz)
    except OSError as error:
        raise InputError(path, f"it cannot be read: {error.strerror or error}") from error
    except ValueError as error:
        raise InputError(path, error) from error
    return recording


def _reader_for(path: Path) -> Format:
    if path.is_dir():
        raise InputError(path, "this is a folder, not a recording")
    formats = [FORMATS[name] for name in FORMATS.names]
    reader = next((reader for reader in formats if reader.recognises(path)), None)
    if reader is None:
        known = ", ".join(reader.description for reader in formats)
        raise InputError(path, f"not a kind of file that cprscope reads ({known})" if path.exists() else "no such file")
    return reader
