"""A whole recording's analysis, as tables."""

from __future__ import annotations

import json
import os
import tempfile
from dataclasses import dataclass, field
from numbers import Real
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
from cprscope._course import course_tables
from cprscope._events import Events, with_events
from cprscope._methods import checked_methods
from cprscope._own_filter import OwnFilter, artifact_by, name_of
from cprscope._plot import plot_stretch
from cprscope._reading import Signals, read
from devices.errors import InputError
from dsp.signals import Block

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class OutsideRecording(InputError, ValueError):
    """A time that is not in the recording. It is a wrong argument, but scripts also catch it as an InputError."""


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
        breaths: One row for each breath, with its volume or its end-tidal CO₂.
        pauses, cycles, shocks: One row for each, as in the debrief.
    """

    signals: pd.DataFrame
    compressions: pd.DataFrame
    rhythm: pd.DataFrame
    beats: pd.DataFrame
    majority: pd.DataFrame
    summary: dict[str, Any]
    breaths: pd.DataFrame = field(default_factory=pd.DataFrame)
    pauses: pd.DataFrame = field(default_factory=pd.DataFrame)
    cycles: pd.DataFrame = field(default_factory=pd.DataFrame)
    shocks: pd.DataFrame = field(default_factory=pd.DataFrame)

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
    filter: str | OwnFilter = "auto",
    detector: str = "auto",
    atrial: str = "auto",
    guideline: str | None = None,
    from_s: float | None = None,
    to_s: float | None = None,
    **other_channels: ArrayLike | Events,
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
        filter: One of `FILTERS`, or a function `f(ecg_mv, depth_mm, rate_hz)` that returns the cleaned ECG.
        detector: One of `DETECTORS`.
        atrial: One of `ATRIAL_METHODS`.
        guideline: `adult`, `child` or `infant`, for the summary.
        from_s, to_s: When the arrest began, and when the case ended, in place of the proposed times.
        events: A team's record: pairs such as `(95, "shock 200")`, or a DataFrame or file with `time_s` and `event`.
        other_channels: Further arrays, such as `impedance_ohm` or `abp_mmhg`.

    Raises:
        InputError: The file cannot be read.
        TypeError, ValueError: An argument is wrong. The message names it.
    """
    methods = checked_methods("auto" if callable(filter) else filter, detector, atrial)
    if guideline not in (None, *guidelines()):
        raise ValueError(f"guideline is {guideline!r}, but must be one of {', '.join(guidelines())}")
    further: dict[str, Any] = dict(other_channels)
    events = further.pop("events", None)  # which comes among them, so that the released signature stays as it is
    block = block_of({"ecg_mv": ecg_mv, "acc_g": acc_g, "depth_mm": depth_mm, **further})
    case = _case_of(recording, block, rate_hz)
    scope = with_events(_checked_scope(guideline, from_s, to_s, case.duration_s), events, case.duration_s)
    own = (name_of(filter), artifact_by(filter, case.recording)) if callable(filter) else None
    with tempfile.TemporaryDirectory(prefix="cprscope-") as scratch:  # through the command's own files, to equal them
        folder = Path(scratch)
        debrief = write_analysis(case, folder, methods, scope=scope, own=own)
        tables = {name: _table(folder / f"{name}.csv") for name in HEADERS}
        summary = json.loads((folder / "summary.json").read_bytes())
    if own:
        summary["latency_s"] = None  # the function saw the whole recording at once
    return Analysis(**tables | course_tables(debrief, summary, tables["breaths"]), summary=summary)


def _checked_scope(guideline: str | None, from_s: object, to_s: object, duration_s: float) -> Scope:
    onset_s, end_s = _seconds("from_s", from_s), _seconds("to_s", to_s)
    if onset_s is not None and not 0 <= onset_s < duration_s:
        raise OutsideRecording(f"from_s is {onset_s:g}", f"the recording runs from 0 to {duration_s:g} s")
    if end_s is not None and not end_s > (onset_s or 0):
        raise OutsideRecording(f"to_s is {end_s:g}", f"it must come after {'from_s' if onset_s else 'the start'}")
    return Scope(guideline, onset_s, end_s)


def _seconds(name: str, time_s: object) -> float | None:
    if time_s is not None and (not isinstance(time_s, Real) or isinstance(time_s, bool)):
        raise TypeError(f"{name} must be a number of seconds from the first sample, not {time_s!r}")
    return None if time_s is None else float(time_s)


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
