"""Erasing a learner, with all that cprscope keeps of them."""

import csv
from pathlib import Path

from app.records.attempts import Attempt, attempts_of, catch_up
from app.records.database import Records
from app.records.learners import Learner, tidy
from app.review.spreadsheets import write_spreadsheet
from devices.errors import InputError
from devices.home import home
from devices.sessions.library import delete_session, forget_sessions


def erase_learner(records: Records, learner: Learner) -> None:
    """Deletes a learner, their sessions, and their rows in the tables of classes. Backups are not changed.

    Raises InputError if a session cannot be deleted. The learner then stays, so that it can be tried again.
    """
    catch_up(records)
    attempts = attempts_of(records, learner.id)
    for attempt in attempts:
        if not attempt.path.parent.is_dir():
            raise InputError(attempt.path, "this session is on a drive that is away; connect it, and try again")
    for table in (home() / "classes").glob("*.csv"):
        _strike_out(table, attempts)
    for attempt in attempts:
        delete_session(attempt.path)
    forget_sessions([attempt.path for attempt in attempts])
    records.execute("DELETE FROM attempts WHERE learner = ?", (learner.id,))
    records.execute("DELETE FROM learners WHERE id = ?", (learner.id,))


def _strike_out(table: Path, attempts: list[Attempt]) -> None:
    """Takes these attempts out of a class's table. Its PDF cannot be changed, and so is deleted."""
    theirs = {(attempt.typed_name.lstrip("'"), attempt.started[:16].replace("T", " ")) for attempt in attempts}
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = list(csv.reader(file))
    kept = [row for row in rows if len(row) < 2 or (tidy(row[0]).lstrip("'"), row[1]) not in theirs]
    if len(kept) < len(rows):
        write_spreadsheet(table, kept)
        table.with_suffix(".pdf").unlink(missing_ok=True)
