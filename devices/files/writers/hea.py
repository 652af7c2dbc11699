"""WFDB: a header, a signal file and, for the events, an annotation file."""

import re
import string
from pathlib import Path
from urllib.parse import quote

import numpy as np
import wfdb

from devices.drafts import unfinished_folder
from devices.files.formats.physionet import CONTINUED, ENCODED
from devices.files.writers import Export
from devices.spool import pieces_of

LONGEST_NOTE = 250  # an annotation holds 255 ASCII characters
PLAIN = string.punctuation.replace("%", "") + " "


def write_wfdb(path: Path, export: Export) -> None:
    if not re.fullmatch(r"[-\w]+", path.stem, re.ASCII):
        raise ValueError("a WFDB record's name may hold only plain letters, digits, - and _")
    _write_signals(path, export)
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


def _write_signals(path: Path, export: Export) -> None:
    """wfdb writes a record whole. So it writes one for each piece, and their signal files are joined."""
    names, units, columns = (list(part) for part in zip(*export.signals, strict=True))
    peaks = [max(np.fmax.reduce(np.abs(piece), initial=1e-3) for piece in pieces_of(one)) for one in columns]
    # The largest power of ten at which a signal's peak still fits in 24 bits.
    gains = [float(10 ** min(5, np.floor(np.log10(2**23 / peak / 1.01)))) for peak in peaks]
    options = {"fmt": ["24"] * len(names), "baseline": [0] * len(names), "adc_gain": gains, "comments": [ENCODED]}
    headers = []
    with unfinished_folder(path.parent) as scratch, path.with_suffix(".dat").open("wb") as file:
        for pieces in zip(*map(pieces_of, columns), strict=True):
            samples = np.column_stack(pieces)
            wfdb.wrsamp(path.stem, export.rate_hz, units, names, samples, write_dir=str(scratch), **options)
            file.write((scratch / f"{path.stem}.dat").read_bytes())
            headers.append(wfdb.rdheader(str(scratch / path.stem)))
    header = headers[0]
    header.sig_len = sum(one.sig_len for one in headers)
    header.checksum = (np.sum([one.checksum for one in headers], axis=0) % 2**16).tolist()
    if export.started:
        header.base_date = export.started.date()
        header.base_time = export.started.time()
    header.wrheader(str(path.parent), expanded=False)


WRITER = write_wfdb
