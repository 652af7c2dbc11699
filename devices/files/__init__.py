"""Recordings on disk."""

from pathlib import Path

from devices.errors import InputError
from devices.files.formats import FORMATS
from devices.files.recording import Recording
from dsp.pipeline import check_rates


def open_recording(path: Path) -> Recording:
    """Raises InputError if the file is missing, damaged, or holds nothing that the pipeline can read."""
    if path.is_dir():
        raise InputError(path, "this is a folder, not a recording")
    formats = [FORMATS[name] for name in FORMATS.names]
    reader = next((reader for reader in formats if reader.recognises(path)), None)
    if reader is None:
        known = ", ".join(reader.description for reader in formats)
        raise InputError(path, f"not a kind of file that cprscope reads ({known})" if path.exists() else "no such file")
    recording = reader(path)
    try:
        check_rates(recording.rates_hz)
    except ValueError as error:
        raise InputError(path, error) from None
    return recording
