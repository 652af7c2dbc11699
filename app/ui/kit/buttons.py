"""Buttons for the bars under the monitor, and for the rows of a dialog."""

from collections.abc import Callable, Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QPushButton


def bar_button(text: str, act: Callable[[], object]) -> QPushButton:
    """A button that never takes the keyboard's focus, since the keys belong to the monitor."""
    button = QPushButton(text)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(lambda: act())  # Qt would pass on whether it is checked
    return button


def latching_button(text: str, act: Callable[[], object]) -> QPushButton:
    """A bar's button that is lit while something is on. Its owner says when, with `setChecked`."""
    button = bar_button(text, act)
    button.setCheckable(True)
    button.setStyleSheet("QPushButton:checked { background: #ffc233; color: #05080c; }")
    return button


def button_row(commands: Mapping[str, Callable[[], object]]) -> QHBoxLayout:
    """A row of a dialog's buttons, none of which Enter presses by itself."""
    row = QHBoxLayout()
    for text, act in commands.items():
        button = bar_button(text, act)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setAutoDefault(False)
        row.addWidget(button)
    row.addStretch(1)
    return row
