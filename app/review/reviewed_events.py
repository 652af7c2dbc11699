"""A case's events as its review leaves them, for an export."""

from app.review.case import Case
from app.review.case_log import is_persons, marker_entries, shock_entries, without_doubles
from app.review.entries import EntryKind, LogEntry, corrected
from app.review.written_log import entry_from
from devices.events import Event, EventKind


def reviewed_events(case: Case) -> list[Event]:
    """The recording's events, less those that a reviewer changed or removed, and with what they entered."""
    if "drill" in case.facts:
        return case.events
    originals = [*shock_entries(case.recording.events, (), logs_shocks=True), *marker_entries(case.markers)]
    log = without_doubles(corrected(originals, case.review, EntryKind))
    replaced = {one.original.name for one in log if one.original}
    kept = [one for one in case.events if replaced.isdisjoint(_names_of(one))]
    entered = [one for one in log if is_persons(one) and one not in originals]
    entered += [LogEntry(EntryKind.EPISODE, mark.time_s, mark.stage) for mark in case.marks or () if not mark.why]
    # A file has no place for a time outside its samples, and its nearest end would be a false one.
    return sorted([*kept, *(_as_event(one) for one in entered if 0 <= one.time_s <= case.duration_s)])


def _names_of(event: Event) -> list[str]:
    """The name by which the log corrects this event; none if it is not in the log."""
    is_marker = event.kind is EventKind.MARKER
    return [one.name for one in (marker_entries([event]) if is_marker else shock_entries([event], (), True))]


def _as_event(entry: LogEntry) -> Event:
    """A marker, where that is read back as the same entry: a person's shock must not pass for a device's."""
    named = f"{entry.kind} {entry.detail}".strip()
    for words in (entry.detail, named, named.partition(" (")[0]):
        if words and entry_from(entry.time_s, words).kind is entry.kind:
            return Event(entry.time_s, EventKind.MARKER, words)
    lasted = f", for {entry.span.length_s:.1f} s" if entry.span.length_s else ""
    return Event(entry.time_s, EventKind.ANNOTATION, f"entered {named}{lasted}")
