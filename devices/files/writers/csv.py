"""CSV: a row for each sample, with each event in the row of its moment."""

import codecs
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

from devices.files.numbers import csv_rows
from devices.files.time_column import STARTED
from devices.files.writers import Export
from dsp.signals import gap

CHUNK_ROWS = 50_000


def write_csv(path: Path, export: Export) -> None:
    count = len(export.signals[0].samples)
    labels = defaultdict(list)
    for event in export.events:
        labels[min(max(0, round(event.time_s * export.rate_hz)), count - 1)].append(event.label())
    names = (f"{s.name}_{s.unit.replace('/', '_')}".lower().removesuffix("_nu") for s in export.signals)
    # A chunk also ends at each row that has events, so that only a chunk's last row needs text.
    edges = sorted({*range(0, count, CHUNK_ROWS), *(row + 1 for row in labels), 1, count})
    with path.open("wb") as file:
        if not all(label.isascii() for texts in labels.values() for label in texts):
            file.write(codecs.BOM_UTF8)  # without it, Excel garbles them
        file.write(",".join(("time_s", *names, "event", *([STARTED] if export.started else []))).encode() + b"\n")
        for start, stop in pairwise(edges):
            columns = [
                np.arange(start, stop) / export.rate_hz,
                *(s.samples[start:stop] for s in export.signals),
                gap(stop - start),  # the empty cells of the events' column
            ]
            note = "\n".join(labels.get(stop - 1, ())).replace('"', '""')
            rows = csv_rows(columns, [6] + [5] * (len(columns) - 1)).removesuffix(b"\n")
            ending = f'"{note}"' if note else ""
            if export.started:  # which stands in the first row only
                rows = rows.replace(b"\n", b",\n")
                ending += "," + ("" if start else export.started.isoformat(timespec="milliseconds"))
            file.write(rows + ending.encode() + b"\n")


WRITER = write_csv
