"""Each learner's attempts at drills. The sessions are the record; this index of them says whose they are."""

import math
import os
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from app.records.database import Records
from app.records.learners import learner_for, tidy
from app.review.assessor import FACT, Entries
from app.review.history import DAMAGE, is_a_persons_drill, with_result
from app.review.standing import standing_of
from devices.errors import InputError
from devices.home import home
from devices.progress import Progress, ignore_progress
from devices.sessions.library import Entry, entry_of, sessions_elsewhere
from devices.sessions.schema import SUFFIX

COMMIT_EVERY = 200  # sessions, so that a long first reading that is cancelled goes on where it stopped
COLUMNS = "file, learner, typed_name, drill, started, outcome, score, is_exam, is_overruled, unassessed"


class Attempt(NamedTuple):
    """One drill by one person."""

    file: bytes  # its name in the library, or its whole path if it lies elsewhere
    learner: int | None
    typed_name: str
    drill: str  # its title
    started: str
    outcome: str | None
    score: float | None  # to show
    is_exam: bool
    is_overruled: bool
    unassessed: int  # items of its checklist

    @property
    def path(self) -> Path:
        return path_of(self.file)

    @property
    def day(self) -> str:
        return self.started[:10]


def path_of(file: bytes) -> Path:
    return home() / "sessions" / os.fsdecode(file)


def attempts_of(records: Records, learner: int | None) -> list[Attempt]:
    """A learner's attempts, or with None those that are nobody's, the newest first."""
    rows = records.execute(f"SELECT {COLUMNS} FROM attempts WHERE learner IS ? ORDER BY started DESC", (learner,))
    return list(map(Attempt._make, rows))


def all_attempts(records: Records) -> list[Attempt]:
    return list(map(Attempt._make, records.execute(f"SELECT {COLUMNS} FROM attempts ORDER BY started")))


def tallies(records: Records) -> dict[int | None, tuple[int, str]]:
    """For each learner, how many attempts they have made, and the day of the latest."""
    rows = records.execute("SELECT learner, count(*), max(started) FROM attempts GROUP BY learner")
    return {learner: (count, started[:10]) for learner, count, started in rows}


def give_to(records: Records, attempt: Attempt, learner: int) -> None:
    records.execute("UPDATE attempts SET learner = ? WHERE file = ?", (learner, attempt.file))


def entry_for(attempt: Attempt) -> Entry:
    """An attempt's session, with its result. Raises InputError if that is damaged or away."""
    entry = entry_of(attempt.path)
    if not entry.facts:
        raise InputError(attempt.path, entry.notes)
    return with_result(entry)


def catch_up(records: Records, progress: Progress = ignore_progress) -> list[InputError]:
    """Brings the index up to date with the sessions, and returns an error for each that is damaged.

    Only new and changed sessions are read. One that has left the library is dropped; one on a drive that is away stays.
    """
    stamps = _stamps()
    known = dict(records.execute("SELECT file, stamp FROM attempts UNION ALL SELECT file, stamp FROM other_sessions"))
    gone = [(file,) for file in known.keys() - stamps.keys() if _is_deleted(file)]
    changed = sorted(file for file, stamp in stamps.items() if known.get(file) != stamp)
    errors = []
    for number, file in enumerate(changed):
        if number % COMMIT_EVERY == 0:
            records.commit()
        progress(number / len(changed))
        try:
            _read(records, file)
        except InputError as error:
            errors.append(error)
    for table in ("attempts", "other_sessions"):
        records.executemany(f"DELETE FROM {table} WHERE file = ?", gone)
    return errors


def _stamps() -> dict[bytes, str]:
    """Each session that is at hand, with what shows that it has changed."""
    library = home() / "sessions"
    stamps = {}
    if library.is_dir():
        with os.scandir(library) as found:
            own = (
                one for one in found if one.name.endswith(SUFFIX) and not one.name.startswith("._") and one.is_file()
            )
            stamps = {os.fsencode(one.name): _stamp(one.stat()) for one in own}
    return stamps | {os.fsencode(path): _stamp(path.stat()) for path in sessions_elsewhere() if path.is_file()}


def _stamp(status: os.stat_result) -> str:
    return f"{status.st_size} {status.st_mtime_ns}"


def _is_deleted(file: bytes) -> bool:
    """Whether a missing session's folder is still there, so that it was deleted and is not just away."""
    return path_of(file).parent.is_dir()


def _read(records: Records, file: bytes) -> None:
    path = path_of(file)
    stamp = _stamp(path.stat())
    entry = entry_of(path)
    if not entry.facts:
        raise InputError(path, entry.notes or "the session is damaged: it says nothing of itself")
    if not is_a_persons_drill(entry):
        records.execute("DELETE FROM attempts WHERE file = ?", (file,))
        records.execute("INSERT OR REPLACE INTO other_sessions VALUES (?, ?)", (file, stamp))
        return
    try:
        _index(records, file, stamp, with_result(entry))
    except DAMAGE as error:
        raise InputError(path, f"the session is damaged ({type(error).__name__}: {error})") from error


def _index(records: Records, file: bytes, stamp: str, entry: Entry) -> None:
    facts = entry.facts
    typed_name = tidy(str(facts.get("trainee") or ""))
    started = datetime.fromisoformat(facts["started"]).isoformat()
    outcome, points, is_overruled = standing_of(facts)
    unassessed = len(set(facts.get("checklist", ())) - set(Entries.from_facts(facts).standing))
    # A session that was read before, perhaps under another file name, stays with the learner whom it was given to.
    same = "SELECT learner FROM attempts WHERE started = ? AND typed_name = ? AND learner IS NOT NULL"
    earlier = records.execute(same, (started, typed_name)).fetchone()
    row = (
        *(file, stamp, earlier[0] if earlier else learner_for(records, typed_name), typed_name),
        *(tidy(str(facts["drill"])), started, outcome, None if math.isnan(points) else points),
        *(bool(facts.get("exam")), is_overruled, unassessed, len(facts.get(FACT, ()))),
    )
    records.execute("DELETE FROM other_sessions WHERE file = ?", (file,))
    records.execute(f"INSERT OR REPLACE INTO attempts VALUES ({', '.join('?' * len(row))})", row)
