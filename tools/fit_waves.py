"""Fits the limits of the waves to the cardiologists of the QT Database, on its `train` records.

python -m tools.fit_waves DATA

It prints the best `WaveLimits`, for dsp/beats/slopes.py, and writes in docs/developers/beats.md how each record fares
under the limits that the others choose. `tools.measure_beats` tries the best on the `test` records.
"""

import csv
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from dsp.beat_reader import is_fresh
from dsp.beats.majority import STEADY_P
from dsp.beats.slopes import WaveLimits
from dsp.beats.terms import Majority, Measurements
from dsp.beats.waves import delineate
from dsp.pipeline import Pipeline, Results
from dsp.signals import RATE_HZ, Channel, Samples
from tools.corpus import data_parser, read_record
from tools.manual import write_table

INTERVALS = ("pr_ms", "qrs_ms", "qt_ms")
TRIED: dict[str, dict[str, tuple[Any, ...]]] = {
    "qrs_ms": {"qrs_slope": (0.015, 0.025, 0.035), "qrs_sure": (0.6, 0.8)},
    "pr_ms": {"p_slope": (0.1, 0.2, 0.3), "p_smoothing_ms": (10, 16), "p_notch_ms": (0, 20), "p_sure": (0.9, 0.97)},
    "qt_ms": {"t_slope": (0.2, 0.25, 0.3), "t_rival": (0.2, 1), "t_sure": (0.9, 0.97), "t_later_ms": (0, 6, 12)},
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


def errors_ms(limits: WaveLimits, beats: list[Majority], marked_ms: Samples) -> Samples:
    """The errors against the cardiologists: a row of `INTERVALS` for each beat, with NaN for what was not measured."""
    measured = [
        delineate(
            beat.shape_mv,
            [beat.measurements.interval_ms],
            beat.measurements.p.found or beat.p_steadiness > STEADY_P,
            limits,
        )[0]
        for beat in beats
    ]
    return np.asarray(np.abs([intervals_of(one) - marked_ms for one in measured]))


def fit(name: str, limits: WaveLimits, records: list[tuple[list[Majority], Samples]]) -> tuple[WaveLimits, Samples]:
    """The best limits for one interval; and each record's errors under the limits that are best for the others."""
    tried = TRIED[name]
    column = INTERVALS.index(name)
    candidates = [
        WaveLimits(**limits._asdict() | dict(zip(tried, values, strict=True))) for values in product(*tried.values())
    ]
    marked = [(beats, marked_ms) for beats, marked_ms in records if np.isfinite(marked_ms[column])]
    errors = np.array([[errors_ms(one, *record)[:, column] for record in marked] for one in candidates])
    costs_ms = np.nan_to_num(errors, nan=UNMEASURED_MS).mean(axis=2)  # (candidates, records)
    by_the_others = (costs_ms.sum(axis=1, keepdims=True) - costs_ms).argmin(axis=0)
    return candidates[costs_ms.sum(axis=1).argmin()], errors[by_the_others, np.arange(len(marked))]


def main() -> None:
    records = []
    for results, marked_ms in marked_records(data_parser(__doc__).parse_args().data, "train"):
        found = [one.findings.majority for one in results.assessments if is_fresh(one) and one.findings.majority]
        if len(found) >= LAST_BEATS:
            records.append((found[-LAST_BEATS:], marked_ms))
    limits = WaveLimits()
    rows = [["Interval", "Records", "Measured", "Mean error", "Largest error"]]
    for name in TRIED:
        limits, errors = fit(name, limits, records)
        figures = (f"{np.isfinite(errors).mean():.0%}", f"{np.nanmean(errors):.0f} ms", f"{np.nanmax(errors):.0f} ms")
        rows.append([name.removesuffix("_ms").upper(), str(len(errors)), *figures])
    write_table("beats.md", "waves across records", rows)
    print(limits)


if __name__ == "__main__":
    main()
