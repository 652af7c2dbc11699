"""Does one piece of work for each of many recordings, in turn or in several processes at once."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, MutableSequence, Sequence
from concurrent.futures import ProcessPoolExecutor, wait
from functools import partial
from typing import TypeVar

from devices.progress import Cancelled, Progress

POLL_S = 0.1
J = TypeVar("J")
R = TypeVar("R")


def work_through(work: Callable[[J, Progress], R], jobs: Sequence[J], workers: int, progress: Progress) -> Iterator[R]:
    """The result of each job, in the jobs' order."""
    workers = min(workers, len(jobs))
    return _in_turn(work, jobs, progress) if workers < 2 else _in_parallel(work, jobs, workers, progress)


def _in_turn(work: Callable[[J, Progress], R], jobs: Sequence[J], progress: Progress) -> Iterator[R]:
    def overall(done: int, share: float) -> None:
        progress((done + share) / len(jobs))

    return (work(job, partial(overall, done)) for done, job in enumerate(jobs))


def _in_parallel(work: Callable[[J, Progress], R], jobs: Sequence[J], workers: int, progress: Progress) -> Iterator[R]:
    shares = multiprocessing.RawArray("d", len(jobs) + 1)  # the last is set to call the work off
    with ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(shares,)) as pool:
        try:
            for future in [pool.submit(_work, work, number, job) for number, job in enumerate(jobs)]:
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


def _work(work: Callable[[J, Progress], R], number: int, job: J) -> R:
    def progress(share: float) -> None:
        if _shares[-1]:
            raise Cancelled
        _shares[number] = share

    return work(job, progress)
