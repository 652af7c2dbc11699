"""WFDB records: a .hea header beside its signal files."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.files.channels import plain_unit, recognise, scale_to
from devices.files.wfdb_header import (
    LARGEST_HEADER_BYTES,
    check_rate,
    has_gain,
    has_length_of_zero,
    has_odd_fields,
    header_fields,
    mended_copy,
    names_a_folder,
    start_time_in,
    units_of,
)
from devices.hints import Hinted
from devices.recording import Format, Request, sample_at
from devices.spool import temporary_folder, why_unreadable
from dsp.signals import Block, Channel, Samples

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
        others = (header_fields(other) for other in path.parent.glob("[!.]*.hea") if other != path)
        # A header of several segments begins with "name/count", and has a line for each segment.
        return path.suffix == ".hea" and not any(
            "/" in lines[0][0] and path.stem in (line[0] for line in lines) for lines in others if lines
        )

    def __init__(self, path: Path, request: Request) -> None:
        self._path = path
        header_path = _header_of(path)
        self._annotated = str(header_path.absolute().with_suffix(""))
        with self._as_input_error("the header cannot be read as WFDB"):
            header = self._read_header(header_path)
            self._choose_channels(header_path, header, request)
            self._frame_rate_hz = float(header.fs)
        if header.sig_len == 0 or self._frame_rate_hz <= 0:
            raise InputError(path, "the record holds no samples")
        self._whole = [] if header.sig_len else self._read_frames(0, None)  # a header may leave out the length
        self._frames: int = header.sig_len or len(self._whole[0]) // next(iter(self._per_frame.values()))
        self.rates_hz = {channel: self._frame_rate_hz * count for channel, count in self._per_frame.items()}
        if not self._whole and (present := self._frames_present()) < self._frames:
            request.remark(
                f"it is cut off, so its last {(self._frames - present) / self._frame_rate_hz:.3g} s are lost"
            )
            self._frames = present
        self.duration_s = self._frames / self._frame_rate_hz
        self.started = start_time_in(header_path)
        self._encoded = ENCODED in (header.comments or ())

    def _read_header(self, header_path: Path) -> Any:
        if header_path.stat().st_size > LARGEST_HEADER_BYTES:
            raise InputError(self._path, "the header is larger than 1 MB")
        check_rate(self._path, header_path)
        import wfdb  # slow to load, and other formats do without it

        self._record = self._annotated
        if not (names_a_folder(header_path) or has_odd_fields(header_path) or has_length_of_zero(header_path)):
            with suppress(ValueError, IndexError, TypeError):
                return wfdb.rdheader(self._record, rd_segments=True)
        folder = temporary_folder()
        self.keep_alive = folder
        self._record = str(mended_copy(header_path, Path(folder.name)).with_suffix(""))
        return wfdb.rdheader(self._record, rd_segments=True)

    def _choose_channels(self, header_path: Path, header: Any, request: Request) -> None:
        """Finds the channels among the record's signals, and the factor for each in each segment.

        Each segment has its own units. A layout segment only lists the signals.
        """
        is_split = hasattr(header, "segments")
        parts = header.segments if is_split else [header]
        paths = [header_path.with_name(f"{name}.hea") for name in header.seg_name] if is_split else [header_path]
        layout = next(filter(None, parts))
        names = [name or f"signal {n + 1}" for n, name in enumerate(layout.sig_name or ())]
        is_layout = [is_split and not (part and part.sig_len) for part in parts]
        stated = [
            {} if is_empty else _stated_by(part, own_path, names)
            for part, own_path, is_empty in zip(parts, paths, is_layout, strict=True)
        ]
        usual = [next((own[n] for own in stated if n in own), (unit, 1.0)) for n, unit in enumerate(layout.units or ())]
        self._columns = recognise(self._path, names, [unit for unit, _ in usual], request)
        self._per_frame = {c: layout.samps_per_frame[column.number] for c, column in self._columns.items()}
        self._segment_starts = list(accumulate(header.seg_len[:-1], initial=0)) if is_split else [0]
        self._is_gap = [is_split and not part for part in parts]
        self._factors = {
            channel: [
                self._factor(channel, usual[column.number][0], *own.get(column.number, usual[column.number]))
                for own in stated
            ]
            for channel, column in self._columns.items()
        }
        ecg = self._columns.get(Channel.ECG)
        if ecg and not (is_split or ecg.is_per_count or has_gain(header_path, ecg.number)):
            request.remark(
                Hinted(
                    "its header gives the ECG no gain, so 200 counts are taken for 1 mV", "{scale} can say otherwise"
                )
            )

    def _factor(self, channel: Channel, usual_unit: str, unit: str, gain: float) -> float:
        column = self._columns[channel]
        if column.is_per_count:
            return gain * column.scale
        if plain_unit(unit) == plain_unit(usual_unit):
            return column.scale
        if not ((own := scale_to(channel, unit)) and (usual := scale_to(channel, usual_unit))):
            raise InputError(
                self._path, f"its segments give one signal in {usual_unit} and {unit}; open them one by one"
            )
        return column.scale * own / usual

    def _frames_present(self) -> int:
        """How many frames can really be read, found by bisection.

        A file that was cut off must not fail in mid-replay.
        """

        def is_missing(frame: int) -> bool:
            try:
                self._read_frames(frame, frame + 1)
            except InputError:
                return True
            return False

        self._read_frames(0, 1)
        return bisect_left(range(self._frames), True, key=is_missing) if is_missing(self._frames - 1) else self._frames

    @cached_property
    def events(self) -> list[Event]:  # type: ignore[override]
        if not (suffix := next((suffix for suffix in ANNOTATORS if Path(self._annotated + suffix).is_file()), None)):
            return []
        import wfdb

        with self._as_input_error(f"its annotation file ({suffix}) is damaged"):
            notes = wfdb.rdann(self._annotated, suffix[1:])
        found: list[tuple[float, str]] = []
        for sample, symbol, note in zip(notes.sample.tolist(), notes.symbol, notes.aux_note, strict=True):
            text = note.rstrip("\0") or str(symbol)
            if self._encoded and found and text.startswith(CONTINUED):
                text = found.pop()[1] + text.removeprefix(CONTINUED)
            found.append((sample / (notes.fs or self._frame_rate_hz), text))
        return [Event.from_label(time_s, unquote(text) if self._encoded else text) for time_s, text in found]

    def read(self, start_s: float, stop_s: float) -> Block:
        first = 0 if self._whole else min(int(start_s * self._frame_rate_hz), self._frames - 1)
        last = max(first + 1, min(sample_at(stop_s, self._frame_rate_hz), self._frames))
        edges = sorted({first, last, *(start for start in self._segment_starts if first < start < last)})
        parts = [(start, self._whole or self._read_frames(start, stop)) for start, stop in pairwise(edges)]
        block = {}
        for number, (channel, factors) in enumerate(self._factors.items()):
            samples = np.concatenate(
                [part[number] * factors[bisect_right(self._segment_starts, at) - 1] for at, part in parts]
            )
            start, stop = (
                sample_at(t, self.rates_hz[channel]) - first * self._per_frame[channel] for t in (start_s, stop_s)
            )
            block[channel] = samples[start:stop]
        return block

    def _read_frames(self, first: int, stop: int | None) -> list[Samples]:
        """The samples of each chosen signal, in its own unit."""
        if stop and self._is_gap[bisect_right(self._segment_starts, first) - 1]:  # on which wfdb trips
            return [np.full((stop - first) * n, np.nan) for n in self._per_frame.values()]
        numbers = [column.number for column in self._columns.values()]
        with self._as_input_error("the signal file is cut off, or does not match its header"):
            import wfdb

            return list(wfdb.rdrecord(self._record, first, stop, numbers, smooth_frames=False).e_p_signal)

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
            raise InputError(self._path, why_unreadable(error)) from error
        except Exception as error:  # wfdb reports damage with whatever its parser trips over
            raise InputError(self._path, cause) from error


def _stated_by(part: Any, header: Path, names: list[str]) -> dict[int, tuple[str, float]]:
    """A segment's unit and gain for each of the record's signals that it has."""
    own = list(zip(units_of(header, part), part.adc_gain or (), strict=False))
    if len(own) == len(names) and all(name in (None, usual) for name, usual in zip(part.sig_name, names, strict=True)):
        return dict(enumerate(own))
    return {names.index(name): one for name, one in zip(part.sig_name, own, strict=False) if name in names}


def _header_of(path: Path) -> Path:
    """The path of a record's header. A record may be named by its header, its signal file, or its bare name."""
    return path.with_suffix(".hea") if path.suffix in (".hea", ".dat", ".mat") else Path(f"{path}.hea")


FORMAT = WfdbRecording
