"""Full screen, and back to the size that a window had before."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget


def set_full_screen(window: QWidget, full: bool) -> None:
    """Turns full screen on or off. Unlike `showNormal`, it leaves a maximised window maximised."""
    flag = Qt.WindowState.WindowFullScreen
    window.setWindowState(window.windowState() | flag if full else window.windowState() & ~flag)
