"""The team's notes: what it has given, and what it has been told."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QListWidget, QVBoxLayout, QWidget

from app.ui.kit import theme
from app.ui.kit.buttons import bar_button

NOTHING_YET = "Nothing has been given or asked for yet."


class NotesDialog(QDialog):
    """A small window that leaves the keys to the monitor."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool | Qt.WindowType.WindowDoesNotAcceptFocus)
        self.setWindowTitle("Notes")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self._notes: Sequence[tuple[str, str]] | None = None
        self.lines = QListWidget()
        self.lines.setFont(theme.font(16))
        self.lines.setWordWrap(True)
        self.lines.setSpacing(3)
        self.lines.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.lines.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.lines.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QVBoxLayout(self)
        layout.addWidget(self.lines)
        layout.addWidget(bar_button("Close", self.close))
        self.resize(520, 320)

    def present(self, notes: Sequence[tuple[str, str]]) -> None:
        if notes != self._notes:
            self._notes = notes
            self.lines.clear()
            self.lines.addItems([f"{when}  ·  {what}" for when, what in notes] or [NOTHING_YET])
