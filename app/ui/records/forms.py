"""The small forms of the records' window. Each stays open until what it asks for has been saved."""

from collections.abc import Callable, Mapping
from datetime import date
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QDialog, QFileDialog, QFormLayout, QLineEdit, QWidget

from app.records.database import Records, open_records
from app.settings import Settings
from app.ui.kit.dialogs import (
    ask_for_text,
    ok_and_cancel,
    on_accept,
    plain_label,
    safe_file_name,
    save_as,
    show_problem,
)
from app.ui.kit.room import narrow_box
from devices.errors import InputError

Change = Callable[[Records], object]


class RecordsForm(QDialog):
    """Some fields, and the change to the records that accepting them makes."""

    def __init__(self, parent: QWidget, title: str, fields: Mapping[str, QWidget], ok: str, change: Change) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(520)
        self.fields = fields
        self.problem = plain_label("", urgent=True)
        self._change = change
        form = QFormLayout(self)
        for name, field in fields.items():
            form.addRow(name, field)
        form.addRow(self.problem)
        form.addRow(ok_and_cancel(self, ok))

    def accept(self) -> None:
        try:
            with open_records() as records:
                self._change(records)
        except InputError as error:
            self.problem.setText(str(error))
        else:
            super().accept()


def change_records(parent: QWidget, change: Change, then: Callable[[], object]) -> None:
    """Makes a change that needs no form. If it fails, none of it is made, and the user is told why."""
    try:
        with open_records() as records:
            change(records)
    except InputError as error:
        show_problem(parent, "That did not work", str(error))
    then()


def learner_box(labels: Mapping[int, str]) -> QComboBox:
    box = narrow_box()
    for learner, label in labels.items():
        box.addItem(label, learner)
    return box


def text_field(text: str = "", hint: str = "") -> QLineEdit:
    field = QLineEdit(text)
    field.setPlaceholderText(hint)
    return field


def choose_file(parent: QWidget, title: str, kinds: str, act: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, "", f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    on_accept(dialog, lambda: act(Path(dialog.selectedFiles()[0])))


def sign_and_save(parent: QWidget, settings: Settings, name: str, write: Callable[[Path, str, date], None]) -> None:
    """Asks who signs a paper and where it goes, and then writes it."""

    def save(assessor: str) -> None:
        if not assessor:
            show_problem(parent, "It was not saved", "A paper needs the name of its assessor.")
            return
        settings.assessor = assessor
        save_as(parent, f"{safe_file_name(name)}.pdf", "PDF (*.pdf)", lambda path: write(path, assessor, date.today()))

    ask_for_text(parent, "Who signs it as the assessor?", settings.assessor, save)
