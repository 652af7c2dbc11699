"""Analyses many recordings, several at once."""

import json
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, MutableSequence, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import NamedTuple

from app.review.analysis import analyze
from app.review.audit import AUDIT, AuditRow, write_audit
from app.review.scope import WHOLE_CASE, Scope
from devices.errors import InputError
from devices.progress import Progress
from devices.recording import Request
from dsp.catalog import Methods

POLL_S = 0.1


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
    workers = min(workers, len(jobs))
    errors = _in_turn([*jobs.values()], progress) if workers < 2 else _in_parallel([*jobs.values()], workers, progress)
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


def _in_turn(jobs: list[Job], progress: Progress) -> Iterator[InputError | None]:
    def overall(done: int, share: float) -> None:
        progress((done + share) / len(jobs))

    return (_attempt(job, partial(overall, done)) for done, job in enumerate(jobs))


def _in_parallel(jobs: list[Job], workers: int, progress: Progress) -> Iterator[InputError | None]:
    shares = multiprocessing.RawArray("d", len(jobs) + 1)  # the last is set to call the work off
    with ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(shares,)) as pool:
        try:
            for future in [pool.submit(_work, number, job) for number, job in enumerate(jobs)]:
                while not wait([future], POLL_S).done:
                    progress(sum(shares) / len(jobs))
                progress(sum(shares) / len(jobs))
                yield future.result()
        finally:
            shares[-1] = 1
            pool.shutdown(cancel_futures=True)


_shares: MutableSequence[float] = []


def _start_worker(shares: MutableSequence[float]) -> None:
    global _shares
    _shares = shares
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle


def _work(number: int, job: Job) -> InputError | None:
    def progress(share: float) -> None:
        if _shares[-1]:
            raise InputError(job.path, "called off")
        _shares[number] = share

    return _attempt(job, progress)
