"""EDF, EDF+ and BDF, also with gaps between their data records."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from devices.errors import InputError
from devices.events import Event
from devices.files.channels import label_of, recognise
from devices.recording import Format, Request, sample_at
from dsp.signals import Block, Channel, Samples

# EDF has no missing sample, so our exports mark gaps and the true end with these annotations.
GAP = "no signal: "
END = "end of signal"


class EdfRecording(Format):
    """Reads only the data records that are asked for. Time between records is a gap."""

    description = "EDF, BDF"
    patterns = ("*.edf", "*.bdf")

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return start.startswith(b"\xffBIOSEMI") or (
            start.startswith(b"0       ") and path.suffix.lower() not in (".csv", ".txt")
        )

    def __init__(self, path: Path, request: Request) -> None:
        try:
            edf, self._onsets_s = _read(path)
            annotations = edf.annotations
        except (ValueError, IndexError, ArithmeticError, StopIteration, UnboundLocalError) as error:
            raise InputError(path, f"it is cut off, or damaged as EDF ({error})") from error
        names = [s.label for s in edf.signals]
        units = [_decoded_unit(s.physical_dimension) for s in edf.signals]
        columns = recognise(path, names, units, request)
        self._signals = {channel: (edf.signals[column.number], column.scale) for channel, column in columns.items()}
        self._record_s = float(edf.data_record_duration)
        self.rates_hz = {channel: float(signal.sampling_frequency) for channel, (signal, _) in self._signals.items()}
        self.duration_s = min([self._onsets_s[-1] + self._record_s, *(a.onset for a in annotations if a.text == END)])
        self._gaps = [annotation for annotation in annotations if annotation.text.startswith(GAP)]
        self.events = [Event.from_label(a.onset, a.text) for a in annotations if not a.text.startswith((GAP, END))]

    def read(self, start_s: float, stop_s: float) -> Block:
        return {channel: self._read(channel, start_s, stop_s) for channel in self._signals}

    def _read(self, channel: Channel, start_s: float, stop_s: float) -> Samples:
        signal, scale = self._signals[channel]
        rate_hz = self.rates_hz[channel]
        start = sample_at(start_s, rate_hz)
        stop = sample_at(stop_s, rate_hz)
        first, last = np.searchsorted(self._onsets_s, (start_s - self._record_s, stop_s))
        samples = np.full(stop - start, np.nan)
        if last > first:
            # edfio counts time as if the records touched, so each is then moved to its own onset.
            values = signal.get_data_slice(first * self._record_s, last * self._record_s).reshape(last - first, -1)
            places = (
                np.rint(self._onsets_s[first:last, None] * rate_hz).astype(int) + np.arange(values.shape[1]) - start
            )
            inside = (places >= 0) & (places < len(samples))
            samples[places[inside]] = values[inside] * scale
        for gap in (gap for gap in self._gaps if gap.text == GAP + label_of(channel)[0]):
            begins, ends = (max(0, round(t * rate_hz) - start) for t in (gap.onset, gap.onset + (gap.duration or 0)))
            samples[begins:ends] = np.nan
        return samples


def _read(path: Path) -> tuple[Any, Samples]:
    """The file, and when each of its data records begins."""
    import edfio

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that it is cut off, which is an error here
        header = file.read(256)
        edf: Any = (edfio.read_bdf if header[0] == 0xFF else edfio.read_edf)(path, header_encoding="latin-1")
    if not edf.num_data_records >= max(1, int(header[236:244])):  # the number that the header declares
        raise ValueError(f"it has {edf.num_data_records} of {int(header[236:244])} data records")
    if not edf.reserved.endswith("+D"):
        return edf, np.arange(edf.num_data_records) * float(edf.data_record_duration)
    stamps = edf._timekeeping_signal.digital.reshape(edf.num_data_records, -1)  # edfio has no public way to these
    onsets_s = np.array([float(row.tobytes().partition(b"\x14")[0]) for row in stamps])
    if (np.diff(onsets_s) <= 0).any():
        raise ValueError("its data records are out of order")
    return edf, onsets_s - onsets_s[0]


def _decoded_unit(unit: str) -> str:
    """Decodes a unit that was read as Latin-1. EDF allows only ASCII, yet µV also comes in UTF-8 and Shift JIS."""
    for encoding in ("utf-8", "shift_jis" if "\x83" in unit else "latin-1"):
        try:
            return unit.encode("latin-1").decode(encoding)
        except UnicodeError:
            continue
    return unit


FORMAT = EdfRecording
