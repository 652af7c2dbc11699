"""The one way to write a file: it takes the old one's place only once it is whole, and on the disk."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from devices.errors import InputError


@contextmanager
def unfinished_folder(parent: Path) -> Iterator[Path]:
    """A folder for files that are moved out once they are whole. It is removed with whatever is left in it.

    It has its parent's rights. A `TemporaryDirectory` is its owner's only, and on Windows its files stay so when moved.
    """
    folder = parent / f".unfinished-{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def drafts_for(folder: Path, subject: Path) -> Iterator[Path]:
    """A folder to write files in. If the block ends well, they all move into `folder`, which is made if need be.

    Raises InputError about `subject` if anything cannot be written. The old files are then as they were.
    """
    is_new = not os.path.isdir(folder)  # noqa: PTH112 - unlike Path's, it does not raise in a forbidden folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with unfinished_folder(folder) as scratch:
            yield scratch
            moves = {draft: folder / draft.name for draft in scratch.iterdir()}
            for draft, target in moves.items():
                _make_ready(draft, target)
            for draft, target in moves.items():
                draft.replace(target)
    except OSError as error:
        raise InputError(subject, f"it cannot be written: {error.strerror or error}") from error
    finally:
        if is_new:
            with suppress(OSError):  # it goes only if it has stayed empty
                folder.rmdir()


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """Where to write the one file that is to become `path`. A link stays a link. Raises InputError."""
    target = Path(os.path.realpath(path))
    with drafts_for(target.parent, path) as scratch:
        yield scratch / target.name


def write_whole(path: Path, content: bytes) -> None:
    with draft_of(path) as draft:
        draft.write_bytes(content)


def _make_ready(draft: Path, target: Path) -> None:
    """Forces a draft onto the disk, since a full share may fail only then, and gives it the old file's rights."""
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    if target.is_file():
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, f"{target.name} is read-only")
        with suppress(OSError):  # a stick has no rights to set
            shutil.copymode(target, draft)
