"""WFDB: a header, a signal file and, for the events, an annotation file."""

import re
import string
from pathlib import Path
from urllib.parse import quote

import numpy as np
import wfdb

from devices.files.formats.physionet import CONTINUED, ENCODED
from devices.files.writers import Export

LONGEST_NOTE = 250  # an annotation holds 255 ASCII characters
PLAIN = string.punctuation.replace("%", "") + " "


def write_wfdb(path: Path, export: Export) -> None:
    if not re.fullmatch(r"[-\w]+", path.stem, re.ASCII):
        raise ValueError("a WFDB record's name may hold only plain letters, digits, - and _")
    names, units, columns = (list(part) for part in zip(*export.signals, strict=True))
    peaks = [np.fmax.reduce(np.abs(column), initial=1e-3) for column in columns]
    options = {
        "fmt": ["24"] * len(names),
        "baseline": [0] * len(names),
        "comments": [ENCODED],
        "write_dir": str(path.parent),
    }
    # The largest power of ten at which a signal's peak still fits in 24 bits.
    gains = [float(10 ** min(5, np.floor(np.log10(2**23 / peak / 1.01)))) for peak in peaks]
    wfdb.wrsamp(path.stem, export.rate_hz, units, names, np.column_stack(columns), adc_gain=gains, **options)
    notes = []
    for event in sorted(export.events, key=lambda event: event.time_s):
        text = quote(event.label(), PLAIN)
        place = max(0, round(event.time_s * export.rate_hz))
        for start in range(0, len(text), LONGEST_NOTE):
            part = text[start : start + LONGEST_NOTE]
            notes.append((place, CONTINUED + part if start else part))
    if notes:
        places, texts = zip(*notes, strict=True)
        # wfdb takes a comment at sample 0 for its own definitions, so a rhythm mark carries any note there
        symbols = ['"' if place else "+" for place in places]
        wfdb.wrann(path.stem, "atr", np.array(places), symbols, aux_note=list(texts), write_dir=str(path.parent))


WRITER = write_wfdb
