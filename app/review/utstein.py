"""The measures of a real case that registries ask for. What is not known is None, and never counts as good."""

import math
from collections.abc import Sequence
from typing import Any

from app.resuscitation.episodes import Stage
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.shocks import ShockReview
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.review.case_log import is_persons, rhythm_runs
from app.review.entries import EntryKind, LogEntry, Origin
from app.review.heartbeats import rounded
from app.review.identity import CaseOutcome, Identity
from app.review.waits import ShockWait

FIRST_RHYTHM_WITHIN_S = 120.0  # of the onset
READ_LATE_S = 5.0  # the rhythm before an arrest is still read for this long
LASTING_ROSC_S = 1200.0


def utstein_record(
    course: Retrospect,
    stretches: Sequence[Stretch],
    entries: Sequence[LogEntry],
    shocks: Sequence[ShockReview],
    waits: Sequence[ShockWait],
) -> dict[str, Any]:
    """These measures by their keys in `summary.json`. `waits` is empty unless the shocks are known."""
    onset_s = course.arrests[0].start_s if course.arrests else math.nan
    adrenaline = (one for one in entries if one.kind is EntryKind.DRUG and one.detail.lower().startswith("adrenaline"))
    airways = (one for one in entries if one.kind is EntryKind.AIRWAY)
    figures = {
        "vf_to_shock_s": next((wait.span.length_s for wait in waits if wait.was_shocked), math.nan),
        "onset_to_adrenaline_s": _first_after_s(onset_s, [one.time_s for one in adrenaline]),
        "onset_to_airway_s": _first_after_s(onset_s, [one.time_s for one in airways]),
        "longest_pause_before_shock_s": _longest([one.pause_before_s for one in shocks]),
        "longest_pause_after_shock_s": _longest([one.pause_after_s for one in shocks]),
    }
    rhythm, source = first_rhythm(course, stretches, entries)
    return rounded(figures) | {"first_rhythm": rhythm, "first_rhythm_source": source}


def first_rhythm(
    course: Retrospect, stretches: Sequence[Stretch], entries: Sequence[LogEntry]
) -> tuple[str | None, Origin | None]:
    """The first rhythm of the first arrest, unless none was named soon, and before any shock."""
    if not course.arrests:
        return None, None
    onset_s, stop_s = course.arrests[0]
    shocks_s = (time_s for time_s in course.seen.shocks_s if time_s > onset_s)
    early = Span(onset_s, min(stop_s, onset_s + FIRST_RHYTHM_WITHIN_S, *shocks_s))
    said = [one for one in entries if one.kind is EntryKind.RHYTHM and is_persons(one) and one.span.shared_s(early)]
    read = [
        (name, span)
        for name, span in rhythm_runs(stretches)
        if span.shared_s(early) >= min(READ_LATE_S, early.length_s / 2)
    ]
    if said and not (read and read[0][1].stop_s <= said[0].time_s):
        name, source = said[0].detail, Origin.ENTERED
    elif read:
        name, source = read[0][0], Origin.PROPOSED
    else:
        return None, None
    return "pea" if name == "organised" else name, source


def lasting_rosc(course: Retrospect, identity: Identity, had_rosc: bool | None) -> bool | None:
    """Whether circulation returned for 20 minutes: by the reviewer's word, or else as far as the recording shows."""
    if identity.outcome:
        return identity.outcome is not CaseOutcome.NO_LASTING_ROSC
    now_s = course.seen.now_s
    spans = [one.span for one in course.episodes if one.stage is Stage.ROSC]
    if any(min(span.stop_s, now_s) - span.start_s >= LASTING_ROSC_S for span in spans):
        return True
    _, stage, why = course.episodes[-1]
    return False if had_rosc is False or (stage is Stage.END and not why) else None


def _first_after_s(onset_s: float, times_s: Sequence[float]) -> float:
    """The wait for the first of these times. If one came before the onset that was seen, the wait is not known."""
    return times_s[0] - onset_s if times_s and times_s[0] >= onset_s else math.nan


def _longest(lengths_s: Sequence[float]) -> float:
    return max(filter(math.isfinite, lengths_s), default=math.nan)
