"""What the rhythm strip shows: a case from end to end, or the last minutes of a live session."""

from collections.abc import Sequence
from typing import NamedTuple

from app.resuscitation.timeline import Stretch
from app.review.case import Case
from devices.events import Event


class Overview(NamedTuple):
    """The rhythms, shocks and markers between two times."""

    stretches: Sequence[Stretch] = ()
    start_s: float = 0.0
    stop_s: float = 60.0
    events: Sequence[Event] = ()
    cursor_s: float | None = None  # where there is one, a click moves it


def overview_of(case: Case, cursor_s: float) -> Overview:
    """The whole of a recording. The cursor is rounded, so that the strip is not repainted for each frame."""
    return Overview(case.stretches, 0.0, case.duration_s, (*case.shocks, *case.markers), round(cursor_s, 1))
