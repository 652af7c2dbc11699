"""Runs the pipeline over a whole recording, without a window."""

import json
import math
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from app.review.case import run_through
from app.review.tables import Tables
from app.training.guidelines import guidelines
from app.training.tally import CprTally
from devices.errors import InputError
from devices.files import open_recording
from devices.files.recording import Request
from dsp.pipeline import Pipeline

READING = 0.2  # of the progress bar


def analyze(
    path: Path, folder: Path, canceller: str, detector: str, request: Request, progress: Callable[[float], None]
) -> None:
    """Writes the files into `folder`. They appear only once all are whole, so a failure spoils no earlier run."""
    recording = open_recording(path, replace(request, progress=lambda share: progress(READING * share)))
    pipeline, tally = Pipeline(recording.rates_hz, canceller, detector), CprTally(guidelines()["adult"])
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder.parent) as scratch:
            with Tables(Path(scratch), pipeline.vitals) as tables:
                for results in run_through(recording, pipeline):
                    tables.add(results)
                    for compression in results.compressions:
                        tally.add(compression)
                    progress(READING + (1 - READING) * pipeline.duration_s / recording.duration_s)
            (Path(scratch) / "summary.json").write_text(_summary(pipeline, tally), encoding="utf-8")
            folder.mkdir(exist_ok=True)
            for file in Path(scratch).iterdir():
                file.replace(folder / file.name)
    except OSError as error:
        raise InputError(folder, f"cannot be written: {error.strerror or error}") from error


def _summary(pipeline: Pipeline, tally: CprTally) -> str:
    figures = {"latency_s": pipeline.latency_s, "duration_s": pipeline.duration_s} | tally.figures()
    if not pipeline.has_sensor:  # the ECG alone misses compressions, and each miss would count as a pause
        figures |= dict.fromkeys(("compression_fraction", "pauses", "longest_pause_s"), math.nan)
    rounded = {name: round(value, 3) if math.isfinite(value) else None for name, value in figures.items()}
    names = {
        "filter": pipeline.canceller,
        "detector": pipeline.detector,
        "guideline": tally.guideline.name,
        "reference": [channel.name for channel in pipeline.sensor],
    }
    return json.dumps(names | rounded, indent=2) + "\n"
