"""Puts a case's course together from its signals, its log and a reviewer's word, in that order of rank."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field

from app.resuscitation.course import Course
from app.resuscitation.episodes import Mark, limited
from app.resuscitation.guidelines import guideline_named
from app.resuscitation.proposal import BEATS_ALONE
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import ALWAYS, Periods, Span
from app.resuscitation.timeline import Stretch
from app.review import case_log, questions
from app.review.case import Case
from app.review.entries import EntryKind, LogEntry, Origin, corrected
from app.review.gatherer import Gatherer, fill
from app.review.scope import Scope, team_entries
from devices.events import Choice, Event, EventKind


@dataclass
class Reconstruction:
    """A case's course. Its `open_questions` count as pauses in it, and as ROSC in the course `if_rosc`."""

    course: Retrospect
    stretches: tuple[Stretch, ...]
    log: list[LogEntry] = field(default_factory=list)  # with the entries that were removed
    open_questions: list[Span] = field(default_factory=list)
    if_rosc: Retrospect | None = None


def reconstruct(case: Case, gathered: Gatherer, has_sensor: bool, scope: Scope) -> Reconstruction:
    """A drill's own log decides its score, and so stands as it is."""
    read = case.stretches if case.surveyed else gathered.timeline.until(case.duration_s)
    events = sorted(case.recording.events, key=lambda event: event.time_s)
    course = _course(case, gathered, has_sensor, scope, read, events)
    if "drill" in case.facts:
        course.marks = case.marks
        return Reconstruction(_within(course, course.look_back().marks, scope, case), read)
    log = _log(case, gathered, scope, read, case_log.cpr_entries(course.look_back().seen, has_sensor))
    stretches = case_log.with_rhythms(read, log)
    added, removed = case_log.cpr_changes(log)
    shocks = [Event(one.time_s, EventKind.SHOCK, one.detail) for one in log if _stands(one, EntryKind.SHOCK)]
    events = sorted([*shocks, *(one for one in events if one.kind is not EventKind.SHOCK)], key=lambda one: one.time_s)
    course = _course(case, _without(gathered, added, removed), has_sensor, scope, stretches, events)
    course.entered_cpr = added
    course.marks = case.marks
    marks, open_questions = _marks(case, course.look_back(), log)
    log += corrected(case_log.pause_entries(_within(course, marks, scope, case).pauses), case.review, [EntryKind.PAUSE])
    course.pause_kinds = case_log.pause_kinds(log)
    found = Reconstruction(_within(course, marks, scope, case), stretches, _with_one_reason(log))
    found.open_questions = [span for span in open_questions if any(map(span.shared_s, found.course.arrests))]
    for span in found.open_questions:
        marks = questions.as_rosc(span, marks, BEATS_ALONE)
        found.if_rosc = _within(course, marks, scope, case)
    return found


def _stands(entry: LogEntry, kind: EntryKind) -> bool:
    return entry.kind is kind and not entry.is_removed


def _course(
    case: Case,
    gathered: Gatherer,
    has_sensor: bool,
    scope: Scope,
    stretches: Sequence[Stretch],
    events: Sequence[Event],
) -> Course:
    chosen = [event.text for event in events if event.kind is Choice.GUIDELINE]
    course = Course(guideline_named(scope.guideline or (chosen[-1] if chosen else "adult")), has_sensor, case.hands)
    fill(course, gathered, stretches, events)
    course.add_pressures(case.recording.pressures)
    course.add_etco2_trend(case.recording.etco2_trend)
    course.advance(case.duration_s)
    return course


def _within(course: Course, marks: Sequence[Mark], scope: Scope, case: Case) -> Retrospect:
    course.marks = marks
    if (scope.onset_s, scope.end_s) != (None, None):
        course.marks = limited(marks, scope.onset_s, scope.end_s and min(scope.end_s, case.duration_s))
    return course.look_back()


def _log(case: Case, gathered: Gatherer, scope: Scope, read: Sequence[Stretch], cpr: list[LogEntry]) -> list[LogEntry]:
    """All entries but the reasons for pauses, which follow from these."""
    recording = case.recording
    originals = [
        *case_log.shock_entries(recording.events, gathered.proposed_shocks_s, recording.logs_shocks),
        *case_log.marker_entries(case.markers),
        *case_log.rhythm_entries(read),
        *cpr,
    ]
    entries = corrected(originals, case.review, set(EntryKind) - {EntryKind.PAUSE})
    stored = {one[:3] for one in entries}
    entries += [one for one in team_entries(case, scope) if one[:3] not in stored]
    return case_log.with_their_ends(case_log.without_doubles(entries), read)


def _without(gathered: Gatherer, added: Sequence[Span], removed: Sequence[Span]) -> Gatherer:
    """What was gathered, less the compressions that were none, and less any doubt where a reviewer has spoken."""
    if not (added or removed):
        return gathered
    none = Periods().joined(removed)
    spoken = none.joined(added)
    less = copy.copy(gathered)
    less.compressions = [one for one in gathered.compressions if not none.holds_at(one.time_s)]
    less.sensor_gaps = [part for gap in gathered.sensor_gaps for part in spoken.outside(gap)]
    less.moving = Periods().joined(part for span in gathered.moving.inside(ALWAYS) for part in spoken.outside(span))
    less.cpr_in_ecg = Periods().joined(part for one in gathered.cpr_in_ecg.inside(ALWAYS) for part in none.outside(one))
    return less


def _marks(case: Case, course: Retrospect, log: Sequence[LogEntry]) -> tuple[list[Mark], list[Span]]:
    """The marks of the episodes, and the stretches of which nobody has said whether they were ROSC."""
    marks = case_log.with_episodes(course.marks, log, course.seen.sets)
    open_questions = []
    for span in questions.doubtful_stretches(course.seen):
        if questions.is_called_rosc(span, marks):
            continue
        marks = questions.as_a_pause(span, marks)
        if not questions.is_called_a_pause(span, case.review):
            open_questions.append(span)
    return marks, open_questions


def _with_one_reason(log: Sequence[LogEntry]) -> list[LogEntry]:
    """The log in time order, without the proposed reason of a pause for which a person has added one."""
    given_s = [sum(one.span) / 2 for one in log if one.kind is EntryKind.PAUSE and case_log.is_persons(one)]
    is_replaced = (
        one.kind is EntryKind.PAUSE and one.source is Origin.PROPOSED and any(map(one.span.holds, given_s))
        for one in log
    )
    return sorted((one for one, gone in zip(log, is_replaced, strict=True) if not gone), key=lambda one: one.time_s)
