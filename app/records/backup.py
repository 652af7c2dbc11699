"""One file that holds all of a centre's records, and restoring it on top of whatever a laptop has."""

import json
import os
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from datetime import datetime
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from app.records import courses
from app.records.attempts import Attempt, all_attempts, catch_up, path_of
from app.records.database import FILE_NAME, Records, open_records
from app.records.learners import (
    Alias,
    Learner,
    add_learner,
    aliases_of,
    all_learners,
    folded,
    known_as,
    merge_learners,
    rename_learner,
)
from app.review.assessor import FACT
from devices.drafts import draft_of, unfinished_folder
from devices.errors import InputError
from devices.files.archives import DAMAGE
from devices.home import home
from devices.progress import Progress, ignore_progress
from devices.sessions.library import store_fact
from devices.sessions.reader import SessionRecording
from devices.sessions.schema import SUFFIX
from devices.stored_json import parse_stored

FORMAT_VERSION = 1
MANIFEST = "cprscope-backup.json"
FOLDERS = ("drills", "algorithms", "classes")  # whose files go along
LARGEST_MANIFEST_BYTES = 1000


class Restored(NamedTuple):
    """How much a backup added."""

    learners: int
    sessions: int


def write_backup(path: Path, progress: Progress = ignore_progress) -> list[InputError]:
    """Writes a backup, and returns an error for each session that is not in it. Raises InputError if it cannot.

    An older file of that name is replaced only once the new one is whole.
    """
    with open_records() as records:
        errors = catch_up(records)
        records.commit()
        with draft_of(path) as draft, unfinished_folder(draft.parent) as scratch:
            with closing(sqlite3.connect(scratch / FILE_NAME)) as copy:
                records.backup(copy)
            errors += _pack(scratch, all_attempts(records), progress)
            (scratch / "backup").replace(draft)
    return errors


def restore_backup(path: Path, progress: Progress = ignore_progress) -> Restored:
    """Adds all that a backup has and this laptop lacks. Nothing here is lost. Raises InputError if it is damaged."""
    try:
        with zipfile.ZipFile(path) as archive, TemporaryDirectory(prefix="cprscope-") as scratch:
            _check(path, archive)
            theirs = Path(archive.extract(FILE_NAME, scratch))
            with open_records(theirs) as backup, open_records() as records:
                catch_up(records)
                return _merge(records, backup, archive, progress)
    except (*DAMAGE, KeyError, TypeError, ValueError) as error:
        cause = (
            error.strerror if isinstance(error, OSError) and error.strerror else "it is no whole backup of cprscope's"
        )
        raise InputError(path, cause) from error


def _member(attempt: Attempt) -> str:
    """A session's name in a backup. Sessions elsewhere may share their file names, but hardly their moments."""
    return f"sessions/{attempt.started.replace(':', '.')} {zlib.crc32(attempt.file):08x}{SUFFIX}"


def _pack(scratch: Path, attempts: list[Attempt], progress: Progress) -> list[InputError]:
    missing = []
    with zipfile.ZipFile(scratch / "backup", "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST, json.dumps({"version": FORMAT_VERSION}))
        archive.write(scratch / FILE_NAME, FILE_NAME)
        for file in (file for folder in FOLDERS for file in (home() / folder).glob("*") if file.is_file()):
            archive.write(file, f"{file.parent.name}/{file.name}")
        for number, attempt in enumerate(attempts):
            progress(number / len(attempts))
            if attempt.path.is_file():
                archive.write(attempt.path, _member(attempt))
            else:
                missing.append(InputError(attempt.path, "it is on a drive that is away"))
    return missing


def _check(path: Path, archive: zipfile.ZipFile) -> None:
    with archive.open(MANIFEST) as manifest:
        if parse_stored(manifest.read(LARGEST_MANIFEST_BYTES))["version"] > FORMAT_VERSION:
            raise InputError(path, "a newer cprscope wrote this backup; update cprscope to restore it")
    home().mkdir(parents=True, exist_ok=True)
    if sum(member.file_size for member in archive.infolist()) > shutil.disk_usage(home()).free:
        raise InputError(path, "there is not enough room on this computer's disk to restore it")
    if archive.testzip():
        raise InputError(path, "the backup is damaged; nothing was restored")


def _merge(records: Records, backup: Records, archive: zipfile.ZipFile, progress: Progress) -> Restored:
    before = len(all_learners(records))
    own_ids: dict[int | None, int] = {one.id: _own_learner(records, backup, one) for one in all_learners(backup)}
    titled = {course.title.casefold(): course for course in courses.all_courses(records)}
    for course in courses.all_courses(backup):
        own = titled.get(course.title.casefold()) or courses.save_course(records, course._replace(id=None))
        courses.enrol(records, own, (own_ids[learner] for learner in courses.enrolled_in(backup, course)))
    _restore_files(archive)
    members = set(archive.namelist())
    attempts = [attempt for attempt in all_attempts(backup) if _member(attempt) in members]
    sessions = 0
    for number, attempt in enumerate(attempts):
        progress(number / len(attempts))
        sessions += _restore_session(records, backup, archive, attempt, own_ids.get(attempt.learner))
        records.commit()  # since its file stays, even if the rest is cancelled
    catch_up(records)
    return Restored(len(all_learners(records)) - before, sessions)


def _own_learner(records: Records, backup: Records, learner: Learner) -> int:
    """This laptop's learner for one of the backup's, with any merge or new name that the backup knows of.

    An identifier is not enough: two rosters may both number from 1. So the two must also share a name, old or new.
    """
    names = aliases_of(backup, Alias.NAME, learner.id)
    identifiers = aliases_of(backup, Alias.IDENTIFIER, learner.id)
    holders = {one for text in identifiers for one in known_as(records, Alias.IDENTIFIER, text)}
    same = sorted(one for one in holders if names & aliases_of(records, Alias.NAME, one.id))
    is_taken = len(same) < len(holders)
    own = same[0] if same else _namesake(records, backup, learner, is_taken)
    if own is None:
        own_id = add_learner(records, learner.name, "" if is_taken else learner.identifier)
        records.execute("UPDATE learners SET is_listed = ? WHERE id = ?", (learner.is_listed and not is_taken, own_id))
    else:
        own_id = own.id
        for other in same[1:]:
            merge_learners(records, own, other)
        is_new_name = folded(learner.name) not in aliases_of(records, Alias.NAME, own.id)
        is_new_identifier = learner.is_listed and not known_as(records, Alias.IDENTIFIER, learner.identifier)
        if is_new_name or is_new_identifier:
            name = learner.name if is_new_name else own.name
            rename_learner(records, own, name, learner.identifier if is_new_identifier else "")
    aliases = [(Alias.NAME, text) for text in names] + [
        (Alias.IDENTIFIER, text) for text in identifiers if not is_taken
    ]
    records.executemany("INSERT OR IGNORE INTO aliases VALUES (?, ?, ?)", [(*alias, own_id) for alias in aliases])
    return own_id


def _namesake(records: Records, backup: Records, learner: Learner, is_taken: bool) -> Learner | None:
    """The one learner here of the same name, unless a roster tells the two apart, or either side has two of it."""
    here = known_as(records, Alias.NAME, learner.name)
    if len(here) != 1 or len(known_as(backup, Alias.NAME, learner.name)) != 1:
        return None
    return None if here[0].is_listed and learner.is_listed and not is_taken else here[0]


def _restore_files(archive: zipfile.ZipFile) -> None:
    """Restores a centre's own drills, algorithms and tables. One that is here already is left as it is."""
    for member in archive.namelist():
        folder, _, name = member.partition("/")
        if folder in FOLDERS and _is_plain(name) and not (home() / folder / name).exists():
            _unpack(archive, member, home() / folder / name)


def _restore_session(
    records: Records, backup: Records, archive: zipfile.ZipFile, attempt: Attempt, learner: int | None
) -> bool:
    """Restores one session, and says whether it is new here. One that is not gets the backup's further entries."""
    same = "SELECT file FROM attempts WHERE started = ? AND typed_name = ?"
    here = records.execute(same, (attempt.started, attempt.typed_name)).fetchone()
    if here:
        if backup.execute("SELECT entries FROM attempts WHERE file = ?", (attempt.file,)).fetchone()[0]:
            _add_entries(archive, attempt, path_of(here[0]))
        return False
    name = os.fsdecode(attempt.file).replace("\\", "/").rpartition("/")[2].removesuffix(SUFFIX)
    stem = name if _is_plain(name) else "restored"
    paths = (home() / "sessions" / f"{stem}{f' ({n})' if n > 1 else ''}{SUFFIX}" for n in count(1))
    target = next(path for path in paths if not path.exists())
    _unpack(archive, _member(attempt), target)
    row = list(backup.execute("SELECT * FROM attempts WHERE file = ?", (attempt.file,)).fetchone())
    row[:3] = os.fsencode(target.name), "", learner  # with no stamp, it is read anew
    records.execute(f"INSERT OR REPLACE INTO attempts VALUES ({', '.join('?' * len(row))})", row)
    return True


def _add_entries(archive: zipfile.ZipFile, attempt: Attempt, own: Path) -> None:
    """Gives this laptop's copy of a session what assessors entered on the backup's, in the order of their times."""
    if not own.is_file():
        return
    with TemporaryDirectory(prefix="cprscope-") as scratch:
        theirs = SessionRecording(Path(archive.extract(_member(attempt), scratch))).facts.get(FACT, [])
    ours = SessionRecording(own).facts.get(FACT, [])
    if new := [entry for entry in theirs if entry not in ours]:
        store_fact(own, FACT, sorted([*ours, *new], key=lambda entry: datetime.fromisoformat(entry["at"])))


def _is_plain(name: str) -> bool:
    """Whether a name can only be that of a file in the folder where it is put, on any system."""
    return bool(name.strip(". ")) and not any(letter in '/\\:*?"<>|' or not letter.isprintable() for letter in name)


def _unpack(archive: zipfile.ZipFile, member: str, target: Path) -> None:
    with draft_of(target) as draft, archive.open(member) as source, draft.open("wb") as file:
        shutil.copyfileobj(source, file)
