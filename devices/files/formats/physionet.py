"""WFDB records: a .hea header beside its signal files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from devices.errors import InputError
from devices.files.channels import recognise
from devices.files.recording import sample_at
from dsp.signals import Block, Rates

LARGEST_HEADER_BYTES = 1_000_000


class WfdbRecording:
    description = "WFDB .hea"
    patterns = ("*.hea",)

    @staticmethod
    def recognises(path: Path) -> bool:
        return _header_of(path).is_file()

    def __init__(self, path: Path) -> None:
        import wfdb  # slow to load, and only needed here

        self._path, header_path = path, _header_of(path)
        self._record = str(header_path.absolute().with_suffix(""))
        with self._blame("the header cannot be read as WFDB"):
            if header_path.stat().st_size > LARGEST_HEADER_BYTES:
                raise InputError(path, "the header is larger than 1 MB")
            _check_rate(path, header_path)
            header = wfdb.rdheader(self._record, rd_segments=True)
            layout = next(filter(None, header.segments)) if hasattr(header, "segments") else header
            names = [name or f"signal {n + 1}" for n, name in enumerate(layout.sig_name or ())]
            self._columns = recognise(path, names, _units(header_path, layout.units or [], layout is header))
            self._per_frame = {c: layout.samps_per_frame[column.number] for c, column in self._columns.items()}
            self._frame_rate_hz = float(header.fs)
        if header.sig_len == 0 or self._frame_rate_hz <= 0:
            raise InputError(path, "the record holds no samples")
        self._whole = None if header.sig_len else self._read_frames(0, None)  # a header may leave out the length
        self._frames: int = header.sig_len or self._whole.sig_len  # type: ignore[union-attr]
        self.rates_hz: Rates = {channel: self._frame_rate_hz * count for channel, count in self._per_frame.items()}
        self.duration_s = self._frames / self._frame_rate_hz
        self.read(max(0.0, self.duration_s - 1), self.duration_s)  # a file that was cut off fails now, not mid-replay

    def read(self, start_s: float, stop_s: float) -> Block:
        first = 0 if self._whole else min(int(start_s * self._frame_rate_hz), self._frames - 1)
        record = self._whole or self._read_frames(first, max(first + 1, sample_at(stop_s, self._frame_rate_hz)))
        block = {}
        for (channel, column), samples in zip(self._columns.items(), record.e_p_signal, strict=True):
            start, stop = (
                sample_at(t, self.rates_hz[channel]) - first * self._per_frame[channel] for t in (start_s, stop_s)
            )
            block[channel] = samples[start:stop] * column.scale
        return block

    def _read_frames(self, first: int, stop: int | None) -> Any:
        import wfdb

        numbers = [column.number for column in self._columns.values()]
        with self._blame("the signal file is cut off, or does not match its header"):
            return wfdb.rdrecord(self._record, first, stop, numbers, smooth_frames=False)

    @contextmanager
    def _blame(self, cause: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except FileNotFoundError as error:
            raise InputError(self._path, f"{Path(error.filename or str(error)).name} is missing") from error
        except OSError as error:
            raise InputError(self._path, f"it cannot be read: {error.strerror or error}") from error
        except Exception as error:  # wfdb reports damage with whatever its parser trips over
            raise InputError(self._path, cause) from error


def _fields(header: Path) -> list[list[str]]:
    """The header's lines as they were written, for wfdb drops what it does not expect."""
    raw = header.read_bytes()
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("latin-1")
    return [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]


def _check_rate(path: Path, header: Path) -> None:
    """wfdb would take a rate that it cannot read for 250 Hz."""
    _, signals, *rest = _fields(header)[0]
    if signals.isdecimal() and rest and not re.fullmatch(r"\d*\.?\d*(/.*)?", rest[0]):
        raise InputError(path, f"the header gives the sampling rate as {rest[0]!r}")


def _units(header: Path, parsed: list[str], lists_signals: bool) -> list[str]:
    """wfdb would take µV for V."""
    if not lists_signals:
        return parsed
    written = ["".join(fields[2:3]).partition("/")[2] for fields in _fields(header)[1:]]
    return [as_written or unit for unit, as_written in zip(parsed, written, strict=True)]


def _header_of(path: Path) -> Path:
    """A record may be named by its header, its signal file, or its bare name."""
    return path.with_suffix(".hea") if path.suffix in (".hea", ".dat") else Path(f"{path}.hea")


FORMAT = WfdbRecording
