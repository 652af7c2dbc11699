"""The widget for each kind of value. Each calls `enter` when the user changes it, and only then."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QPlainTextEdit, QPushButton, QWidget

from app.ui.kit.flow import FlowLayout

Enter = Callable[[Any], object]
Options = Sequence[tuple[Any, str]]  # each value with its words
NUMBER_PX = 72


class LineInput(QLineEdit):
    """A short text or a number."""

    def __init__(self, value: str | None, enter: Enter, blank: str = "") -> None:
        super().__init__(value or "")
        self.setPlaceholderText(blank)
        self.setCursorPosition(0)
        self.textEdited.connect(enter)


class TextInput(QPlainTextEdit):
    """A longer text."""

    def __init__(self, value: str | None, enter: Enter, blank: str, lines: int) -> None:
        super().__init__(value or "")
        self.setPlaceholderText(blank)
        self.setTabChangesFocus(True)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        self.textChanged.connect(lambda: enter(self.toPlainText()))


class PairInput(QWidget):
    """Two numbers, such as a blood pressure or a range."""

    def __init__(self, value: Sequence[str] | None, enter: Enter, between: QWidget) -> None:
        super().__init__()
        self.parts = [
            LineInput(one, lambda _: enter([part.text() for part in self.parts])) for one in value or ("", "")
        ]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.parts[0], between, self.parts[1]):
            row.addWidget(widget)
        for part in self.parts:
            part.setFixedWidth(NUMBER_PX)
        QWidget.setFocusProxy(self, self.parts[0])


class FlagInput(QCheckBox):
    """A box to tick."""

    def __init__(self, text: str, enter: Enter) -> None:
        super().__init__(text)
        self.clicked.connect(enter)


class ChoiceInput(QComboBox):
    """One of some options."""

    def __init__(self, enter: Enter) -> None:
        super().__init__()
        self.options: Options = ()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.setMaxVisibleItems(18)
        self.setStyleSheet("combobox-popup: 0")  # or a long list would cover the screen from top to bottom
        self.activated.connect(lambda place: enter(self.options[place][0]))

    def present(self, options: Options, value: object) -> None:
        with QSignalBlocker(self):
            if options != self.options:
                self.options = options
                self.clear()
                self.addItems(text for _, text in options)
            self.setCurrentIndex(next((place for place, (one, _) in enumerate(options) if one == value), -1))

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event:
            event.ignore()  # scrolling the page must not change a value that passes under the pointer


class MembersInput(QWidget):
    """Any of some options: a button for each that is chosen, which takes it out, and a list from which to add."""

    def __init__(self, options: Options, enter: Enter) -> None:
        super().__init__()
        self._enter = enter
        self._titles = dict(sorted(options, key=lambda option: option[1]))
        self._chosen: list[str] | None = None
        self.buttons: list[QPushButton] = []
        self.adder = ChoiceInput(self._add)
        self.adder.setPlaceholderText("Add…")
        self.adder.present([*self._titles.items()], None)
        if view := self.adder.view():
            view.setMinimumWidth(view.sizeHintForColumn(0) + 30)
        self._row = FlowLayout(self)
        self._row.addWidget(self.adder)
        QWidget.setFocusProxy(self, self.adder)

    def present(self, chosen: Sequence[str]) -> None:
        if [*chosen] == self._chosen:
            return
        self._chosen = [*chosen]
        for button in self.buttons:
            self._row.removeWidget(button)
            button.hide()
            button.deleteLater()
        self.buttons = [self._button(one) for one in chosen]
        self._row.removeWidget(self.adder)
        for widget in (*self.buttons, self.adder):
            self._row.addWidget(widget)
        last: QWidget = self.adder
        for button in self.buttons:
            self.setTabOrder(last, button)
            last = button

    def _button(self, member: str) -> QPushButton:
        button = QPushButton(f" {self._titles[member]}  × ")
        button.setAutoDefault(False)
        button.setToolTip("Take it out")
        button.clicked.connect(partial(self._remove, member))
        return button

    def _add(self, member: str) -> None:
        self.adder.setCurrentIndex(-1)
        self._enter([*dict.fromkeys((*(self._chosen or ()), member))])

    def _remove(self, member: str) -> None:
        self.adder.setFocus()  # or the focus would jump on, and scroll the page
        self._enter([one for one in self._chosen or () if one != member])
