"""A debrief from which nobody can be recognised."""

import copy

from app.review.corrections import Review
from app.review.debrief import Debrief
from app.review.entries import PAUSE_REASONS, RHYTHMS, EntryKind, LogEntry
from app.review.identity import Identity
from app.review.written_log import DRUGS, entry_from

LEFT_OUT = "what was said of the file itself is left out, since it may hold names"


def without_identity(debrief: Debrief) -> Debrief:
    """A copy with no number, date, place, team, age or name, and none of the words that anybody has typed."""
    case = copy.copy(debrief.case)
    case.identity = Identity(witnessed=case.identity.witnessed, outcome=case.identity.outcome)
    case.markers = []
    case.facts = {}
    case.recording = copy.copy(case.recording)
    case.recording.remarks = [LEFT_OUT] if case.recording.remarks else []
    case.review = Review()
    case.review.set_report_strips(one._replace(caption="") for one in debrief.case.review.report_strips)
    if debrief.signature:
        case.review.reviewer = "a reviewer"
        case.review.sign()
    plain = copy.copy(debrief)
    plain.case = case
    plain.facts = {"source": "A case"}
    plain.is_anonymous = True
    plain.entries = [_plain(one) for one in debrief.entries if one.kind is not EntryKind.NOTE]
    plain.removed_entries = [_plain(one) for one in debrief.removed_entries if one.kind is not EntryKind.NOTE]
    return plain


def _plain(entry: LogEntry) -> LogEntry:
    """The entry with its detail only if that is in words that cprscope knows."""
    words = f"shock {entry.detail.partition(' (')[0]}" if entry.kind is EntryKind.SHOCK else entry.detail
    understood = entry_from(entry.time_s, words)
    if entry.detail in (*PAUSE_REASONS, *RHYTHMS):
        detail = entry.detail
    elif understood.kind is entry.kind:
        detail = understood.detail
    else:
        detail = next((name for name in DRUGS if entry.detail.lower().startswith(name)), "")
    return entry._replace(detail=detail, by="", original=entry.original and _plain(entry.original))
