"""Sizes that fit the screen. A Full HD laptop at 150% has only 1280×720, task bar included."""

from PyQt6.QtCore import QSize
from PyQt6.QtWidgets import QComboBox, QWidget

FRAME = QSize(0, 32)  # the title bar, whose height is not known before a window is shown


def narrow_box(letters: int = 24) -> QComboBox:
    """A drop-down list for names of any length. A long one is cut short, and does not widen its dialog."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(letters)
    return box


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """Gives a window this size, or as much of it as its screen has room for."""
    size = QSize(width, height)
    window.resize(size.boundedTo(screen.availableSize() - FRAME) if (screen := window.screen()) else size)
