"""Files that the disk would not take. They are kept in memory, and saved as soon as it does."""

import os
import shutil
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from weakref import WeakValueDictionary

from devices.drafts import write_whole
from devices.errors import InputError
from devices.problems import Problem, Trouble

RETRY_S = 2.0
SPARE_BYTES = 200_000  # with less room than this beyond a file's own size, the disk counts as full


@dataclass
class Unsaved:
    """A file that waits in memory. `content` may be called only under `lock_on(path)`."""

    path: Path
    content: Callable[[], bytes]
    cause: str
    is_new: bool = False  # so that another file of its name must not be replaced
    lacks_room: bool = False

    @property
    def problem(self) -> Problem:
        return Problem(Trouble.DISK_FULL) if self.lacks_room else Problem(Trouble.DISK_FAILED, cause=self.cause)


_waiting: dict[Path, Unsaved] = {}
_unwanted: set[Path] = set()
_locks: WeakValueDictionary[Path, threading.RLock] = WeakValueDictionary()
_guard = threading.Lock()


def lock_on(path: Path) -> threading.RLock:
    """Whoever holds this may change the file, or move it between the disk and memory."""
    with _guard:
        return _locks.setdefault(path, threading.RLock())


def held_as(path: Path) -> Unsaved | None:
    return _waiting.get(path)


def waiting() -> list[Unsaved]:
    """All that would be lost if the program ended now."""
    return [one for path, one in _waiting.copy().items() if path not in _unwanted]


def disk_problem() -> Problem | None:
    return next((one.problem for one in waiting()), None)


def hold(file: Unsaved) -> None:
    """Keeps a file in memory, and tries to save it every `RETRY_S`, in a thread of its own."""
    file.lacks_room = not _has_room(file.path)
    _waiting[file.path] = file
    threading.Thread(target=_keep_trying, args=(file,), name="unsaved", daemon=True).start()


def mark_unwanted(path: Path) -> None:
    """Says that this file is needed only until the program ends, so that nobody is asked to save it."""
    _unwanted.add(path)


def forget(path: Path) -> None:
    with lock_on(path):
        _waiting.pop(path, None)


def save_or_hold(path: Path, content: bytes) -> bool:
    """Writes a file that the user did not ask for by name, now or else later. Returns whether it is saved."""
    with lock_on(path):
        forget(path)
        try:
            write_whole(path, content)
        except InputError as error:
            hold(Unsaved(path, lambda: content, error.cause))
    return path not in _waiting


def try_to_save(file: Unsaved) -> None:
    with lock_on(file.path):
        if held_as(file.path) is not file:
            return
        content = file.content()
        file.lacks_room = not _has_room(file.path, len(content))
        if file.is_new and os.path.exists(file.path):  # noqa: PTH110 - unlike Path's, it never raises
            file.cause = "another file has taken its name"
        elif not file.lacks_room:  # or each try would fill the disk's last corner
            try:
                write_whole(file.path, content)
            except InputError as error:
                file.cause = error.cause
            else:
                forget(file.path)


def save_in(file: Unsaved, folder: Path) -> Path:
    """Saves a file in another folder, under a name that is free, and returns its path. Raises InputError."""
    with lock_on(file.path):
        if held_as(file.path) is not file:  # there has been room meanwhile
            return file.path
        path = free_path(folder / file.path.name)
        write_whole(path, file.content())
        forget(file.path)
    return path


def free_path(path: Path) -> Path:
    """This path, with a number in its name if a file has it, on the disk or in memory."""
    paths = (path.with_stem(f"{path.stem} ({number})") if number > 1 else path for number in count(1))
    return next(one for one in paths if not (os.path.exists(one) or one in _waiting))  # noqa: PTH110


def _keep_trying(file: Unsaved) -> None:
    while held_as(file.path) is file and file.path not in _unwanted:
        time.sleep(RETRY_S)
        try_to_save(file)


def _has_room(path: Path, size_bytes: int = 0) -> bool:
    """False only if the disk is known to be full."""
    for folder in path.absolute().parents:
        try:
            return shutil.disk_usage(folder).free > size_bytes + SPARE_BYTES
        except OSError:
            continue
    return True
