"""The drills in their groups, with what each is about."""

from collections.abc import Sequence
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, Qt, pyqtSignal
from PyQt6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PyQt6.QtWidgets import (
    QApplication,
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app.control.drill_list import Listed, grouped
from app.control.editing.draft import DrillDraft
from app.drills.drill_file import Drill
from app.ui.kit import theme
from app.ui.kit.dropping import dropped_file
from app.ui.kit.room import resize_within_screen
from devices.errors import InputError

LIST_PX = 380
HIDDEN = "This is an exam, so the case is hidden. The titles may still name it: choose while the candidate looks away."
UNFINISHED = "These changes are not saved yet. Edit the drill and save it, and it can be run."
STEPS_THROUGH_THE_LIST = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class DrillChooser(QDialog):
    """A dialog for choosing a drill. Accepting it means to run `chosen`. `choosing.py` works its other buttons."""

    file_dropped = pyqtSignal(Path, arguments=["path"])

    def __init__(self, parent: QWidget, drills: Sequence[Drill], is_exam: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose a drill")
        self.setAcceptDrops(True)
        self._is_exam = is_exam
        self._groups: dict[str, list[Listed]] = {}
        self._rows: list[Listed | None] = []  # None for a heading
        self.query = QLineEdit()
        self.query.setPlaceholderText("Search")
        self.query.setClearButtonEnabled(True)
        QObject.installEventFilter(self.query, self)  # so that the arrows work while one types
        self.query.textChanged.connect(lambda: self._fill(self.line.path if self.line else None))
        self.list = QListWidget()
        self.list.setSpacing(1)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(lambda: self._describe())
        self.heading = QLineEdit()  # which, unlike a label, a long title does not widen
        self.about = QPlainTextEdit()
        self.reveal_button = _button("Show the case")
        self.reveal_button.clicked.connect(lambda: self._describe(is_revealed=True))
        self.run_button = _button("&Run")
        self.run_button.clicked.connect(self.accept)
        self.edit_button = _button("&Edit")
        self.copy_button = _button("&Copy and edit")
        self.delete_button = _button("&Delete…")
        self.bring_button = _button("&Bring in a file…")
        self.list.doubleClicked.connect(lambda: (self.run_button if self._drill else self.edit_button).click())
        self._lay_out()
        self.run_button.setDefault(True)
        self.present(drills)
        resize_within_screen(self, 980, 720)
        self.query.setFocus()

    @property
    def line(self) -> Listed | None:
        row = self.list.currentRow()
        return self._rows[row] if 0 <= row < len(self._rows) else None

    @property
    def chosen(self) -> Drill:
        assert self._drill
        return self._drill

    @property
    def _drill(self) -> Drill | None:
        return self.line.drill if self.line else None

    def present(
        self,
        drills: Sequence[Drill],
        drafts: Sequence[DrillDraft] = (),
        errors: Sequence[InputError] = (),
        path: Path | None = None,
    ) -> None:
        """Lists these, and selects the line of that file, or else the first drill."""
        self._groups = grouped(drills, drafts, errors)
        self.query.clear()
        self._fill(path)

    def accept(self) -> None:
        if self._drill:
            super().accept()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in STEPS_THROUGH_THE_LIST:
            return QApplication.sendEvent(self.list, event)
        return False

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and dropped_file(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (path := dropped_file(event)):
            self.file_dropped.emit(path)

    def _fill(self, path: Path | None) -> None:
        self._rows = []
        self.list.clear()
        for group, lines in self._groups.items():
            if found := [line for line in lines if line.matches(self.query.text())]:
                self._rows += [None, *found]
                self.list.addItem(_heading(group))
                self.list.addItems(f"    {' '.join(line.title.split())}" for line in found)
        query = self.query.text()
        rows = ((row, line) for row, line in enumerate(self._rows) if line)
        ranks = {row: (line.path != path, not line.drill, not line.has_in_title(query)) for row, line in rows}
        self.list.setCurrentRow(min(ranks, key=ranks.__getitem__, default=-1))
        self._describe()

    def _describe(self, is_revealed: bool = False) -> None:
        line = self.line
        drill = self._drill
        is_hidden = bool(drill and (self._is_exam or drill.exam) and not is_revealed)
        self.heading.setText("Exam" if is_hidden else line.title if line else "Nothing was found")
        self.heading.setCursorPosition(0)
        self.about.setPlainText(HIDDEN if is_hidden else _about(line) if line else "")
        self.reveal_button.setVisible(is_hidden)
        self.run_button.setEnabled(bool(drill))
        self.copy_button.setEnabled(bool(drill))
        is_own = bool(line and line.is_own)
        self.edit_button.setVisible(is_own)
        self.edit_button.setEnabled(bool(line and is_own and not line.mistake))
        self.delete_button.setVisible(is_own)

    def _lay_out(self) -> None:
        self.heading.setFont(theme.font(20, bold=True))
        self.about.setFont(theme.font(16))
        for text in (self.heading, self.about):
            text.setReadOnly(True)
            text.setStyleSheet("background: transparent; border: none")
            text.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        cancel = _button("Cancel")
        cancel.clicked.connect(self.reject)
        left, right, foot, row = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout(self)
        for widget in (self.query, self.list, self.bring_button):
            widget.setFixedWidth(LIST_PX)
            left.addWidget(widget)
        for button in (self.reveal_button, self.copy_button, self.edit_button, self.delete_button):
            foot.addWidget(button)
        foot.addStretch(1)
        foot.addWidget(cancel)
        foot.addWidget(self.run_button)
        right.addWidget(self.heading)
        right.addWidget(self.about, 1)
        right.addLayout(foot)
        row.addLayout(left)
        row.addSpacing(10)
        row.addLayout(right, 1)


def _button(text: str) -> QPushButton:
    button = QPushButton(text)
    button.setAutoDefault(False)
    return button


def _heading(group: str) -> QListWidgetItem:
    item = QListWidgetItem(group)
    item.setFlags(Qt.ItemFlag.NoItemFlags)
    item.setFont(theme.font(14, bold=True))
    item.setForeground(theme.CYAN)
    return item


def _about(line: Listed) -> str:
    if line.mistake:
        return f"This file cannot be used: {line.mistake}\n\nMend it in a text editor, or delete it.\n{line.path}"
    if not line.drill:
        return UNFINISHED
    told = line.drill.briefing and f"The team is told: {line.drill.briefing}"
    return "\n\n".join(filter(None, (line.drill.description, told)))
