"""The file that holds a centre's records. docs/developers/records.md describes its format."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from devices.errors import InputError
from devices.home import home

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"CPRR", "big")
FILE_NAME = "records.sqlite"
BUSY_S = 5.0
TABLES = (
    """CREATE TABLE learners (
        id INTEGER PRIMARY KEY, identifier TEXT NOT NULL UNIQUE, name TEXT NOT NULL, is_listed INTEGER NOT NULL
    )""",
    """CREATE TABLE aliases (
        kind TEXT, folded TEXT, learner INTEGER REFERENCES learners ON DELETE CASCADE,
        PRIMARY KEY (kind, folded, learner)
    )""",
    """CREATE TABLE attempts (
        file BLOB PRIMARY KEY, stamp TEXT NOT NULL, learner INTEGER REFERENCES learners, typed_name TEXT NOT NULL,
        drill TEXT NOT NULL, started TEXT NOT NULL, outcome TEXT, score REAL, is_exam INTEGER NOT NULL,
        is_overruled INTEGER NOT NULL, unassessed INTEGER NOT NULL, entries INTEGER NOT NULL
    )""",
    "CREATE INDEX aliases_by_learner ON aliases (learner)",
    "CREATE INDEX attempts_by_learner ON attempts (learner, drill)",
    "CREATE INDEX attempts_by_start ON attempts (started)",
    "CREATE TABLE other_sessions (file BLOB PRIMARY KEY, stamp TEXT NOT NULL)",
    """CREATE TABLE courses (
        id INTEGER PRIMARY KEY, title TEXT NOT NULL UNIQUE, valid_months INTEGER NOT NULL, exams_only INTEGER NOT NULL
    )""",
    """CREATE TABLE stations (
        course INTEGER REFERENCES courses ON DELETE CASCADE, place INTEGER, drill TEXT NOT NULL,
        PRIMARY KEY (course, place)
    )""",
    """CREATE TABLE enrolments (
        course INTEGER REFERENCES courses ON DELETE CASCADE, learner INTEGER REFERENCES learners ON DELETE CASCADE,
        PRIMARY KEY (course, learner)
    )""",
)

Records = sqlite3.Connection


def records_path() -> Path:
    return home() / FILE_NAME


@contextmanager
def open_records(path: Path | None = None) -> Iterator[Records]:
    """One transaction on the records, which are made if there are none. Any trouble with them raises InputError."""
    path = path or records_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=BUSY_S)) as records, records:
            records.execute("PRAGMA foreign_keys = ON")
            records.execute("PRAGMA secure_delete = ON")  # so that an erased name is gone from the file too
            _prepare(records, path)
            yield records
    except sqlite3.OperationalError as error:
        raise InputError(path, f"the records cannot be used: {error}") from error
    except sqlite3.Error as error:
        raise InputError(
            path, f"the records are damaged ({error}); move this file away, and restore a backup"
        ) from error
    except OSError as error:
        raise InputError(error.filename or path, f"it cannot be used: {error.strerror}") from error


def _prepare(records: Records, path: Path) -> None:
    if not _version(records):
        records.execute("BEGIN IMMEDIATE")  # a second window may be making them too
        if not records.execute("SELECT 1 FROM sqlite_master").fetchone():
            for statement in (*TABLES, f"PRAGMA application_id = {APPLICATION_ID}"):
                records.execute(statement)
            records.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        records.commit()
    if records.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError(path, "this file does not hold cprscope's records")
    if _version(records) > FORMAT_VERSION:
        raise InputError(path, "a newer cprscope wrote these records; update cprscope to open them")


def _version(records: Records) -> int:
    return int(records.execute("PRAGMA user_version").fetchone()[0])
