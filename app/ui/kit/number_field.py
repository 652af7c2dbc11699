"""A field for a number, in a window whose other keys are commands."""

import math

from PyQt6.QtCore import QEvent, QRegularExpression, Qt
from PyQt6.QtGui import QKeyEvent, QRegularExpressionValidator
from PyQt6.QtWidgets import QLineEdit

Key = Qt.Key
EDITING = (Key.Key_Backspace, Key.Key_Delete, Key.Key_Left, Key.Key_Right, Key.Key_Home, Key.Key_End)
LEAVING = (Key.Key_Return, Key.Key_Enter, Key.Key_Escape)


class NumberField(QLineEdit):
    """Takes the keyboard only when it is clicked, and gives it back at Enter or Escape.

    Letters stay the window's meanwhile, since a trainee may be tapping C.
    """

    def __init__(self, name: str) -> None:
        super().__init__()
        self.ring: list[NumberField] = [self]  # the fields that Tab goes round
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setValidator(QRegularExpressionValidator(QRegularExpression(r"[0-9]{0,4}([.,][0-9]?)?"), self))
        self.setFixedWidth(56)

    @property
    def number(self) -> float:
        """NaN if it holds none."""
        try:
            return float(self.text().replace(",", "."))
        except ValueError:
            return math.nan

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_typed = bool(event.text()) and event.text() in "0123456789.,"
            event.setAccepted(is_typed or event.key() in (*EDITING, *LEAVING))
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        super().keyPressEvent(event)
        if event and event.key() in LEAVING:
            event.accept()
            self.clearFocus()

    def focusNextPrevChild(self, next: bool) -> bool:
        ring = [field for field in self.ring if field.isEnabled()]
        ring[(ring.index(self) + (1 if next else -1)) % len(ring)].setFocus(Qt.FocusReason.TabFocusReason)
        return True
