"""Long work on recordings. Each function returns a job, which the caller runs in the background."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from app.monitor.session import MonitorSession
from app.review.case import Case
from app.review.debrief import Debrief, debrief
from app.review.export import export
from app.review.history import conclude
from app.review.scope import Scope
from devices.events import Choice
from devices.progress import Progress
from devices.recording import Request

T = TypeVar("T")
Work = Callable[[Progress], T]


def reading(path: Path, request: Request) -> Work[Case]:
    return lambda progress: Case(path, replace(request, progress=progress))


def exporting(session: MonitorSession, target: Path, overwrite: bool, keeps_start: bool = True) -> Work[None]:
    """A job that exports the session, cleaned by the filter that is on screen."""
    canceller = session.engine.chosen[Choice.FILTER]
    return lambda progress: export(session.case(), target, canceller, overwrite, progress, keeps_start)


def debriefing(session: MonitorSession, chosen: str | None) -> Work[Debrief] | None:
    """A job that debriefs the session, or None if nothing was recorded or opened.

    A drill's result is also kept in its session. `chosen` is a guideline that the user has picked. Without one, a
    session keeps to its own.
    """
    if not (path := session.path):
        return None
    if session.abilities.scenario:
        return lambda progress: conclude(path, progress)
    methods = session.methods
    shown = session.state.guideline.name

    def work(progress: Progress) -> Debrief:
        case = session.case()
        has_its_own = any(event.kind is Choice.GUIDELINE for event in case.recording.events)
        if "drill" in case.facts:
            guideline = None
        elif has_its_own:
            guideline = chosen
        else:
            guideline = shown
        return debrief(case, progress, methods, Scope(guideline))

    return work


def debriefing_again(path: Path, guideline: str | None = None) -> Work[Debrief]:
    """A job that debriefs a past session, or a case of an audit."""
    return lambda progress: debrief(Case(path), progress, scope=Scope(guideline))
