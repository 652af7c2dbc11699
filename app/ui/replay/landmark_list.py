"""A case's events and pauses as a list to go by."""

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from app.review.case_clock import CaseClock
from app.review.landmarks import Landmark, Landmarks
from app.ui.kit.dialogs import fill_table, row_table


class LandmarkList(QWidget):
    """A click on a row, or Enter, chooses it."""

    chosen = pyqtSignal(object, arguments=["landmark"])

    def __init__(self) -> None:
        super().__init__()
        self._listed: list[Landmark] = []
        self.table = row_table(("At", "What"))
        self.table.cellClicked.connect(lambda row: self.chosen.emit(self._listed[row]))
        self.table.cellActivated.connect(lambda row: self.chosen.emit(self._listed[row]))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table)

    def present(self, landmarks: Landmarks, clock: CaseClock) -> None:
        self._listed = sorted([*landmarks.events, *landmarks.pauses], key=lambda one: one.time_s)
        fill_table(self.table, [(clock.text(one.time_s), one.text) for one in self._listed])
        self.table.clearSelection()

    def select(self, landmark: Landmark) -> None:
        self.table.selectRow(self._listed.index(landmark))
