"""A recording's markers, with their notes."""

from collections.abc import Callable

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.review.case import Case
from app.ui.kit.dialogs import fill_table, row_table, show_problem
from app.wording.figures import clock_text
from devices.errors import InputError
from devices.events import Event, EventKind


class MarkerList(QWidget):
    """Adds, rewords and removes markers, and saves each change at once."""

    chosen = pyqtSignal(float, arguments=["time_s"])
    changed = pyqtSignal(arguments=[])

    def __init__(self, case: Case, here_s: Callable[[], float]) -> None:
        super().__init__()
        self._case = case
        self._here_s = here_s
        self.table = row_table(("Marker", "Note"))
        self.note = QLineEdit()
        self.note.setPlaceholderText("A note")
        self.note.returnPressed.connect(self.add)
        self.table.cellClicked.connect(self._choose)
        layout = QVBoxLayout(self)
        row = QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        for text, act in (("&Add here", self.add), ("Re&word", self.reword), ("&Remove", self.remove)):
            button = QPushButton(text)
            button.setAutoDefault(False)  # or Enter in any field of the dialog would press it
            button.clicked.connect(act)
            row.addWidget(button)
        layout.addWidget(self.table)
        layout.addWidget(self.note)
        layout.addLayout(row)
        self.list_anew()

    def add(self) -> None:
        self._save([*self._case.markers, Event(round(self._here_s(), 3), EventKind.MARKER, self.note.text())])

    def reword(self) -> None:
        row = self.table.currentRow()
        self._save(
            [one._replace(text=self.note.text()) if n == row else one for n, one in enumerate(self._case.markers)]
        )

    def remove(self) -> None:
        self._save([one for n, one in enumerate(self._case.markers) if n != self.table.currentRow()])

    def _choose(self, row: int) -> None:
        self.note.setText(self._case.markers[row].text)
        self.chosen.emit(self._case.markers[row].time_s)

    def _save(self, markers: list[Event]) -> None:
        try:
            self._case.set_markers(markers)
        except InputError as error:
            show_problem(self, "The marker was not saved", str(error))
            return
        self.note.clear()
        self.list_anew()
        self.changed.emit()

    def list_anew(self) -> None:
        fill_table(self.table, [(clock_text(marker.time_s), marker.text) for marker in self._case.markers])
