"""The assessor's dialog: a drill's checklist, and the overruling of its result."""

from functools import partial

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from app.review.assessor import overrule_text
from app.review.checklist import Checklist
from app.review.standing import basis_of
from app.settings import Settings
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import on_accept, plain_label, show_problem
from app.wording.deeds import item_text
from devices.errors import InputError

FOLLOW_MS = 300  # the remote may tick meanwhile
UNNAMED = "an unnamed assessor"
WORDS = {True: "✓ Done", False: "✗ Not done"}
DECISIONS = {"Passed": True, "Not passed": False, "Take the overruling back": None}
TALLEST_LIST = 380


class ItemList(QScrollArea):
    """A row for each item, with its two buttons. A second click on one takes the word back."""

    def __init__(self, checklist: Checklist, assessor: str) -> None:
        super().__init__()
        self.assessor = assessor
        self.buttons: dict[tuple[str, bool], QPushButton] = {}
        self._checklist = checklist
        page = QWidget()
        grid = QGridLayout(page)
        grid.setColumnStretch(0, 1)
        for row, item in enumerate(checklist.items):
            grid.addWidget(plain_label(item_text(item, bool(checklist.facts.get("treats_cause")))), row, 0)
            for column, (is_done, text) in enumerate(WORDS.items(), 1):
                button = self.buttons[item, is_done] = bar_button(text, partial(self._tick, item, is_done))
                button.setCheckable(True)
                button.setStyleSheet("QPushButton:checked { background: #f2f5f8; color: #05080c; }")
                grid.addWidget(button, row, column)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setMinimumSize(680, min(TALLEST_LIST, 44 * len(checklist.items) + 24))
        self.timer = QTimer(self)
        self.timer.timeout.connect(self._follow)
        self.timer.start(FOLLOW_MS)
        self._follow()

    def _tick(self, item: str, is_done: bool) -> None:
        word = None if self._checklist.word_on(item) is is_done else is_done
        try:
            self._checklist.tick(item, word, self.assessor or UNNAMED)
        except InputError as error:
            show_problem(self, "It was not saved", str(error))
        self._follow()

    def _follow(self) -> None:
        for (item, is_done), button in self.buttons.items():
            button.setChecked(self._checklist.word_on(item) is is_done)


class AssessDialog(QDialog):
    """A finished drill's checklist, and the overruling of its result. Each entry is saved as it is made."""

    def __init__(self, parent: QWidget, checklist: Checklist, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("Assess")
        self._checklist = checklist
        self._settings = settings
        self.assessor = QLineEdit(settings.assessor)
        self.items = ItemList(checklist, settings.assessor)
        self.standing = plain_label("")
        self.decision = QComboBox()
        self.decision.addItems(DECISIONS)
        self.reason = QLineEdit()
        self.reason.setMaxLength(400)
        self.reason.setPlaceholderText("Why? It stays on the record, beside cprscope's result.")
        self.overrule_button = bar_button("Overrule", self._overrule)
        self.assessor.textChanged.connect(self._name_assessor)
        self.items.timer.timeout.connect(self._show_standing)
        self._lay_out()
        self._show_standing()

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("Learner", plain_label(str(self._checklist.facts.get("trainee") or "no name")))
        form.addRow("Assessor", self.assessor)
        overruling = QHBoxLayout()
        overruling.addWidget(self.decision)
        overruling.addWidget(self.reason, 1)
        overruling.addWidget(self.overrule_button)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        for button in (*close.findChildren(QPushButton), self.overrule_button, *self.items.buttons.values()):
            button.setAutoDefault(False)  # Enter in a field must neither close nor tick
        self.reason.returnPressed.connect(self._overrule)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.items)
        layout.addWidget(self.standing)
        layout.addLayout(overruling)
        layout.addWidget(close)
        self.items.setVisible(bool(self._checklist.items))
        self.setMinimumWidth(700)

    def _name_assessor(self, name: str) -> None:
        self._settings.assessor = self.items.assessor = name.strip()

    def _overrule(self) -> None:
        try:
            self._checklist.overrule(DECISIONS[self.decision.currentText()], self.reason.text(), self.assessor.text())
        except InputError as error:
            show_problem(self, "It was not saved", str(error))
        else:
            self.reason.clear()
            self._show_standing()

    def _show_standing(self) -> None:
        entries = self._checklist.entries
        outcome = basis_of(self._checklist.facts).before_overruling(entries)
        self.standing.setText("\n".join([f"cprscope's result: {outcome}", *map(overrule_text, entries.overrules)]))


def assess(parent: QWidget, checklist: Checklist, settings: Settings) -> AssessDialog:
    dialog = AssessDialog(parent, checklist, settings)
    on_accept(dialog, lambda: None)
    return dialog


def close_live_checklist(parent: QWidget) -> None:
    for dialog in parent.findChildren(QDialog, "checklist", Qt.FindChildOption.FindDirectChildrenOnly):
        dialog.close()


def show_live_checklist(parent: QWidget, checklist: Checklist, assessor: str) -> None:
    """Shows a running drill's checklist in a small window, which leaves the keys to the monitor."""
    close_live_checklist(parent)
    dialog = QDialog(parent, Qt.WindowType.Tool | Qt.WindowType.WindowDoesNotAcceptFocus)
    dialog.setObjectName("checklist")
    dialog.setWindowTitle(f"Checklist: {checklist.facts.get('trainee') or 'no name'}")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    layout = QVBoxLayout(dialog)
    layout.addWidget(ItemList(checklist, assessor))
    layout.addWidget(bar_button("Close", dialog.close))
    dialog.show()
