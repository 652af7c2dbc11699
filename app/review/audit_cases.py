"""The cases of an audit: finding them, getting their figures, and choosing among them."""

import traceback
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from app.log import write_log
from app.resuscitation.episodes import Stage
from app.review.case import Case
from app.review.debrief import debrief
from app.review.scope import Scope
from app.review.summaries import SUMMARIES, AuditOptions, CachedSummary, Summary, audit_summary
from app.review.workers import work_through
from devices.errors import InputError
from devices.files.finding import find_recordings, opens_as_one
from devices.files.stamp import stamp
from devices.progress import Cancelled, Progress, ignore_progress

REVIEWS = ("signed", "corrected", "none")  # the furthest on first
READING = 0.2  # of one case's progress
LOOKING = 0.05  # of the whole, for the cases whose figures are remembered


@dataclass(frozen=True)
class AuditCase:
    """A recording, with its figures or else its `problem`."""

    path: Path
    summary: Summary = field(default_factory=dict)
    problem: str = ""
    fingerprint: str = ""
    copy_of: Path | None = None
    twin: Path | None = None  # another recording with the same number or start, which may be of the same arrest

    def particular(self, name: str) -> str:
        return " ".join(str(self.summary.get("identity", {}).get(name) or "").split())

    @property
    def started(self) -> datetime | None:
        """By the clock on the wall there."""
        text = self.particular("started")
        return datetime.fromisoformat(text).replace(tzinfo=None) if text else None

    @property
    def review(self) -> str:
        return str(self.summary.get("review", "none"))

    @property
    def why_not_counted(self) -> str:
        """Empty for a case that counts in the totals."""
        if self.problem:
            return self.problem
        if self.copy_of:
            return f"it is a copy of {self.copy_of}"
        if self.summary["is_a_drill"]:
            return "it is a drill"
        has_an_arrest = any(mark["stage"] == Stage.ARREST for mark in self.summary["episodes"])
        return "" if has_an_arrest else "no arrest was found in it"


class Selection(NamedTuple):
    """Which cases an audit is about. Both days are included; a place or team is matched in any letter case."""

    since: date | None = None
    until: date | None = None
    place: str = ""
    team: str = ""

    def takes(self, case: AuditCase) -> bool | None:
        """None for a case that may belong, but lacks the date, place or team by which to tell."""
        answers: list[bool | None] = []
        if self.since or self.until:
            day = case.started and case.started.date()
            answers.append((self.since or date.min) <= day <= (self.until or date.max) if day else None)
        for wanted, own in ((self.place, case.particular("place")), (self.team, case.particular("team"))):
            if wanted:
                answers.append(" ".join(wanted.split()).casefold() == own.casefold() if own else None)
        return False if False in answers else None if None in answers else True


@dataclass(frozen=True)
class Audit:
    """All that was found. A bad file is `listed` whatever the selection, since it may be any case."""

    cases: Sequence[AuditCase] = ()
    passed_over: Sequence[Path] = ()
    selection: Selection = field(default_factory=Selection)

    @property
    def listed(self) -> list[AuditCase]:
        return [one for one in self.cases if one.problem or self.selection.takes(one)]

    @property
    def counted(self) -> list[AuditCase]:
        return [one for one in self.listed if not one.why_not_counted]

    @property
    def unplaced(self) -> list[AuditCase]:
        """The cases that are left out only because their date, place or team is not known."""
        return [one for one in self.cases if not one.why_not_counted and self.selection.takes(one) is None]


def gather_audit(
    inputs: Iterable[Path],
    options: AuditOptions,
    progress: Progress = ignore_progress,
    workers: int = 1,
    left_out: Iterable[Path] = (),
) -> Audit:
    """Reads every case in these files and folders. They come in the order of their dates, those with none last."""
    found = find_recordings(inputs, partial(_is_one_case, options), progress)
    unwanted = set(left_out)
    paths = [path for path in found.recordings if path not in unwanted]
    cases: dict[Path, AuditCase] = {}
    for number, path in enumerate(paths):
        cached = CachedSummary(path, options)
        if summary := cached.get():
            cases[path] = AuditCase(path, summary, fingerprint=cached.fingerprint)
        progress(LOOKING * number / len(paths))
    new = [path for path in paths if path not in cases]
    read = work_through(partial(_read, options), new, workers, lambda share: progress(LOOKING + (1 - LOOKING) * share))
    cases |= zip(new, read, strict=True)
    marked = _with_twins(_with_copies([cases[path] for path in paths]))
    return Audit(sorted(marked, key=lambda one: one.started or datetime.max), found.passed_over)


def _is_one_case(options: AuditOptions, folder: Path) -> bool:
    """The answer is remembered, since finding it means reading the tables."""
    with suppress(OSError):
        key = b"folder" + stamp(folder) + options.key
        if not (answer := SUMMARIES.get(key)):
            SUMMARIES.put(key, answer := b"one" if opens_as_one(folder, options.request) else b"several")
        return answer == b"one"
    return False


def _read(options: AuditOptions, path: Path, progress: Progress) -> AuditCase:
    try:
        cached = CachedSummary(path, options)
        case = Case(path, replace(options.request, progress=lambda share: progress(READING * share)))
        scope = Scope(options.guideline)
        found = debrief(case, lambda share: progress(READING + (1 - READING) * share), options.methods, scope)
        cached.put(found)
        return AuditCase(path, audit_summary(found), fingerprint=cached.fingerprint)
    except InputError as error:
        is_of_another_file = error.args[0] not in (str(path), "")  # such as its review
        return AuditCase(path, problem=str(error) if is_of_another_file else error.cause)
    except Cancelled:
        raise
    except Exception as error:  # one odd case must not cost the audit of all the others
        write_log(f"A case of an audit could not be analysed\n{traceback.format_exc()}")
        return AuditCase(path, problem=f"cprscope met a fault in it ({type(error).__name__}), which is in its log")


def _with_copies(cases: Sequence[AuditCase]) -> list[AuditCase]:
    """Of identical recordings, the one that counts is that whose review is furthest on, or else the first."""
    originals: dict[str, Path] = {}
    for case in sorted(cases, key=lambda one: REVIEWS.index(one.review)):
        if case.summary and case.fingerprint:
            originals.setdefault(case.fingerprint, case.path)
    others = (originals.get(case.fingerprint, case.path) for case in cases)
    return [case if one == case.path else replace(case, copy_of=one) for case, one in zip(cases, others, strict=True)]


def _with_twins(cases: Sequence[AuditCase]) -> list[AuditCase]:
    firsts: dict[tuple[str, str], Path] = {}
    marked = []
    for case in cases:
        names = () if case.why_not_counted else ("number", "started")
        same = (firsts.setdefault((name, text), case.path) for name in names if (text := case.particular(name)))
        marked.append(replace(case, twin=next((one for one in [*same] if one != case.path), None)))
    return marked
