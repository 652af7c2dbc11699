"""Courses of stations, and the grid of who has passed what."""

import calendar
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from app.records.attempts import COLUMNS, Attempt
from app.records.database import Records, open_records, records_path
from app.records.learners import Learner, all_learners, labels_of, tidy
from app.review.assessor import Outcome
from app.review.spreadsheets import write_spreadsheet
from devices.errors import InputError

USUAL_MONTHS = 12
DUE_WITHIN = timedelta(days=30)  # of the day on which a pass runs out


class TrainingCourse(NamedTuple):
    """Some drills that a learner must each pass. A station is known by its drill's title."""

    title: str
    stations: Sequence[str]
    valid_months: int = USUAL_MONTHS
    exams_only: bool = False
    id: int | None = None  # until it is saved


class CourseStatus(StrEnum):
    """Where a learner stands in a course. The values are those of the grid's CSV."""

    NOT_STARTED = "not started"
    STARTED = "in progress"
    PASSED = "passed"
    DUE = "refresher due"
    EXPIRED = "expired"


class GridRow(NamedTuple):
    """One learner in one course. For each station it has their latest pass, or else their latest attempt."""

    learner: Learner
    attempts: Sequence[Attempt | None]
    passes: Sequence[bool]
    status: CourseStatus
    valid_until: date | None  # from the oldest of the passes, once all are there

    @property
    def is_certifiable(self) -> bool:
        return self.status in (CourseStatus.PASSED, CourseStatus.DUE)


def all_courses(records: Records) -> list[TrainingCourse]:
    found = []
    for number, title, months, exams_only in records.execute("SELECT * FROM courses ORDER BY title").fetchall():
        stations = records.execute("SELECT drill FROM stations WHERE course = ? ORDER BY place", (number,))
        found.append(TrainingCourse(title, [drill for (drill,) in stations], months, bool(exams_only), number))
    return found


def save_course(records: Records, course: TrainingCourse) -> TrainingCourse:
    """Adds a course, or changes it. Raises InputError if it lacks a title or a station, or its title is in use."""
    title = tidy(course.title)
    if not (title and course.stations):
        raise InputError("The course", "it needs a title and at least one station")
    if any(other.title.casefold() == title.casefold() and other.id != course.id for other in all_courses(records)):
        raise InputError(title, "another course has this title")
    (number,) = records.execute(
        """INSERT INTO courses VALUES (?, ?, ?, ?) ON CONFLICT (id) DO UPDATE
        SET title = excluded.title, valid_months = excluded.valid_months, exams_only = excluded.exams_only
        RETURNING id""",
        (course.id, title, course.valid_months, course.exams_only),
    ).fetchone()
    stations = list(dict.fromkeys(map(tidy, course.stations)))
    records.execute("DELETE FROM stations WHERE course = ?", (number,))
    records.executemany(
        "INSERT INTO stations VALUES (?, ?, ?)", [(number, *station) for station in enumerate(stations)]
    )
    return course._replace(title=title, stations=stations, id=number)


def delete_course(records: Records, course: TrainingCourse) -> None:
    """Deletes a course. Its learners and their attempts stay."""
    records.execute("DELETE FROM courses WHERE id = ?", (course.id,))


def enrolled_in(records: Records, course: TrainingCourse) -> set[int]:
    return {learner for (learner,) in records.execute("SELECT learner FROM enrolments WHERE course = ?", (course.id,))}


def enrol(records: Records, course: TrainingCourse, learners: Iterable[int]) -> None:
    records.executemany("INSERT OR IGNORE INTO enrolments VALUES (?, ?)", [(course.id, one) for one in learners])


def withdraw(records: Records, course: TrainingCourse, learners: Iterable[int]) -> None:
    rows = [(course.id, one) for one in learners]
    records.executemany("DELETE FROM enrolments WHERE course = ? AND learner = ?", rows)


def grid_of(records: Records, course: TrainingCourse, today: date) -> list[GridRow]:
    rows = records.execute(
        f"""SELECT {COLUMNS} FROM attempts WHERE learner IN (SELECT learner FROM enrolments WHERE course = :course)
        AND drill IN (SELECT drill FROM stations WHERE course = :course) ORDER BY started""",
        {"course": course.id},
    )
    best: dict[tuple[int | None, str], Attempt] = {}
    for attempt in map(Attempt._make, rows):
        earlier = best.get((attempt.learner, attempt.drill))
        if earlier is None or _counts(attempt, course) or not _counts(earlier, course):
            best[attempt.learner, attempt.drill] = attempt
    enrolled = enrolled_in(records, course)
    return [
        _row(learner, [best.get((learner.id, drill)) for drill in course.stations], course, today)
        for learner in all_learners(records)
        if learner.id in enrolled
    ]


def station_text(attempt: Attempt | None, is_pass: bool) -> str:
    """A cell of the grid."""
    if attempt is None:
        return ""
    if not is_pass:
        return "Not an exam" if attempt.outcome == Outcome.PASSED else (attempt.outcome or "no result").capitalize()
    remarks = ["overruled"] * attempt.is_overruled + ["checklist open"] * bool(attempt.unassessed)
    return ", ".join([f"Passed {attempt.day}", *remarks])


def grid_table(course: TrainingCourse, grid: Sequence[GridRow]) -> Iterator[Sequence[str]]:
    """The grid as text, under its headings."""
    yield ("Learner", "Identifier", "Status", "Valid until", *course.stations)
    for learner, attempts, passes, status, valid_until in grid:
        until = valid_until.isoformat() if valid_until else ""
        yield (learner.name, learner.identifier, status.capitalize(), until, *map(station_text, attempts, passes))


def write_grid(path: Path, course: TrainingCourse, grid: Sequence[GridRow]) -> None:
    write_spreadsheet(path, grid_table(course, grid))


def _counts(attempt: Attempt, course: TrainingCourse) -> bool:
    return attempt.outcome == Outcome.PASSED and (bool(attempt.is_exam) or not course.exams_only)


def _row(learner: Learner, attempts: Sequence[Attempt | None], course: TrainingCourse, today: date) -> GridRow:
    passes = [attempt is not None and _counts(attempt, course) for attempt in attempts]
    if not all(passes):
        return GridRow(
            learner, attempts, passes, CourseStatus.STARTED if any(attempts) else CourseStatus.NOT_STARTED, None
        )
    oldest = min(date.fromisoformat(attempt.day) for attempt in attempts if attempt)
    until = _months_after(oldest, course.valid_months)
    if today > until:
        return GridRow(learner, attempts, passes, CourseStatus.EXPIRED, until)
    return GridRow(
        learner, attempts, passes, CourseStatus.DUE if today >= until - DUE_WITHIN else CourseStatus.PASSED, until
    )


def _months_after(day: date, months: int) -> date:
    years, month = divmod(day.month - 1 + months, 12)
    year = day.year + years
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def rosters() -> dict[str, list[str]]:
    """What each course's learners are called, by its title. There are none if the records cannot be read."""
    try:
        if not records_path().exists():
            return {}
        with open_records() as records:
            labels = labels_of(all_learners(records))
            return {
                course.title: sorted((labels[one] for one in enrolled_in(records, course)), key=str.casefold)
                for course in all_courses(records)
            }
    except (InputError, OSError):
        return {}
