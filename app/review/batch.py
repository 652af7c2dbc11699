"""Analyses many recordings, several at once."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from app.review.analysis import analyze
from app.review.audit import AUDIT, AuditRow, write_audit
from app.review.scope import WHOLE_CASE, Scope
from app.review.workers import work_through
from devices.errors import InputError
from devices.progress import Progress
from devices.recording import Request
from dsp.catalog import Methods


class Job(NamedTuple):
    """One input, and the folder for its results."""

    path: Path
    folder: Path
    methods: Methods
    request: Request
    scope: Scope = WHOLE_CASE


def analyze_all(
    paths: Sequence[Path],
    out: Path,
    methods: Methods,
    request: Request,
    workers: int,
    progress: Progress,
    scope: Scope = WHOLE_CASE,
    remark: Callable[[Path, list[str]], None] = lambda path, remarks: None,
) -> Iterator[InputError]:
    """Analyses each input into a folder of its own, and yields the error of each one that fails.

    A failure does not stop the others. Several inputs also get a table for audit.
    """
    refused: list[AuditRow] = []
    jobs: dict[str, Job] = {}
    for path in paths:
        name = path.resolve().name if path.name in ("", "..") else path.stem
        first = jobs.setdefault(name.casefold(), Job(path, out / name, methods, request, scope))
        if os.path.realpath(first.path) != os.path.realpath(path):
            clash = InputError(path, f"its results would overwrite those of {first.path}; give it another --out")
            refused.append(AuditRow(path, first.folder, clash))
            yield clash
    errors = work_through(_attempt, [*jobs.values()], workers, progress)
    rows = []
    for job, error in zip(jobs.values(), errors, strict=True):
        rows.append(AuditRow(job.path, job.folder, error))
        if error:
            yield error
        else:
            remark(job.path, json.loads((job.folder / "summary.json").read_bytes())["remarks"])
    if len(paths) > 1:
        write_audit(out / AUDIT, [*rows, *refused])
    progress(1.0)


def _attempt(job: Job, progress: Progress) -> InputError | None:
    try:
        analyze(job.path, job.folder, job.methods, job.request, progress, job.scope)
    except InputError as error:
        return error
    return None
