"""Compares the compressions found with the defibrillators' own logs, for the table of docs/developers/compressions.md.

python -m tools.measure_compressions DATA
"""

import csv
from pathlib import Path

import numpy as np

from devices.files import open_recording
from dsp.compressions.events import Compression
from dsp.pipeline import Pipeline
from dsp.signals import Samples, to_samples
from tools.annotated import pair_up
from tools.corpus import data_parser
from tools.manual import write_table

WITHIN = to_samples(0.3)
LAGS = range(-to_samples(0.3), to_samples(0.3), 5)  # each device marks its own point of the cycle
MACHINE_SPREAD = 1.0  # a minute: the median change of a machine's rate from its usual one


def found_in(header: Path) -> list[Compression]:
    recording = open_recording(header)
    return Pipeline(recording.rates_hz).process(recording.read(0, recording.duration_s)).compressions


def read_log(path: Path) -> dict[str, Samples]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def is_manual(rates_per_min: Samples) -> bool:
    return bool(np.nanmedian(np.abs(rates_per_min - np.nanmedian(rates_per_min))) > MACHINE_SPREAD)


def main() -> None:
    matched, logged, counted = 0, 0, 0
    errors_mm: list[float] = []
    for path in sorted(data_parser(__doc__).parse_args().data.glob("arrests/*.compressions.csv")):
        log, found = read_log(path), found_in(path.with_suffix("").with_suffix(".hea"))
        marks = np.array([to_samples(time_s) for time_s in log["time_s"]])
        ours = np.array([compression.deepest_at for compression in found])
        pairs = max((pair_up(marks + lag, ours, WITHIN) for lag in LAGS), key=len)
        matched, logged, counted = matched + len(pairs), logged + len(marks), counted + len(ours)
        if "depth_mm" in log and is_manual(log["rate_per_min"]):
            errors_mm += [abs(log["depth_mm"][theirs] - found[own].depth_mm) for theirs, own in pairs]
    measured = f"{np.isfinite(errors_mm).sum():,}"
    rows = [
        ["Figure", "Measured", "Compressions"],
        ["Agreement on which compressions there were (F1)", f"{2 * matched / (logged + counted):.1%}", f"{logged:,}"],
        ["Depth error, median", f"{np.nanmedian(errors_mm):.1f} mm", measured],
        ["Depth error, 95th percentile", f"{np.nanpercentile(errors_mm, 95):.1f} mm", measured],
    ]
    write_table("compressions.md", "accuracy", rows)


if __name__ == "__main__":
    main()
