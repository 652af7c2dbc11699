"""Before the program ends, finds a place for whatever the disk has not taken."""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox

from devices.errors import InputError
from devices.sessions.library import remember_session
from devices.sessions.schema import SUFFIX
from devices.unsaved import forget, save_in, try_to_save, waiting

FOLDER_NAME = "cprscope unsaved"


def rescue(may_ask: bool) -> bool:
    """Saves all that waits in memory: where it belongs, or else in another folder. Returns whether all is saved.

    The user chooses that folder, or gives the files up. If nobody can be asked, it is the working folder or the
    temporary one, and that is printed.
    """
    failure = ""
    while not _saves_in_place():
        if not may_ask:
            return _save_unasked()
        answer = _ask(failure)
        if answer is QMessageBox.ButtonRole.DestructiveRole:
            for file in waiting():
                forget(file.path)
            return False
        if answer is QMessageBox.ButtonRole.AcceptRole and (
            folder := QFileDialog.getExistingDirectory(None, "Save in")
        ):
            failure = _save_all_in(Path(folder))
    return True


def _saves_in_place() -> bool:
    for file in waiting():
        try_to_save(file)
    return not waiting()


def _ask(failure: str) -> QMessageBox.ButtonRole:
    files = waiting()
    lines = [
        f"{len(files)} files are not saved yet." if len(files) != 1 else "One file is not saved yet.",
        *(
            f"They belong in {one.path.parent}: {'the disk is full' if one.lacks_room else one.cause}."
            for one in files[:1]
        ),
        failure,
        "Free some space and try again, or save them in another place, such as a USB stick.",
    ]
    box = QMessageBox(QMessageBox.Icon.Warning, "cprscope", "\n\n".join(filter(None, lines)))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(box.addButton("Save in another place…", QMessageBox.ButtonRole.AcceptRole))
    box.addButton("Try again", QMessageBox.ButtonRole.RejectRole)
    box.addButton("Close, and lose them", QMessageBox.ButtonRole.DestructiveRole)
    box.exec()
    return box.buttonRole(box.clickedButton())


def _save_all_in(folder: Path) -> str:
    """Returns why that failed, or nothing."""
    try:
        for file in waiting():
            path = save_in(file, folder)
            print(f"Saved {path}", flush=True)
            if path.suffix == SUFFIX:
                remember_session(path)
    except InputError as error:
        return str(error)
    return ""


def _save_unasked() -> bool:
    for folder in (Path.cwd, tempfile.gettempdir):
        with suppress(OSError):
            if not _save_all_in(Path(folder()) / FOLDER_NAME):
                return True
    for file in waiting():
        print(f"cprscope: {file.path}: it is lost, since no place would take it ({file.cause})", file=sys.stderr)
    return False
