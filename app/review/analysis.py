"""Runs the pipeline over a whole recording, without a window."""

import json
from dataclasses import replace
from pathlib import Path

from app.review.cached_analysis import CachedAnalysis
from app.review.care_record import care_record
from app.review.case import Case, run_through
from app.review.debrief import Debrief
from app.review.gatherer import Gatherer
from app.review.scope import WHOLE_CASE, Scope, check_scope
from app.review.summaries import AuditOptions, CachedSummary
from app.review.tables import Tables
from devices.drafts import drafts_for
from devices.progress import Progress, ignore_progress
from devices.recording import Request
from dsp.cancellers import Canceller
from dsp.catalog import Methods
from dsp.pipeline import Pipeline

READING = 0.2  # of the progress bar


def analyze(
    path: Path, folder: Path, methods: Methods, request: Request, progress: Progress, scope: Scope = WHOLE_CASE
) -> None:
    """Analyses a recording into files in `folder`.

    They appear only once all are whole, so a failure spoils no earlier run.
    """
    cached = CachedSummary(path, AuditOptions(methods, request, scope.guideline))
    case = Case(path, replace(request, progress=lambda share: progress(READING * share)))
    with drafts_for(folder, folder) as scratch:
        found = write_analysis(case, scratch, methods, lambda share: progress(READING + (1 - READING) * share), scope)
    CachedAnalysis(case.recording, methods).put(found.gathered)
    if scope == Scope(scope.guideline):
        cached.put(found)


def write_analysis(
    case: Case,
    folder: Path,
    methods: Methods,
    progress: Progress = ignore_progress,
    scope: Scope = WHOLE_CASE,
    own: tuple[str, Canceller] | None = None,
) -> Debrief:
    """Writes the CSV files and `summary.json` into a folder that exists. `own` is a canceller in no catalog."""
    check_scope(case, scope)
    pipeline = Pipeline(case.recording.rates_hz, *methods, is_polled=case.recording.is_polled)
    if own:
        pipeline.use_own_canceller(*own)
    gathered = Gatherer()
    with Tables(folder, pipeline.other_traces) as tables:
        for results in run_through(case.recording, pipeline):
            tables.add(results)
            gathered.add(results)
            progress(pipeline.duration_s / case.duration_s)
    found = Debrief(case, gathered, pipeline, scope)
    (folder / "summary.json").write_text(_summary(pipeline, found), encoding="utf-8")
    return found


def _summary(pipeline: Pipeline, debrief: Debrief) -> str:
    summary = {
        "filter": pipeline.canceller,
        "detector": pipeline.detector,
        "atrial": pipeline.atrial,
        "reference": [channel.name for channel in pipeline.sensor],
        "latency_s": pipeline.latency_s,
        "duration_s": round(pipeline.duration_s, 3),
    }
    care = care_record(debrief.log, debrief.conditions) if debrief.is_drill else {}
    return json.dumps(summary | debrief.summary() | care, indent=2) + "\n"
