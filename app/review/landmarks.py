"""What a reviewer finds the way by: a case's events, pauses and rhythms, in words."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.review.case import Case
from app.review.debrief import Debrief
from app.wording.figures import duration_text
from devices.events import EventKind

SAME_MOMENT_S = 0.01
PLAIN_EVENTS = (EventKind.ANNOTATION, EventKind.DEED)


class LandmarkKind(Enum):
    SHOCK = auto()
    MARKER = auto()
    OTHER = auto()
    PAUSE = auto()


class Landmark(NamedTuple):
    """An event, or a pause with its length."""

    time_s: float
    kind: LandmarkKind
    text: str
    length_s: float = 0.0

    @property
    def span(self) -> Span:
        return Span(self.time_s, self.time_s + self.length_s)


class Landmarks(NamedTuple):
    """All that is known so far, each in time order."""

    events: Sequence[Landmark] = ()
    pauses: Sequence[Landmark] = ()
    stretches: Sequence[Stretch] = ()


def landmarks_of(case: Case, debrief: Debrief | None) -> Landmarks:
    """Until there is a debrief, only what the file logs is known."""
    events = [Landmark(one.time_s, LandmarkKind.MARKER, one.text or "Marker") for one in case.markers]
    events += [Landmark(one.time_s, LandmarkKind.SHOCK, f"Shock {one.text}".strip()) for one in case.shocks]
    events += [Landmark(e.time_s, LandmarkKind.OTHER, e.text) for e in case.recording.events if e.kind in PLAIN_EVENTS]
    events = sorted((one for one in events if 0 <= one.time_s <= case.duration_s), key=lambda one: one.time_s)
    return Landmarks(events, _pauses(debrief) if debrief else (), debrief.stretches if debrief else case.stretches)


def _pauses(debrief: Debrief) -> list[Landmark]:
    word = "Pause" if debrief.has_sensor else "Pause?"  # the ECG alone misses compressions
    return [
        Landmark(span.start_s, LandmarkKind.PAUSE, f"{word} {duration_text(span.length_s)}", span.length_s)
        for span in debrief.performance.pauses
    ]


def neighbour(landmarks: Sequence[Landmark], time_s: float, is_later: bool) -> Landmark | None:
    """The first after this time, or the last before it."""
    if is_later:
        return next((one for one in landmarks if one.time_s > time_s + SAME_MOMENT_S), None)
    return next((one for one in reversed(landmarks) if one.time_s < time_s - SAME_MOMENT_S), None)
