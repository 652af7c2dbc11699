"""What the buttons of the list of drills do, but for running one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QWidget

from app.control.controller import Controller
from app.control.editing import files, unfinished
from app.control.editing.draft import DrillDraft
from app.drills.drill_file import all_drills
from app.ui.drills.chooser import DrillChooser
from app.ui.editor.commands import bring_in, edit, put_editor_away
from app.ui.editor.dialog import DRILL_FILES
from app.ui.kit.dialogs import confirm, on_accept, show_problem
from devices.errors import InputError


def make_chooser(window: QWidget, controller: Controller, path: Path | None, is_for_writing: bool) -> DrillChooser:
    """The list as the folders are now, with the line of this file selected."""
    dialog = DrillChooser(window, (), controller.settings.exam and not is_for_writing)

    def open_editor(make: Callable[[Path], DrillDraft]) -> None:
        if line := dialog.line:
            dialog.reject()
            edit(window, controller, partial(unfinished.read_draft if line.draft else make, line.path))

    dialog.edit_button.clicked.connect(lambda: open_editor(unfinished.resumed))
    dialog.copy_button.clicked.connect(lambda: open_editor(files.copied))
    dialog.delete_button.clicked.connect(lambda: _delete(window, dialog))
    dialog.bring_button.clicked.connect(lambda: _ask_for_file(dialog))
    dialog.file_dropped.connect(lambda dropped: bring_in(dialog, dropped, partial(_read_folders, dialog)))
    if is_for_writing:
        dialog.copy_button.setDefault(True)
    _read_folders(dialog, path)
    return dialog


def _read_folders(dialog: DrillChooser, path: Path | None = None) -> None:
    drills, errors = all_drills()
    drafts, damaged = unfinished.kept_drafts()
    dialog.present(drills, drafts, [*errors, *damaged], path)


def _ask_for_file(dialog: DrillChooser) -> None:
    asking = QFileDialog(dialog, "Bring in a drill", "", f"{DRILL_FILES};;All files (*)")
    asking.setFileMode(QFileDialog.FileMode.ExistingFile)
    on_accept(asking, lambda: bring_in(dialog, Path(asking.selectedFiles()[0]), partial(_read_folders, dialog)))


def _delete(window: QWidget, dialog: DrillChooser) -> None:
    def delete(path: Path) -> None:
        put_editor_away(window)  # or one that waits behind a try would keep its draft again
        try:
            files.delete(path)
        except InputError as error:
            show_problem(dialog, "It was not deleted", str(error))
        _read_folders(dialog)

    if (line := dialog.line) and line.is_own:
        question = "Delete these unsaved changes?" if line.draft else "Delete this drill?"
        text = f"{line.title}\n\nThis cannot be undone. Past results stay."
        confirm(dialog, question, text, "Delete", partial(delete, line.path))
