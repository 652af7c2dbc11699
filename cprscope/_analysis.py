"""A whole recording's analysis, as tables."""

from __future__ import annotations

import json
import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from numpy.typing import ArrayLike

from app.resuscitation.guidelines import guidelines
from app.review.analysis import write_analysis
from app.review.case import Case
from app.review.scope import Scope
from app.review.tables import HEADERS, TEXT_COLUMNS, WHOLE_COLUMNS
from cprscope._arrays import ArrayRecording, block_of, checked_rate
from cprscope._methods import checked_methods
from cprscope._plot import plot_stretch
from cprscope._reading import Signals, read
from dsp.signals import Block

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The results of `analyze`: the files of `cprscope analyze` as tables, with the same columns and rounding.

    What is unknown is NaN.

    Attributes:
        signals: The ECG before and after cleaning, the depth and the doubt, at 250 Hz.
        compressions: One row for each compression.
        rhythm: The rhythm and the advice, twice a second.
        beats: One row for each heartbeat.
        majority: The measurements of the majority beat, every 2 s.
        summary: The figures of `summary.json`.
        breaths: One row for each breath that a flow channel shows.
    """

    signals: pd.DataFrame
    compressions: pd.DataFrame
    rhythm: pd.DataFrame
    beats: pd.DataFrame
    majority: pd.DataFrame
    summary: dict[str, Any]
    breaths: pd.DataFrame = field(default_factory=pd.DataFrame)

    def plot(self, start_s: float = 0.0, length_s: float = 10.0) -> Figure:
        """Draws a stretch with matplotlib, and hatches the cleaned ECG where it is not to be trusted."""
        return plot_stretch(self.signals, self.compressions, self.summary, start_s, length_s)

    def __repr__(self) -> str:
        counts = f"{len(self.compressions)} compressions, {len(self.beats)} beats"
        return f"<Analysis of {self.summary['duration_s']:g} s with the filter {self.summary['filter']}: {counts}>"


def analyze(
    recording: str | os.PathLike[str] | Signals | None = None,
    *,
    ecg_mv: ArrayLike | None = None,
    acc_g: ArrayLike | None = None,
    depth_mm: ArrayLike | None = None,
    rate_hz: float | None = None,
    filter: str = "auto",
    detector: str = "auto",
    atrial: str = "auto",
    guideline: str | None = None,
    from_s: float | None = None,
    to_s: float | None = None,
    **other_channels: ArrayLike,
) -> Analysis:
    """Runs a recording, or some arrays, through what the monitor runs.

    >>> found = cprscope.analyze("case.edf", filter="lms")
    >>> found = cprscope.analyze(ecg_mv=ecg, acc_g=acc, rate_hz=250)

    Args:
        recording: A file, or what `read` gave.
        ecg_mv: One lead, in millivolts. In any array, NaN is a missing sample.
        acc_g: The chest's acceleration in g, with gravity: one axis with up positive, or three as (samples, 3).
        depth_mm: The chest's depth in millimetres, positive into the chest.
        rate_hz: The samples a second of all the arrays, or of a CSV file.
        filter: One of `FILTERS`.
        detector: One of `DETECTORS`.
        atrial: One of `ATRIAL_METHODS`.
        guideline: `adult`, `child` or `infant`, for the summary.
        from_s, to_s: When the arrest began, and when the case ended, in place of the proposed times.
        other_channels: Further arrays, such as `impedance_ohm` or `abp_mmhg`.

    Raises:
        InputError: The file cannot be read.
        TypeError, ValueError: An argument is wrong. The message names it.
    """
    methods = checked_methods(filter, detector, atrial)
    if guideline not in (None, *guidelines()):
        raise ValueError(f"guideline is {guideline!r}, but must be one of {', '.join(guidelines())}")
    block = block_of({"ecg_mv": ecg_mv, "acc_g": acc_g, "depth_mm": depth_mm, **other_channels})
    case = _case_of(recording, block, rate_hz)
    with tempfile.TemporaryDirectory(prefix="cprscope-") as scratch:  # through the command's own files, to equal them
        folder = Path(scratch)
        write_analysis(case, folder, methods, scope=Scope(guideline, from_s, to_s))
        tables = {name: _table(folder / f"{name}.csv") for name in HEADERS}
        return Analysis(**tables, summary=json.loads((folder / "summary.json").read_bytes()))


def _case_of(recording: str | os.PathLike[str] | Signals | None, block: Block, rate_hz: float | None) -> Case:
    if recording is None and not block:
        raise TypeError("give a recording, or arrays such as ecg_mv= with rate_hz=")
    if recording is None:
        return Case(Path("arrays"), recording=ArrayRecording(block, checked_rate(rate_hz)))
    if block:
        raise TypeError(f"give a recording or arrays, but not both: there is also {', '.join(block)}")
    if not isinstance(recording, Signals):
        return read(recording, rate_hz=rate_hz)._case
    if rate_hz is not None:
        raise TypeError("this recording has been read already; give rate_hz to read()")
    return recording._case


def _table(path: Path) -> pd.DataFrame:
    """Reads one of the analysis's CSV files.

    The types are stated, since pandas cannot infer that of an empty column.
    """
    columns = pd.read_csv(path, nrows=0).columns
    types = {column: str if column in TEXT_COLUMNS else float for column in columns if column not in WHOLE_COLUMNS}
    return pd.read_csv(path, dtype=types)
