"""The entries of a case's log, and a reviewer's changes to them."""

import secrets
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from app.resuscitation.spans import Span
from app.review.corrections import Review
from devices.sessions.reader import stored_time_s

PREFIX = "entry/"
TEAMS = "team-"  # begins the name of a row that was brought in from a team's record
SAME_WITHIN_S = 2.0  # a proposal may move by so much from one release to the next, and keep its correction
REMOVED = {"removed": True}


class EntryKind(StrEnum):
    """What an entry tells of. The values are stored."""

    SHOCK = "shock"  # its detail is the energy, as "200 J"
    DRUG = "drug"  # the name, and then any dose
    AIRWAY = "airway"
    RHYTHM = "rhythm"  # one of `RHYTHMS`
    CPR = "cpr"
    PAUSE = "pause"  # its reason
    EPISODE = "episode"  # a `Stage`, from a team's record
    NOTE = "note"


class Origin(StrEnum):
    """How an entry is known. The values are those of `summary.json`."""

    LOGGED = "logged"
    MEASURED = "measured"
    PROPOSED = "proposed"
    ENTERED = "entered"


RHYTHMS = ("vf", "vt", "pea", "asystole", "organised")
LASTING = (EntryKind.RHYTHM, EntryKind.CPR)  # these have an end
FOR_BREATHS = "breaths"
PAUSE_REASONS = (FOR_BREATHS, "rhythm check", "shock", "airway", "change of rescuer", "machine", "moving the patient")


class LogEntry(NamedTuple):
    """One thing that happened. What a reviewer has changed or removed keeps its `original` beside it."""

    kind: EntryKind
    time_s: float
    detail: str = ""
    stop_s: float | None = None
    source: Origin = Origin.ENTERED
    by: str = ""
    name: str = ""  # under which it is corrected
    original: "LogEntry | None" = None
    is_removed: bool = False
    is_rough: bool = False  # its time was written down only to the minute

    @property
    def span(self) -> Span:
        return Span(self.time_s, self.time_s if self.stop_s is None else self.stop_s)

    @property
    def is_teams(self) -> bool:
        """Whether this is a row of a team's record. One that is given for a single run has no name."""
        return not self.name or self.name.startswith(TEAMS)


def found(kind: EntryKind, source: Origin, time_s: float, detail: str = "", stop_s: float | None = None) -> LogEntry:
    """An entry that comes from the recording or its markers, and not from the review."""
    return LogEntry(kind, time_s, detail, stop_s, source, name=f"{source} {kind} {time_s:.1f}")


def corrected(originals: Sequence[LogEntry], review: Review, kinds: Iterable[EntryKind]) -> list[LogEntry]:
    """The entries of these kinds as the review leaves them, with the removed ones. Raises ValueError for damage."""
    wanted = set(kinds)
    changes = review.under(PREFIX)
    entries = []
    for original in originals:
        name = original.name if original.name in changes else _nearly(original.name, changes)
        if name is None:
            entries.append(original)
        elif (change := changes.pop(name)).value == REMOVED:
            entries.append(original._replace(name=name, by=change.by, original=original, is_removed=True))
        else:
            entries.append(_from_stored(change.value)._replace(name=name, by=change.by, original=original))
    added = ((name, one) for name, one in changes.items() if one.value != REMOVED)
    own = (_from_stored(one.value)._replace(name=name, by=one.by) for name, one in added)
    return sorted([*entries, *(one for one in own if one.kind in wanted)], key=lambda one: one.time_s)


def enter(review: Review, entries: Iterable[LogEntry]) -> None:
    """Adds these entries, or changes those of their names, in one step."""
    review.set({PREFIX + (one.name or secrets.token_hex(6)): _as_stored(one) for one in entries})


def remove(review: Review, entry: LogEntry) -> None:
    is_the_reviews_own = " " not in entry.name
    review.set({PREFIX + entry.name: None if is_the_reviews_own else REMOVED})


def restore(review: Review, entry: LogEntry) -> None:
    """Takes back a change or a removal."""
    if entry.original:
        review.set({PREFIX + entry.name: None})


def check_entries(review: Review) -> None:
    """Raises ValueError, TypeError or LookupError if one is damaged."""
    corrected((), review, EntryKind)


def _nearly(name: str, names: Iterable[str]) -> str | None:
    start, _, time_s = name.rpartition(" ")
    alike = (one for one in names if start and one.rpartition(" ")[0] == start and start.startswith(Origin.PROPOSED))
    return next((one for one in alike if abs(float(one.rpartition(" ")[2]) - float(time_s)) <= SAME_WITHIN_S), None)


def _as_stored(entry: LogEntry) -> dict[str, object]:
    fields = ("kind", "time_s", "detail", "stop_s", "is_rough")
    return {field: getattr(entry, field) for field in fields}


def _from_stored(stored: Any) -> LogEntry:
    """A kind that only a newer release knows is kept as a note."""
    kind = EntryKind(stored["kind"]) if stored["kind"] in list(EntryKind) else EntryKind.NOTE
    stop_s = None if stored["stop_s"] is None else stored_time_s(stored["stop_s"])
    is_rough = bool(stored.get("is_rough"))
    return LogEntry(kind, stored_time_s(stored["time_s"]), str(stored["detail"]), stop_s, is_rough=is_rough)
