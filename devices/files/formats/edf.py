"""EDF, EDF+ and BDF, also with gaps between their data records."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.files.channels import COUNTS, label_of, recognise
from devices.files.edf_header import mended_copy, needs_mending, start_time_of
from devices.recording import Format, Request, sample_at
from devices.spool import temporary_folder
from dsp.signals import Block, Channel, Samples

# EDF has no missing sample, so our exports mark gaps and the true end with these annotations.
GAP = "no signal: "
END = "end of signal"
LASTING = r"(.*) \(for (\d+(?:\.\d+)?(?:e[-+]\d+)?) s\)"  # how an event's text keeps an annotation's duration
ANNOTATION_LIST = re.compile(rb"([-+][\d.]+)(?:\x15([\d.]+))?\x14([^\x00]*)")


class _Annotation(NamedTuple):
    """One EDF+ annotation. Its times are in seconds, and its onset counts from the first sample."""

    onset: float
    duration: float
    text: str


class EdfRecording(Format):
    """An EDF or BDF file, of which only the data records that are asked for are read. Time between records is a gap."""

    description = "EDF, BDF"
    patterns = ("*.edf", "*.bdf")

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return start.startswith(b"\xffBIOSEMI") or (
            start.startswith(b"0       ") and path.suffix.lower() not in (".csv", ".txt")
        )

    def __init__(self, path: Path, request: Request) -> None:
        try:
            edf = _read(self._readable(path, request))
            self._record_s = float(edf.data_record_duration)
            self._onsets_s, annotations = _timing_of(path, edf)
            units = [_decoded_unit(s.physical_dimension) if _has_scale(s) else COUNTS for s in edf.signals]
        except (ValueError, IndexError, ArithmeticError, StopIteration, UnboundLocalError) as error:
            raise InputError(path, "its header is damaged: a field that must be a number is none") from error
        columns = recognise(path, [s.label for s in edf.signals], units, request)
        self._signals = {channel: (edf.signals[column.number], column) for channel, column in columns.items()}
        self.rates_hz = {channel: float(signal.sampling_frequency) for channel, (signal, _) in self._signals.items()}
        ends = [
            one for one in annotations if one.text == END and one.onset >= self._onsets_s[-1]
        ]  # only ours lie there
        self.duration_s = min([self._onsets_s[-1] + self._record_s, *(one.onset for one in ends)])
        self.started = start_time_of(path)
        self._gaps = [annotation for annotation in annotations if annotation.text.startswith(GAP)]
        self.events = [
            Event.from_label(onset_s, f"{text} (for {duration_s:g} s)" if duration_s else text)
            for onset_s, duration_s, text in annotations
            if not text.startswith(GAP) and (onset_s, duration_s, text) not in ends
        ]

    def _readable(self, path: Path, request: Request) -> Path:
        """The file itself, which needs no room on the disk, or else a mended copy."""
        if not needs_mending(path, request.remark):
            return path
        folder = temporary_folder()
        self.keep_alive = folder
        mended_copy(path, copy := Path(folder.name) / "mended", request.remark)
        return copy

    def read(self, start_s: float, stop_s: float) -> Block:
        return {channel: self._read(channel, start_s, stop_s) for channel in self._signals}

    def _read(self, channel: Channel, start_s: float, stop_s: float) -> Samples:
        signal, column = self._signals[channel]
        rate_hz = self.rates_hz[channel]
        start = sample_at(start_s, rate_hz)
        stop = sample_at(stop_s, rate_hz)
        first, last = np.searchsorted(self._onsets_s, (start_s - self._record_s, stop_s))
        samples = np.full(stop - start, np.nan)
        if last > first:
            # edfio counts time as if the records touched, so each is then moved to its own onset.
            slice_of = signal.get_digital_slice if column.is_per_count else signal.get_data_slice
            values = slice_of(first * self._record_s, last * self._record_s).reshape(last - first, -1)
            places = (
                np.rint(self._onsets_s[first:last, None] * rate_hz).astype(int) + np.arange(values.shape[1]) - start
            )
            inside = (places >= 0) & (places < len(samples))
            samples[places[inside]] = values[inside] * column.scale
        for gap in (gap for gap in self._gaps if gap.text == GAP + label_of(channel)[0]):
            begins, ends = (max(0, round(t * rate_hz) - start) for t in (gap.onset, gap.onset + gap.duration))
            samples[begins:ends] = np.nan
        return samples


def _read(path: Path) -> Any:
    import edfio

    with path.open("rb") as file:
        is_bdf = file.read(1) == b"\xff"
    return (edfio.read_bdf if is_bdf else edfio.read_edf)(path, header_encoding="latin-1")


def _has_scale(signal: Any) -> bool:
    return bool(signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max)


def _timing_of(path: Path, edf: Any) -> tuple[Samples, list[_Annotation]]:
    """When each data record begins, and the annotations. edfio hides the first, and takes only UTF-8 in the second."""
    stamps_s: list[float] = []
    notes = []
    for number, signal in enumerate(edf._annotation_signals):
        for row in signal.digital.reshape(edf.num_data_records, -1):
            lists = ANNOTATION_LIST.findall(row.tobytes())
            stamps_s += [float(onset) for onset, _, _ in lists[:1] if number == 0]
            notes += [
                (onset, duration, text) for onset, duration, texts in lists for text in texts.split(b"\x14") if text
            ]
    first_s = stamps_s[0] if stamps_s else 0.0
    annotations = sorted(
        _Annotation(round(float(onset) - first_s, 9), float(duration or 0), _decoded_text(text))
        for onset, duration, text in notes
    )
    if not edf.reserved.startswith(("EDF+D", "BDF+D")) or not stamps_s:
        return np.arange(edf.num_data_records) * float(edf.data_record_duration), annotations
    if len(stamps_s) < edf.num_data_records or (np.diff(stamps_s) <= 0).any():
        raise InputError(path, "it is damaged: its data records are out of order, or lack their times")
    return np.array(stamps_s) - first_s, annotations


def _decoded_text(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeError:
        return text.decode("cp1252", errors="replace")


def _decoded_unit(unit: str) -> str:
    """Decodes a unit that was read as Latin-1. EDF allows only ASCII, yet µV also comes in UTF-8 and Shift JIS."""
    for encoding in ("utf-8", "shift_jis" if "\x83" in unit else "latin-1"):
        try:
            return unit.encode("latin-1").decode(encoding)
        except UnicodeError:
            continue
    return unit


FORMAT = EdfRecording
