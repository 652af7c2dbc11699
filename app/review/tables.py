"""The CSV files of an analysis, written as the results come."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from app.wording.beats import figures_of
from devices.files.numbers import csv_rows
from dsp.beat_reader import is_fresh
from dsp.beats.minnesota import codes_of
from dsp.beats.terms import Measurements
from dsp.compressions.events import Compression
from dsp.pipeline import Results
from dsp.rhythm.terms import Assessment
from dsp.signals import RATE_HZ, Trace
from dsp.stream import Join

HEADERS = {
    "signals": "time_s,ecg_mv,clean_mv,depth_mm,atrial_mv,doubt",
    "compressions": "time_s,depth_mm,rate_per_min,leaning_mm,duty_cycle",
    "rhythm": "time_s,rhythm,advice,confidence,heart_rate_per_min,atrial_rate_hz,fault,artifact,artifact_mv,"
    "af_suspected,pacing,sensor_misfit",
    "beats": "time_s,kind",
    "breaths": "time_s,volume_ml",
    "majority": ",".join(("time_s", "kind", "beats", *figures_of(Measurements()), "minnesota")),
}
TEXT_COLUMNS = ("rhythm", "advice", "fault", "artifact", "af_suspected", "pacing", "sensor_misfit", "kind", "minnesota")
WHOLE_COLUMNS = ("doubt", "beats")  # every other column holds decimals
TRACES = (Trace.ECG, Trace.CLEAN, Trace.DEPTH, Trace.ATRIAL, Trace.DOUBT)
YES_OR_NO = {True: "yes", False: "no", None: ""}
DECIMALS = (3, 4, 4, 1, 4, 0)


class Tables(ExitStack):
    """The open CSV files of an analysis, for a `with` block. `vitals` are further columns of `signals.csv`."""

    def __init__(self, folder: Path, vitals: Sequence[Trace]) -> None:
        super().__init__()
        self._files = {name: self.enter_context((folder / f"{name}.csv").open("wb")) for name in HEADERS}
        for name, header in HEADERS.items():
            self._write(name, [",".join([header, *vitals]) if name == "signals" else header])
        self._traces = (*TRACES, *vitals)
        self._join = Join(len(self._traces))
        self._rows = 0

    def add(self, results: Results) -> None:
        columns = results.traces | {Trace.DOUBT: np.sign(results.traces[Trace.DOUBT])}  # whether, and not why
        traces = self._join(*(columns[trace] for trace in self._traces))
        count = len(traces[0])
        time_s = (self._rows + np.arange(count)) / RATE_HZ
        self._rows += count
        self._files["signals"].write(csv_rows([time_s, *traces], DECIMALS + (4,) * (len(traces) - len(TRACES))))
        self._write("compressions", [_compression_row(compression) for compression in results.compressions])
        self._write("rhythm", [_rhythm_row(assessment) for assessment in results.assessments])
        self._write("beats", [f"{beat.time_s:.3f},{beat.kind}" for beat in results.beats])
        self._write("breaths", [f"{one.time_s:.2f},{one.volume_ml:.0f}" for one in results.inflations])
        self._write("majority", [row for one in results.assessments if is_fresh(one) and (row := _majority_row(one))])

    def _write(self, name: str, rows: list[str]) -> None:
        self._files[name].write("".join(f"{row}\n" for row in rows).encode())


def _cell(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}" if math.isfinite(value) else ""


def _compression_row(c: Compression) -> str:
    figures = ((c.time_s, 3), (c.depth_mm, 1), (c.rate_per_min, 1), (c.leaning_mm, 1), (c.duty_cycle, 2))
    return ",".join(_cell(*figure) for figure in figures)


def _rhythm_row(a: Assessment) -> str:
    verdict = a.verdict
    findings = a.findings
    cells = (f"{a.time_s:.3f}", verdict.rhythm, verdict.advice, _cell(verdict.confidence, 3))
    rates = (_cell(findings.heart_rate_per_min, 1), _cell(findings.atrial_rate_hz, 2))
    artifact = (a.artifact.severity.name.lower(), _cell(a.artifact.size_mv, 2))
    signs = (YES_OR_NO[findings.af_suspected], a.pacing, YES_OR_NO[a.sensor_misfit])
    return ",".join((*cells, *rates, a.fault or "", *artifact, *signs))


def _majority_row(a: Assessment) -> str | None:
    if not (majority := a.findings.majority):
        return None
    figures = (
        _cell(value, 3 if name.endswith("mv") else 0) for name, value in figures_of(majority.measurements).items()
    )
    codes = " ".join(f"MC{code.number}" for code in codes_of(a.findings))  # a spreadsheet would take 4-1 for a date
    return ",".join((f"{a.time_s:.3f}", majority.kind, str(majority.beats), *figures, codes))
