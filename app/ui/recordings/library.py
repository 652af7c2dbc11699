"""The library of past sessions."""

from pathlib import Path

from PyQt6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from app.ui.kit.dialogs import fill_table, ok_and_cancel, plain_label, row_table
from app.wording.figures import clock_text
from devices.home import home
from devices.sessions.library import Entry


class LibraryDialog(QDialog):
    """A list that narrows as the user types. Accepting it asks to open the `chosen` session."""

    def __init__(self, parent: QWidget, entries: list[Entry]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Past sessions")
        self.resize(900, 500)
        self._entries = entries
        self._listed = entries
        self.search = QLineEdit()
        self.table = row_table(("Started", "Length", "What", "Who", "Notes"))
        self.search.setPlaceholderText("Search by date, source, name or note")
        self.search.textChanged.connect(self._list)
        self.table.activated.connect(self.accept)
        layout = QVBoxLayout(self)
        where = plain_label(f"Live sessions and drills are recorded in {home() / 'sessions'}")
        for widget in (self.search, self.table, where, ok_and_cancel(self, "Open")):
            layout.addWidget(widget)
        self._list("")

    @property
    def chosen(self) -> Path | None:
        return self._listed[self.table.currentRow()].path if self._listed and self.table.currentRow() >= 0 else None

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
                    e.notes,
                )
                for e in self._listed
            ],
        )
