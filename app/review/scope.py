"""What a reviewer can set for a debrief, besides the marks that are kept with the case."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from app.review.case import Case
from app.review.entries import LogEntry
from app.review.written_log import read_written_log
from app.wording.figures import clock_text
from devices.errors import InputError


class Scope(NamedTuple):
    """The guideline and the times by which a case is judged. What is None is taken from the case."""

    guideline: str | None = None
    onset_s: float | None = None  # of the arrest
    end_s: float | None = None
    events: Sequence[LogEntry] = ()  # a team's record, for this debrief only
    events_file: Path | None = None  # the same, yet to be read


WHOLE_CASE = Scope()


def check_scope(case: Case, scope: Scope) -> None:
    """Raises InputError for times that make no sense in this case."""
    onset_s = scope.onset_s
    end_s = scope.end_s
    if onset_s is not None and not 0 <= onset_s < case.duration_s:
        lasts = clock_text(case.duration_s)
        raise InputError(case.path, f"it lasts {lasts}, so its arrest cannot begin at {clock_text(onset_s)}")
    if end_s is not None and not end_s > (onset_s or 0):
        raise InputError(case.path, f"its end, at {clock_text(end_s)}, must come after its arrest's onset")
    if (scope.events or scope.events_file) and "drill" in case.facts:
        raise InputError(case.path, "it is a drill, which keeps its own log; leave the events out")
    team_entries(case, scope)


def team_entries(case: Case, scope: Scope) -> list[LogEntry]:
    """The entries that the scope brings. Raises InputError for a mistake in their file."""
    path = scope.events_file
    return [*scope.events, *(read_written_log(path, case.identity.started, case.duration_s) if path else ())]
