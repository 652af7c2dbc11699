"""What a reviewer finds the way by: a case's events, pauses and rhythms, in words."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from app.resuscitation.doses import DOSING
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.review.care_history import is_procedure
from app.review.case import Case
from app.review.case_log import marker_entries
from app.review.corrections import ReportStrip
from app.review.debrief import Debrief
from app.review.entries import EntryKind, Origin
from app.wording.care import care_text
from app.wording.entries import entry_text
from app.wording.episodes import STAGES
from app.wording.figures import duration_text
from devices.events import Action, Deed, Event, EventKind

SAME_MOMENT_S = 0.01
PLAIN_EVENTS = (EventKind.ANNOTATION, EventKind.DEED)
MOMENTS = (EntryKind.SHOCK, EntryKind.DRUG, EntryKind.AIRWAY, EntryKind.NOTE)


class LandmarkKind(Enum):
    """In the order of their claims to room for a label."""

    SHOCK = auto()
    TREATMENT = auto()
    EPISODE = auto()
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
    is_analysed: bool = False  # until then, that there is no pause says nothing


def landmarks_of(case: Case, debrief: Debrief | None) -> Landmarks:
    """Until there is a debrief, only what the file logs is known."""
    logged = _entered(debrief) if debrief and not debrief.is_drill else [_shock(one) for one in case.shocks]
    read_as_events = {one.time_s for one in marker_entries(case.markers)} & {one.time_s for one in logged}
    markers = (one for one in case.markers if one.time_s not in read_as_events)
    events = [
        *logged,
        *(Landmark(one.time_s, LandmarkKind.MARKER, one.text or "Marker") for one in markers),
        *filter(None, (_plain(event) for event in case.recording.events if event.kind in PLAIN_EVENTS)),
        *map(_in_the_report, case.review.report_strips),
    ]
    events = sorted((one for one in events if 0 <= one.time_s <= case.duration_s), key=lambda one: one.time_s)
    if debrief:
        return Landmarks(events, _pauses(debrief), debrief.stretches, is_analysed=True)
    return Landmarks(events, (), case.stretches)


def _plain(event: Event) -> Landmark | None:
    """A deed of a patient's care is put in words. A milestone that has none is left out."""
    if not (deed := Deed.from_event(event)):
        return Landmark(event.time_s, LandmarkKind.OTHER, event.text)
    text = care_text(deed)
    if deed.action is Action.PHASE:
        return Landmark(event.time_s, LandmarkKind.EPISODE, f"Phase {deed.detail}")
    if not text and deed.action in (Action.REACHED, Action.LOST):
        return None
    is_treatment = text and (deed.action in DOSING or is_procedure(deed))
    return Landmark(event.time_s, LandmarkKind.TREATMENT if is_treatment else LandmarkKind.OTHER, text or event.text)


def _shock(shock: Event) -> Landmark:
    return Landmark(shock.time_s, LandmarkKind.SHOCK, entry_text(EntryKind.SHOCK, shock.text))


def _in_the_report(strip: ReportStrip) -> Landmark:
    text = ": ".join(filter(None, ("In the report", strip.caption)))
    return Landmark(strip.span.start_s, LandmarkKind.OTHER, text, strip.span.length_s)


def _entered(debrief: Debrief) -> list[Landmark]:
    """The log's moments, the episodes and the open questions. Rhythms and pauses have rows of their own."""
    found = [
        Landmark(
            one.time_s,
            LandmarkKind.SHOCK if one.kind is EntryKind.SHOCK else LandmarkKind.TREATMENT,
            _with_source(entry_text(one.kind, one.detail), one.source),
        )
        for one in debrief.entries
        if one.kind in MOMENTS
    ]
    for time_s, stage, why in debrief.course.marks:
        text = _with_source(STAGES[stage], Origin.PROPOSED if why else Origin.ENTERED)
        found.append(Landmark(time_s, LandmarkKind.EPISODE, text))
    questions = debrief.open_questions
    return found + [Landmark(one.start_s, LandmarkKind.EPISODE, "A pulse here?", one.length_s) for one in questions]


def _with_source(text: str, source: Origin) -> str:
    return f"{text} ({source})" if source in (Origin.PROPOSED, Origin.ENTERED) else text


def _pauses(debrief: Debrief) -> list[Landmark]:
    word = "Pause" if debrief.knows_cpr else "Pause?"  # the ECG alone misses compressions
    reasons = [one for one in debrief.entries if one.kind is EntryKind.PAUSE and one.detail]
    found = []
    for span in debrief.performance.pauses:
        given = (one for one in reasons if one.span.holds(sum(span) / 2))
        reason = next((f": {one.detail}{'?' * (one.source is Origin.PROPOSED)}" for one in given), "")
        text = f"{word} {duration_text(span.length_s)}{reason}"
        found.append(Landmark(span.start_s, LandmarkKind.PAUSE, text, span.length_s))
    return found


def neighbour(landmarks: Sequence[Landmark], time_s: float, is_later: bool) -> Landmark | None:
    """The first after this time, or the last before it."""
    if is_later:
        return next((one for one in landmarks if one.time_s > time_s + SAME_MOMENT_S), None)
    return next((one for one in reversed(landmarks) if one.time_s < time_s - SAME_MOMENT_S), None)
