"""EDF+. It has no missing sample and only whole seconds, so gaps and the true end become annotations."""

import re
from pathlib import Path

import edfio
import numpy as np

from devices.events import Event, EventKind
from devices.files.formats.edf import END, GAP, LASTING
from devices.files.writers import Export
from dsp.stream import Hold


def write_edf(path: Path, export: Export) -> None:
    rate_hz = round(export.rate_hz)
    count = len(export.signals[0].samples)
    annotations = [_annotation(event) for event in export.events]
    annotations.append(edfio.EdfAnnotation(count / rate_hz, None, END))
    signals = []
    for name, unit, samples in export.signals:
        edges = np.flatnonzero(np.diff(np.isnan(samples), prepend=False, append=False)).reshape(-1, 2) / rate_hz
        annotations += [edfio.EdfAnnotation(start, stop - start, GAP + name) for start, stop in edges.tolist()]
        known = samples[np.isfinite(samples)]
        # Gaps, and the rest of the last second, repeat the last value.
        filled = np.pad(Hold(known[0] if len(known) else 0.0)(samples), (0, -count % rate_hz), mode="edge")
        signals.append(edfio.EdfSignal(filled, rate_hz, label=name, physical_dimension=unit))
    edfio.Edf(signals, annotations=annotations).write(path)


def _annotation(event: Event) -> edfio.EdfAnnotation:
    onset_s = max(0.0, round(event.time_s, 4))
    if event.kind is EventKind.ANNOTATION and (lasting := re.fullmatch(LASTING, event.label())):
        return edfio.EdfAnnotation(onset_s, float(lasting[2]), lasting[1])
    return edfio.EdfAnnotation(onset_s, None, event.label())


WRITER = write_edf
