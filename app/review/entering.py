"""Turns what a reviewer has typed into an entry, or says what is wrong with it."""

import hashlib
import re
from pathlib import Path
from typing import NamedTuple

from app.review.case import Case
from app.review.debrief import Debrief
from app.review.entries import LASTING, TEAMS, EntryKind, LogEntry, Origin, enter
from app.review.typed_times import by_the_clock, elapsed
from app.review.written_log import LONGEST_EVENT, OUTSIDE_S, entry_from, read_written_log
from app.wording.entries import both_times
from app.wording.figures import clock_text
from devices.errors import InputError

NOT_ENTERED = "Not entered"
NEEDS = {
    EntryKind.SHOCK: "give its energy, such as 200 J, or leave that empty",
    EntryKind.RHYTHM: "choose VF, VT, PEA, asystole or organised",
    EntryKind.EPISODE: "choose ROSC, arrest or end",
}
NEED_WORDS = (EntryKind.DRUG, EntryKind.PAUSE, EntryKind.NOTE)


class Typed(NamedTuple):
    """The boxes of the log's form."""

    kind: EntryKind
    detail: str
    time: str
    until: str = ""


def entry_as_typed(debrief: Debrief, typed: Typed, old: LogEntry | None = None) -> LogEntry:
    """A new entry, or `old` as it is to be. What was not edited stays exactly as it was. Raises InputError."""
    case = debrief.case
    if old and old.kind is not typed.kind:
        raise InputError(NOT_ENTERED, "an entry cannot change its kind; remove it, and add another")
    time_s = _time_s(case, typed.time, old.time_s if old else None)
    is_same = old and typed.detail.strip().lower() == old.detail.lower()
    entry = LogEntry(
        typed.kind, time_s, old.detail if old and is_same else _detail(typed), name=old.name if old else ""
    )
    if typed.kind is EntryKind.PAUSE:
        return _in_its_pause(debrief, entry)
    if typed.kind in LASTING and (typed.until.strip() or typed.kind is EntryKind.CPR):
        entry = entry._replace(stop_s=_time_s(case, typed.until, old.stop_s if old else None))
        if not 0 <= time_s < entry.span.stop_s <= case.duration_s + 1:
            raise InputError(NOT_ENTERED, f"it must end after it begins, and within {clock_text(case.duration_s)}")
    twins = (one for one in debrief.entries if one.source is not Origin.PROPOSED and one is not old)
    if any((one.kind, one.detail) == (entry.kind, entry.detail) and abs(one.time_s - time_s) < 1 for one in twins):
        raise InputError(NOT_ENTERED, "the log has that already")
    return entry


def bring_in(case: Case, path: Path) -> None:
    """Enters a team's written record, in one step. Bringing it in again adds nothing."""
    written = read_written_log(path, case.identity.started, case.duration_s)
    names = (TEAMS + hashlib.sha256(repr(one).encode()).hexdigest()[:12] for one in written)
    enter(case.review, (one._replace(name=name) for one, name in zip(written, names, strict=True)))


def _time_s(case: Case, text: str, before_s: float | None) -> float:
    text = text.strip()
    if before_s is not None and text == both_times(None, before_s):
        return before_s
    if re.fullmatch(r"\d+[.,][0-5]\d", text):
        raise InputError(NOT_ENTERED, f"write minutes and seconds with a colon, as {re.sub('[.,]', ':', text)}")
    started = case.identity.started
    readings = [one.time_s for one in (elapsed(text), by_the_clock(text, started) if started else None) if one]
    if not readings:
        raise InputError(NOT_ENTERED, f"{text!r} is not a time such as 95, 1:35 or 1:01:35")
    for leeway_s in (0.0, OUTSIDE_S):
        if fitting := [one for one in readings if -leeway_s <= one <= case.duration_s + leeway_s]:
            return fitting[0]
    raise InputError(NOT_ENTERED, f"{text} is far outside the recording, which ends at {clock_text(case.duration_s)}")


def _detail(typed: Typed) -> str:
    kind = typed.kind
    words = " ".join(typed.detail.split())[:LONGEST_EVENT]
    understood = entry_from(0.0, f"shock {words}" if kind is EntryKind.SHOCK else words)
    if understood.kind is kind:
        words = understood.detail
    elif kind in NEEDS:
        raise InputError(NOT_ENTERED, NEEDS[kind])
    if kind in NEED_WORDS and not words:
        raise InputError(NOT_ENTERED, "say what it was")
    return "" if kind is EntryKind.CPR else words


def _in_its_pause(debrief: Debrief, entry: LogEntry) -> LogEntry:
    spans = (span for span, _ in debrief.course.pauses if span.start_s - 1 <= entry.time_s <= span.stop_s)
    if not (span := next(spans, None)):
        raise InputError(NOT_ENTERED, f"there is no pause at {both_times(None, entry.time_s)}; correct the CPR first")
    own = (one.name for one in debrief.entries if one.kind is EntryKind.PAUSE and span.holds(sum(one.span) / 2))
    return entry._replace(time_s=span.start_s, stop_s=span.stop_s, name=entry.name or next(own, ""))
