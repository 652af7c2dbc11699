"""What the recording itself says of shocks, rhythms, CPR and pauses, as entries; and what entries say of them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.pauses import Pause, PauseKind
from app.resuscitation.proposal import Observations
from app.resuscitation.readings import is_shockable
from app.resuscitation.spans import Periods, Span
from app.resuscitation.timeline import Stretch
from app.resuscitation.unsensed import shown_in_spells
from app.review.entries import FOR_BREATHS, EntryKind, LogEntry, Origin, found
from app.review.written_log import entry_from
from devices.events import Event, EventKind
from dsp.rhythm.terms import Advice, Rhythm

SAME_SHOCK_S = 15.0  # two shocks are never so close, so two records of one are
SAME_SHOCK_ROUGHLY_S = 75.0
SAME_EPISODE_S = 180.0
SHORTEST_RHYTHM_S = 10.0  # that is listed; and the least for which an entered one holds
ONE_STRETCH_WITHIN_S = 10.0  # CPR with only shorter pauses is listed as one
READINGS = {
    "vf": (Rhythm.VF, Advice.SHOCK),
    "vt": (Rhythm.VT, Advice.SHOCK),
    "pea": (Rhythm.EMD, Advice.NO_SHOCK),
    "asystole": (Rhythm.ASYSTOLE, Advice.NO_SHOCK),
    "organised": (Rhythm.ORGANISED, Advice.NO_SHOCK),
}
UNREAD = (Rhythm.UNKNOWN, Advice.UNDECIDED)
REASONS = {PauseKind.BREATHS: FOR_BREATHS, PauseKind.SHOCK: "shock", PauseKind.CHECK: "rhythm check"}


def shock_entries(events: Iterable[Event], proposed_s: Iterable[float], logs_shocks: bool) -> list[LogEntry]:
    """The logged shocks; or else, where the file logs none, those that its ECG shows."""
    logged = [found(EntryKind.SHOCK, Origin.LOGGED, t, text) for t, kind, text in events if kind is EventKind.SHOCK]
    return logged if logged or logs_shocks else [found(EntryKind.SHOCK, Origin.PROPOSED, t) for t in proposed_s]


def marker_entries(markers: Iterable[Event]) -> list[LogEntry]:
    """The markers whose words are an event, such as "Shock 200 J"."""
    said = (entry_from(marker.time_s, marker.text) for marker in markers)
    return [found(one.kind, Origin.ENTERED, one.time_s, one.detail) for one in said if one.kind is not EntryKind.NOTE]


def without_doubles(entries: Sequence[LogEntry]) -> list[LogEntry]:
    """Each shock and dose once. The device's log outranks a reviewer, then a team's record, then a proposal."""
    kept = list(entries)
    shocks = [one for one in entries if one.kind is EntryKind.SHOCK and is_persons(one)]
    unpaired = [one for one in shocks if not one.is_teams]  # each stands for at most one row of a team's record
    for written in sorted((one for one in shocks if not one.original), key=lambda one: one.is_teams):
        within_s = SAME_SHOCK_ROUGHLY_S if written.is_rough else SAME_SHOCK_S
        near = [
            one
            for one in kept
            if one.kind is EntryKind.SHOCK and not one.is_removed and abs(one.time_s - written.time_s) <= within_s
            if one.source is not Origin.ENTERED or (written.is_teams and one in unpaired)
        ]
        if not (same := min(near, key=lambda one: abs(one.time_s - written.time_s), default=None)):
            continue
        if same.source is Origin.PROPOSED:  # which knows the second, where the team wrote down only the minute
            kept[kept.index(same)] = written._replace(time_s=same.time_s) if written.is_rough else written
        unpaired = [one for one in unpaired if one != same]
        kept.remove(written)
    return sorted(_with_each_drug_once(kept), key=lambda one: one.time_s)


def _with_each_drug_once(entries: Sequence[LogEntry]) -> Iterator[LogEntry]:
    """Leaves out a row of a team's record for each dose that the reviewer has entered too."""
    unpaired = [one for one in entries if one.kind is EntryKind.DRUG and not (one.is_teams or one.is_removed)]
    for entry in entries:
        within_s = SAME_SHOCK_ROUGHLY_S if entry.is_rough else SAME_SHOCK_S
        same = [
            one
            for one in (unpaired if entry.kind is EntryKind.DRUG and entry.is_teams else ())
            if one.detail.split()[:1] == entry.detail.split()[:1] and abs(one.time_s - entry.time_s) <= within_s
        ]
        if same:
            unpaired.remove(same[0])
        else:
            yield entry


def name_of(stretch: Stretch) -> str | None:
    """A reading as the log names it; None if no rhythm was named."""
    if stretch.rhythm is Rhythm.VT and not is_shockable(stretch):
        return "organised"
    return next((name for name, (rhythm, _) in READINGS.items() if rhythm is stretch.rhythm), None)


def rhythm_runs(stretches: Iterable[Stretch]) -> Iterator[tuple[str, Span]]:
    """Each run of one named rhythm. It goes on through a brief other reading, and where none was named."""
    runs = ((name, list(run)) for name, run in groupby(filter(name_of, stretches), name_of))
    lasting = (
        (name, Span(run[0].start_s, run[-1].stop_s))
        for name, run in runs
        if name and sum(one.span.length_s for one in run) >= SHORTEST_RHYTHM_S / 2
    )
    for name, same in groupby(lasting, lambda one: one[0]):
        spans = [span for _, span in same]
        yield name, Span(spans[0].start_s, spans[-1].stop_s)


def rhythm_entries(stretches: Iterable[Stretch]) -> list[LogEntry]:
    runs = [(name, span) for name, span in rhythm_runs(stretches) if span.length_s >= SHORTEST_RHYTHM_S]
    return [found(EntryKind.RHYTHM, Origin.PROPOSED, span.start_s, name, span.stop_s) for name, span in runs]


def with_their_ends(entries: Sequence[LogEntry], stretches: Sequence[Stretch]) -> list[LogEntry]:
    """Gives each rhythm that has no end one: the next shock or entered rhythm, or where the reading changes."""
    ends = (EntryKind.SHOCK, EntryKind.EPISODE)
    breaks = [one for one in entries if one.kind in ends or (one.kind is EntryKind.RHYTHM and one.stop_s is None)]

    def end_s(time_s: float) -> float:
        changes_s = (span.start_s for _, span in rhythm_runs(stretches) if span.start_s >= time_s + SHORTEST_RHYTHM_S)
        read_until_s = next(changes_s, stretches[-1].stop_s if stretches else time_s + SHORTEST_RHYTHM_S)
        return min([read_until_s, *(one.time_s for one in breaks if one.time_s > time_s and not one.is_removed)])

    is_open = [one.kind is EntryKind.RHYTHM and one.stop_s is None for one in entries]
    return [one._replace(stop_s=end_s(one.time_s)) if own else one for one, own in zip(entries, is_open, strict=True)]


def with_rhythms(stretches: Sequence[Stretch], entries: Sequence[LogEntry]) -> tuple[Stretch, ...]:
    """The readings with a reviewer's rhythms in their place. Where one was removed, the rhythm is not known."""
    rhythms = [one for one in entries if one.kind is EntryKind.RHYTHM]
    changes = [(one.original.span, UNREAD) for one in rhythms if one.original]
    changes += [(one.span, READINGS.get(one.detail, UNREAD)) for one in rhythms if is_persons(one)]
    for span, (rhythm, advice) in changes:
        before = [one._replace(stop_s=min(one.stop_s, span.start_s)) for one in stretches if one.start_s < span.start_s]
        after = [one._replace(start_s=max(one.start_s, span.stop_s)) for one in stretches if one.stop_s > span.stop_s]
        inside = [
            Stretch(max(one.start_s, span.start_s), min(one.stop_s, span.stop_s), rhythm, advice, one.compressing)
            for one in stretches
            if span.shared_s(one.span)
        ]
        stretches = [*before, *inside, *after]
    return tuple(stretches)


def is_persons(entry: LogEntry) -> bool:
    return entry.source is Origin.ENTERED and not entry.is_removed


def cpr_entries(seen: Observations, has_sensor: bool) -> list[LogEntry]:
    """The stretches of CPR. Without a sensor they come from the ECG, and are only proposed."""
    spans: list[Span] = []
    # The ECG shows far more CPR than it lets be counted, compression by compression.
    for span in sorted([*seen.sets, *shown_in_spells(seen.cpr_in_ecg or (), seen.stretches)]):
        if spans and span.start_s - spans[-1].stop_s <= ONE_STRETCH_WITHIN_S:
            spans[-1] = Span(spans[-1].start_s, max(spans[-1].stop_s, span.stop_s))
        else:
            spans.append(span)
    source = Origin.MEASURED if has_sensor else Origin.PROPOSED
    return [found(EntryKind.CPR, source, span.start_s, stop_s=span.stop_s) for span in spans]


def cpr_changes(entries: Sequence[LogEntry]) -> tuple[list[Span], list[Span]]:
    """The times at which a reviewer says that there was CPR, and those at which they say that there was none.

    Where a measured stretch is only made longer or shorter, the pauses within it stay as they were measured.
    """
    added: list[Span] = []
    removed: list[Span] = []
    for entry in (one for one in entries if one.kind is EntryKind.CPR):
        own = Periods().joined([entry.span] if is_persons(entry) else [])
        was = entry.original
        if was:
            removed += own.outside(Span(was.span.start_s - 0.01, was.span.stop_s + 0.01))
        if is_persons(entry):
            added += Periods().joined([was.span] if was and was.source is Origin.MEASURED else []).outside(entry.span)
    return added, [span for span in removed if span.length_s > 0.011]


def pause_entries(pauses: Iterable[Pause]) -> list[LogEntry]:
    return [
        found(EntryKind.PAUSE, Origin.PROPOSED, span.start_s, REASONS.get(kind, ""), span.stop_s)
        for span, kind in pauses
    ]


def pause_kinds(entries: Iterable[LogEntry]) -> dict[float, PauseKind]:
    """The kinds of the pauses whose reasons a reviewer has given or removed, each by a time within it."""
    kinds = {reason: kind for kind, reason in REASONS.items()}
    return {
        sum(one.span) / 2: PauseKind.BRIEF if one.is_removed else kinds.get(one.detail.lower(), PauseKind.BRIEF)
        for one in entries
        if one.kind is EntryKind.PAUSE and (one.is_removed or is_persons(one))
    }


def with_episodes(marks: Sequence[Mark], entries: Iterable[LogEntry], sets: Sequence[Span]) -> list[Mark]:
    """The marks with a team's ROSC, arrest and end in the place of those that were proposed near them."""
    kept = list(marks)
    for entry in (one for one in entries if one.kind is EntryKind.EPISODE and not one.is_removed):
        if entry.detail not in list(Stage):
            continue
        new = Mark(entry.time_s, Stage(entry.detail))
        near = [one for one in kept if one.stage is new.stage and abs(one.time_s - new.time_s) <= SAME_EPISODE_S]
        if any(one in marks and not one.why for one in near):  # the reviewer has set it already
            continue
        proposed = min((one for one in near if one.why), key=lambda one: abs(one.time_s - new.time_s), default=None)
        kept = _around(new, [one for one in kept if one is not proposed], sets)
    return kept


def _around(new: Mark, marks: list[Mark], sets: Sequence[Span]) -> list[Mark]:
    """The marks with this one among them, and the proposed ones after it made to agree with it."""
    before = [one for one in marks if one.time_s < new.time_s]
    after = [one for one in marks if one.time_s >= new.time_s]
    if new.stage is Stage.END:
        before = before[:-1] if before and before[-1].stage is Stage.END and before[-1].why else before
        return [*before, new, *(one for one in after if not one.why)]
    if new.stage is Stage.ROSC:
        before = before[:-1] if before and before[-1].stage is Stage.END and before[-1].why else before
        resumed_s = next((span.start_s for span in sets if span.start_s > new.time_s), None)
        if resumed_s is not None and not (after and after[0].stage is Stage.ARREST and after[0].time_s <= resumed_s):
            after = sorted([Mark(resumed_s, Stage.ARREST, "CPR began"), *after], key=lambda one: one.time_s)
        elif after and after[0].stage is Stage.END and after[0].why:
            after = after[1:]
    return [*before, new, *after]
