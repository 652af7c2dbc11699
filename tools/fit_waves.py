"""Fits the limits of the waves to the cardiologists of the QT Database, on its `train` records.

python -m tools.fit_waves DATA

It prints the best `WaveLimits`, for dsp/beats/waves.py. `tools.measure_beats` tries them on the `test` records.
"""

import csv
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from dsp.beat_reader import is_fresh
from dsp.beats.majority import STEADY_P
from dsp.beats.terms import Majority, Measurements
from dsp.beats.waves import WaveLimits, delineate
from dsp.pipeline import Pipeline, Results
from dsp.signals import RATE_HZ, Channel, Samples
from tools.corpus import data_parser, read_record

INTERVALS = ("pr_ms", "qrs_ms", "qt_ms")
TRIED: dict[str, dict[str, tuple[Any, ...]]] = {
    "qrs_ms": {"qrs_slope": (0.015, 0.025, 0.035)},
    "pr_ms": {"p_slope": (0.1, 0.2, 0.3), "p_smoothing_ms": (10, 16, 24), "p_notch_ms": (0, 20)},
    "qt_ms": {"t_slope": (0.2, 0.25, 0.3), "t_smoothing_ms": (20, 30), "t_lobe": (0.55, 0.7), "t_rival": (0.2, 0.3, 1)},
}
UNMEASURED_MS = 60.0  # the cost of "not measured": it is better than an error that would mislead
LAST_BEATS = 4  # majority beats of each record; the cardiologists marked its end


def marked_records(data: Path, split: str) -> list[tuple[Results, Samples]]:
    """What the pipeline makes of each record, and the cardiologists' intervals."""
    with (data / "qtdb" / "intervals.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["split"] == split]
    return [
        (
            Pipeline({Channel.ECG: RATE_HZ}).process({Channel.ECG: read_record(data / "qtdb" / row["name"])[0]}),
            np.array([float(row[name] or "nan") for name in INTERVALS]),
        )
        for row in rows
    ]


def intervals_of(beat: Measurements) -> Samples:
    return np.array([beat.pr_ms, beat.qrs.duration_ms, beat.qt_ms])


def cost_ms(limits: WaveLimits, beats: list[tuple[Majority, Samples]], column: int) -> float:
    errors_ms = []
    for beat, marked_ms in beats:
        seek_p = beat.measurements.p.found or beat.p_steadiness > STEADY_P
        measured, _ = delineate(beat.shape_mv, [beat.measurements.interval_ms], seek_p, limits)
        if np.isfinite(marked_ms[column]):
            errors_ms.append(abs(intervals_of(measured) - marked_ms)[column])
    return float(np.nan_to_num(errors_ms, nan=UNMEASURED_MS).mean())


def main() -> None:
    beats = []
    limits = WaveLimits()
    for results, marked_ms in marked_records(data_parser(__doc__).parse_args().data, "train"):
        found = [one.findings.majority for one in results.assessments if is_fresh(one) and one.findings.majority]
        beats += [(beat, marked_ms) for beat in found[-LAST_BEATS:]]
    for name, tried in TRIED.items():
        candidates = [
            WaveLimits(**limits._asdict() | dict(zip(tried, values, strict=True)))
            for values in product(*tried.values())
        ]
        limits = candidates[np.argmin([cost_ms(one, beats, INTERVALS.index(name)) for one in candidates])]
    print(limits)


if __name__ == "__main__":
    main()
