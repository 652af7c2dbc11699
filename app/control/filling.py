"""Works through a case behind its view, the quickest part first."""

import threading
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from app.control.jobs import Work
from app.review.debrief import Debrief
from app.review.tracks import Tracing
from devices.errors import InputError
from devices.progress import Cancelled, Progress

T = TypeVar("T")


class Filling:
    """Outlines the raw signals, debriefs the case, and outlines the cleaned ones. The screen polls it."""

    def __init__(self, tracing: Tracing, debriefing: Work[Debrief]) -> None:
        self.doing = ""
        self._tracing = tracing
        self._stopped = threading.Event()
        self._jobs: list[Future[Any]] = []
        self._submit("Reading", tracing.measured.fill)
        self._debrief = self._submit("Analysing", debriefing)
        self.clean()

    @property
    def is_done(self) -> bool:
        return all(job.done() for job in self._jobs)

    @property
    def debrief(self) -> Debrief | None:
        return self._debrief.result() if self._debrief.done() and not self._debrief.exception() else None

    @property
    def problem(self) -> str:
        """What went wrong with the file, if anything. A fault of the program's own is raised."""
        for error in (job.exception() for job in self._jobs if job.done()):
            if isinstance(error, InputError):
                return str(error)
            if error and not isinstance(error, Cancelled):
                raise error
        return ""

    def clean(self) -> None:
        """Outlines by the tracing's present filter. Work on an earlier one is dropped."""
        outline = self._tracing.cleaned

        def while_wanted(progress: Progress) -> None:
            outline.fill(lambda share: progress(share) if outline is self._tracing.cleaned else _cancel())

        self._submit("Cleaning the whole ECG", while_wanted)

    def stop(self) -> None:
        self._stopped.set()

    def _submit(self, title: str, work: Work[T]) -> Future[T]:
        def progress(share: float) -> None:
            self.doing = f"{title}: {min(share, 1):.0%}"
            if self._stopped.is_set():
                _cancel()

        def run(earlier: list[Future[Any]]) -> None:
            wait(earlier)
            try:
                progress(0.0)
                job.set_result(work(progress))
            except Exception as error:
                job.set_exception(error)

        job = Future[T]()
        threading.Thread(target=run, args=([*self._jobs],), name="filling", daemon=True).start()
        self._jobs.append(job)
        return job


def _cancel() -> None:
    raise Cancelled
