"""WFDB records: a .hea header beside its signal files."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from devices.errors import InputError
from devices.events import Event
from devices.files.channels import plain_unit, recognise
from devices.recording import Format, Request, sample_at
from devices.text import decode
from dsp.signals import Block

LARGEST_HEADER_BYTES = 1_000_000
ANNOTATORS = (".atr", ".qrs", ".ann")
# How our exports fit any text into annotations: a comment in the header, and the prefix of a long note's later parts.
ENCODED = "Notes are percent-encoded UTF-8."
CONTINUED = "..."


class WfdbRecording(Format):
    """A record of one or several segments, read a stretch at a time. Its annotations are its events."""

    description = "WFDB"
    patterns = ("*.hea",)

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return _header_of(path).is_file()

    @staticmethod
    def leads(path: Path) -> bool:
        """Whether this is a header, and not that of one segment of a longer record."""
        others = (_fields(other) for other in path.parent.glob("*.hea") if other != path)
        # A header of several segments begins with "name/count", and has a line for each segment.
        return path.suffix == ".hea" and not any(
            "/" in lines[0][0] and path.stem in (line[0] for line in lines) for lines in others if lines
        )

    def __init__(self, path: Path, request: Request) -> None:
        import wfdb  # slow to load, and only needed here

        self._path = path
        header_path = _header_of(path)
        self._record = str(header_path.absolute().with_suffix(""))
        with self._as_input_error("the header cannot be read as WFDB"):
            if header_path.stat().st_size > LARGEST_HEADER_BYTES:
                raise InputError(path, "the header is larger than 1 MB")
            _check_rate(path, header_path)
            header = wfdb.rdheader(self._record, rd_segments=True)
            layout = next(filter(None, header.segments)) if hasattr(header, "segments") else header
            names = [name or f"signal {n + 1}" for n, name in enumerate(layout.sig_name or ())]
            units = _units_by_signal(header_path, header, layout)
            self._columns = recognise(path, names, [one[0] for one in units], request)
            for column in self._columns.values():
                if len(set(map(plain_unit, mixed := units[column.number]))) > 1:
                    raise InputError(
                        path, f"its segments give {names[column.number]} in {' and '.join(mixed)}; open them one by one"
                    )
            self._per_frame = {c: layout.samps_per_frame[column.number] for c, column in self._columns.items()}
            self._frame_rate_hz = float(header.fs)
        if header.sig_len == 0 or self._frame_rate_hz <= 0:
            raise InputError(path, "the record holds no samples")
        self._whole = None if header.sig_len else self._read_frames(0, None)  # a header may leave out the length
        self._frames: int = header.sig_len or self._whole.sig_len  # type: ignore[union-attr]
        self.rates_hz = {channel: self._frame_rate_hz * count for channel, count in self._per_frame.items()}
        self.duration_s = self._frames / self._frame_rate_hz
        self.read(max(0.0, self.duration_s - 1), self.duration_s)  # a file that was cut off fails now, not mid-replay
        self._encoded = ENCODED in (header.comments or ())

    @cached_property
    def events(self) -> list[Event]:  # type: ignore[override]
        import wfdb

        if not (suffix := next((suffix for suffix in ANNOTATORS if Path(self._record + suffix).is_file()), None)):
            return []
        with self._as_input_error(f"its annotation file ({suffix}) is damaged"):
            notes = wfdb.rdann(self._record, suffix[1:])
        found: list[tuple[float, str]] = []
        for sample, symbol, note in zip(notes.sample.tolist(), notes.symbol, notes.aux_note, strict=True):
            text = note.rstrip("\0") or str(symbol)
            if self._encoded and found and text.startswith(CONTINUED):
                text = found.pop()[1] + text.removeprefix(CONTINUED)
            found.append((sample / (notes.fs or self._frame_rate_hz), text))
        return [Event.from_label(time_s, unquote(text) if self._encoded else text) for time_s, text in found]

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
        with self._as_input_error("the signal file is cut off, or does not match its header"):
            return wfdb.rdrecord(self._record, first, stop, numbers, smooth_frames=False)

    @contextmanager
    def _as_input_error(self, cause: str) -> Iterator[None]:
        """Turns whatever wfdb raises into an InputError, with this cause unless there is a plainer one."""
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
    with header.open("rb") as file:
        text = decode(file.read(LARGEST_HEADER_BYTES))
    return [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]


def _check_rate(path: Path, header: Path) -> None:
    """Refuses a sampling rate that is not a number, which wfdb would take for 250 Hz."""
    _, signals, *rest = _fields(header)[0]
    if signals.isdecimal() and rest and not re.fullmatch(r"\d*\.?\d*(/.*)?", rest[0]):
        raise InputError(path, f"the header gives the sampling rate as {rest[0]!r}")


def _units_by_signal(path: Path, header: Any, layout: Any) -> list[list[str]]:
    """Each signal's units, in any segment. A layout segment lists the signals, but not their units."""
    if layout is header:
        return [[unit] for unit in _units(path, header.units or [])]
    stated: dict[str, dict[str, None]] = {}
    for name, part in zip(header.seg_name, header.segments, strict=True):
        if part and part.sig_len:
            for signal, unit in zip(part.sig_name, _units(path.with_name(f"{name}.hea"), part.units), strict=True):
                stated.setdefault(signal, {})[unit] = None
    return [list(stated.get(name, [unit])) for name, unit in zip(layout.sig_name, layout.units, strict=True)]


def _units(header: Path, parsed: list[str]) -> list[str]:
    """Each signal's unit as the header spells it, because wfdb would take µV for V."""
    written = ["".join(fields[2:3]).partition("/")[2] for fields in _fields(header)[1:]]
    return [as_written or unit for unit, as_written in zip(parsed, written, strict=True)]


def _header_of(path: Path) -> Path:
    """A record may be named by its header, its signal file, or its bare name."""
    return path.with_suffix(".hea") if path.suffix in (".hea", ".dat") else Path(f"{path}.hea")


FORMAT = WfdbRecording
