"""EDF+. It has no missing sample and only whole seconds, so gaps and the true end become annotations."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import edfio
import numpy as np
from numpy.typing import NDArray

from devices.events import Event, EventKind
from devices.files.edf_header import FIXED_BYTES, SAMPLES, WIDTHS
from devices.files.formats.edf import END, GAP, LASTING
from devices.files.writers import Export
from devices.spool import PIECE, LongSignal, pieces_of
from dsp.signals import Samples
from dsp.stream import Hold

PIECE_S = 600
LAST_YEAR = 2085
RECORD_BYTES = 2  # of a stand-in's one sample


def write_edf(path: Path, export: Export) -> None:
    """Writes a piece at a time.

    edfio holds a whole file in memory. So it writes the header and the annotations round stand-ins of one sample a
    second, and each record then gets the real samples in their place.
    """
    rate_hz = round(export.rate_hz)
    seconds = math.ceil(len(export.signals[0].samples) / rate_hz)
    ranges = [_range_of(signal.samples) for signal in export.signals]
    outline = _outline(export, ranges, seconds)
    header_bytes = FIXED_BYTES * (len(export.signals) + 2)
    notes = np.frombuffer(outline, np.uint8, offset=header_bytes).reshape(seconds, -1)[:, RECORD_BYTES * len(ranges) :]
    columns = (_records(one.samples, rate_hz, own) for one, own in zip(export.signals, ranges, strict=True))
    with path.open("wb") as file:
        file.write(_with_rate(outline[:header_bytes], len(export.signals), rate_hz))
        for number, records in enumerate(zip(*columns, strict=True)):
            file.write(np.hstack([*records, notes[number * PIECE_S :][:PIECE_S]]).tobytes())


def _outline(export: Export, ranges: list[tuple[float, float]], seconds: int) -> bytes:
    rate_hz = round(export.rate_hz)
    annotations = [_annotation(event) for event in export.events]
    annotations.append(edfio.EdfAnnotation(len(export.signals[0].samples) / rate_hz, None, END))
    stand_ins = []
    for (name, unit, samples), own in zip(export.signals, ranges, strict=True):
        gaps_s = _gaps(samples) / rate_hz
        annotations += [edfio.EdfAnnotation(start, stop - start, GAP + name) for start, stop in gaps_s.tolist()]
        level = np.full(seconds, own[0])
        stand_ins.append(edfio.EdfSignal(level, 1, label=name, physical_dimension=unit, physical_range=own))
    edf = edfio.Edf(stand_ins, annotations=annotations)
    if (started := export.started) and started.year < LAST_YEAR:
        edf.startdate = started.date()
        edf.starttime = started.time().replace(microsecond=0)
    return bytes(edf.to_bytes())


def _with_rate(header: bytes, count: int, rate_hz: int) -> bytes:
    """The header with so many samples in each record of the `count` signals, which stand before the annotations."""
    start = FIXED_BYTES + (count + 1) * sum(WIDTHS[:SAMPLES])
    fields = str(rate_hz).ljust(WIDTHS[SAMPLES]).encode() * count
    return header[:start] + fields + header[start + len(fields) :]


def _range_of(signal: LongSignal) -> tuple[float, float]:
    low = min(np.fmin.reduce(piece, initial=np.inf) for piece in pieces_of(signal))
    high = max(np.fmax.reduce(piece, initial=-np.inf) for piece in pieces_of(signal))
    return (float(low), float(high if high > low else low + 1)) if low <= high else (0.0, 1.0)


def _gaps(signal: LongSignal) -> Samples:
    """A row for each gap, with its first sample and the one after its last."""
    edges = []
    was_missing = False
    for number, piece in enumerate(pieces_of(signal, PIECE)):
        edges.append(number * PIECE + np.flatnonzero(np.diff(np.isnan(piece), prepend=was_missing)))
        was_missing = bool(np.isnan(piece[-1]))
    return np.concatenate([*edges, [len(signal)] * was_missing]).reshape(-1, 2)


def _records(signal: LongSignal, rate_hz: int, own: tuple[float, float]) -> Iterator[NDArray[np.uint8]]:
    """The signal's bytes, with a row for each second. Gaps, and the rest of the last second, repeat the last value."""
    hold = Hold(next((known[0] for piece in pieces_of(signal) if len(known := piece[np.isfinite(piece)])), own[0]))
    for piece in pieces_of(signal, PIECE_S * rate_hz):
        filled = np.pad(hold(piece), (0, -len(piece) % rate_hz), mode="edge")
        digital = edfio.EdfSignal(filled, rate_hz, physical_range=own).digital
        yield digital.astype("<i2").view(np.uint8).reshape(-1, 2 * rate_hz)


def _annotation(event: Event) -> edfio.EdfAnnotation:
    onset_s = max(0.0, round(event.time_s, 4))
    if event.kind is EventKind.ANNOTATION and (lasting := re.fullmatch(LASTING, event.label())):
        return edfio.EdfAnnotation(onset_s, float(lasting[2]), lasting[1])
    return edfio.EdfAnnotation(onset_s, None, event.label())


WRITER = write_edf
