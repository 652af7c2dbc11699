"""Erasing a learner, with all that cprscope keeps of them."""

import csv
from collections.abc import Callable
from pathlib import Path
from sqlite3 import Connection

from app.records.attempts import Attempt, attempts_of, catch_up
from app.records.database import Records
from app.records.learners import Learner, meant_by, tidy
from app.review.spreadsheets import write_spreadsheet
from devices.errors import InputError
from devices.events import Action, EventKind
from devices.home import home
from devices.sessions.library import delete_session, forget_sessions, session_paths
from devices.sessions.schema import change, opened

ERASED = "(erased)"


def erase_learner(records: Records, learner: Learner) -> None:
    """Deletes a learner, their sessions, their rows in the tables of classes, and their name in others' teams.

    Backups are not changed. Raises InputError if a session cannot be deleted or changed. The learner then stays, so
    that it can be tried again.
    """
    catch_up(records)
    attempts = attempts_of(records, learner.id)
    for attempt in attempts:
        if not attempt.path.parent.is_dir():
            raise InputError(attempt.path, "this session is on a drive that is away; connect it, and try again")
    for path in set(session_paths()) - {attempt.path for attempt in attempts}:
        _unname(path, lambda name: meant_by(records, name) == [learner])
    for table in (home() / "classes").glob("*.csv"):
        _strike_out(table, attempts)
    for attempt in attempts:
        delete_session(attempt.path)
    forget_sessions([attempt.path for attempt in attempts])
    records.execute("DELETE FROM attempts WHERE learner = ?", (learner.id,))
    records.execute("DELETE FROM learners WHERE id = ?", (learner.id,))


def _unname(path: Path, is_theirs: Callable[[str], bool]) -> None:
    """Takes a name out of a session's roles, and out of the free space in its file."""
    try:
        with opened(path) as file:
            asked = (EventKind.DEED, f"{Action.ROLE} %")
            texts = {text for (text,) in file.execute("SELECT text FROM events WHERE kind = ? AND text LIKE ?", asked)}
    except InputError:
        return  # a damaged session, which the records name, must not keep anybody from being erased
    named = (str(text).split(" ", 2) for text in texts)
    changes = [(" ".join([*words[:2], ERASED]), " ".join(words)) for words in named if is_theirs("".join(words[2:]))]

    def replace(file: Connection) -> None:
        file.executemany("UPDATE events SET text = ? WHERE text = ?", changes)
        file.commit()
        file.execute("VACUUM")

    if changes:
        change(path, replace)


def _strike_out(table: Path, attempts: list[Attempt]) -> None:
    """Takes these attempts out of a class's table. Its PDF cannot be changed, and so is deleted."""
    theirs = {(attempt.typed_name.lstrip("'"), attempt.started[:16].replace("T", " ")) for attempt in attempts}
    with table.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = list(csv.reader(file))
    kept = [row for row in rows if len(row) < 2 or (tidy(row[0]).lstrip("'"), row[1]) not in theirs]
    if len(kept) < len(rows):
        write_spreadsheet(table, kept)
        table.with_suffix(".pdf").unlink(missing_ok=True)
