"""Buttons for the bars under the monitor."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QPushButton


def bar_button(text: str, act: Callable[[], object]) -> QPushButton:
    """A button that never takes the keyboard's focus, since the keys belong to the monitor."""
    button = QPushButton(text)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(lambda: act())  # Qt would pass on whether it is checked
    return button
