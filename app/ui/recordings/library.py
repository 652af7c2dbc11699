"""The library of past sessions."""

from pathlib import Path

from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.review.history import outcome_of, remarks_on
from app.ui.kit.dialogs import confirm, fill_table, ok_and_cancel, plain_label, row_table, show_problem
from app.wording.figures import clock_text
from devices.errors import InputError
from devices.home import home
from devices.sessions.library import Entry, delete_session


class LibraryDialog(QDialog):
    """A list of past sessions that narrows as the user types. Accepting it asks to open the `chosen` one."""

    def __init__(self, parent: QWidget, entries: list[Entry], in_use: Path | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Past sessions")
        self.resize(1000, 500)
        self._entries = entries
        self._listed = entries
        self._in_use = in_use
        self.delete_button = QPushButton("Delete…")
        self.delete_button.setAutoDefault(False)
        self.delete_button.clicked.connect(self._ask_to_delete)
        buttons = ok_and_cancel(self, "Open")
        buttons.addButton(self.delete_button, QDialogButtonBox.ButtonRole.ResetRole)
        self.search = QLineEdit()
        self.table = row_table(("Started", "Length", "What", "Who", "Result", "Notes"))
        self.search.setPlaceholderText("Search by date, source, name or note")
        self.search.textChanged.connect(self._list)
        self.table.activated.connect(self.accept)
        layout = QVBoxLayout(self)
        where = plain_label(f"Live sessions and drills are recorded in {home() / 'sessions'}")
        for widget in (self.search, self.table, where, buttons):
            layout.addWidget(widget)
        self._list("")

    @property
    def chosen(self) -> Path | None:
        return self._listed[self.table.currentRow()].path if self._listed and self.table.currentRow() >= 0 else None

    def _ask_to_delete(self) -> None:
        if not (path := self.chosen):
            return
        if self._in_use and path.resolve() == self._in_use.resolve():
            show_problem(self, "It was not deleted", "This session is on the monitor. Open something else first.")
            return
        text = f"{path.name} will be gone for good, with its result."
        confirm(self, "Delete this session?", text, "Delete", lambda: self._delete(path))

    def _delete(self, path: Path) -> None:
        try:
            delete_session(path)
        except InputError as error:
            show_problem(self, "It was not deleted", str(error))
            return
        self._entries = [entry for entry in self._entries if entry.path != path]
        self._list(self.search.text())

    def _list(self, search: str) -> None:
        self._listed = [entry for entry in self._entries if entry.matches(search)]
        fill_table(
            self.table,
            [
                (
                    e.started or e.path.name,
                    clock_text(e.duration_s),
                    e.facts.get("source", ""),
                    e.facts.get("trainee", ""),
                    ", ".join(filter(None, (outcome_of(e), remarks_on(e)))).capitalize(),
                    e.notes,
                )
                for e in self._listed
            ],
        )
