"""The small dialogs."""

from importlib import metadata
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QFileDialog, QLabel, QMessageBox, QWidget

from app.ui import theme
from devices.files.formats import FORMATS


def ask_for_recording(parent: QWidget) -> Path | None:
    patterns = " ".join(pattern for name in FORMATS.names for pattern in FORMATS[name].patterns)
    name, _ = QFileDialog.getOpenFileName(parent, "Open recording", "", f"Recordings ({patterns});;All files (*)")
    return Path(name) if name else None


def plain_label(text: str, urgent: bool = False) -> QLabel:
    """A label that wraps, and never reads its text as markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    set_urgent(label, urgent)
    return label


def set_urgent(label: QLabel, urgent: bool) -> None:
    palette = label.palette()
    palette.setColor(QPalette.ColorRole.WindowText, theme.AMBER if urgent else theme.TEXT)
    label.setPalette(palette)


def show_problem(parent: QWidget, title: str, text: str) -> None:
    _show(parent, QMessageBox.Icon.Warning, title, text)


def show_about(parent: QWidget) -> None:
    text = (
        f"cprscope {metadata.version('cprscope')}\n\n"
        "A monitor for CPR training and review.\n"
        "It is not a medical device. Never use it to treat a patient.\n\n"
        "Free software under the GNU General Public License, version 3."
    )
    _show(parent, QMessageBox.Icon.NoIcon, "About cprscope", text)


def _show(parent: QWidget, icon: QMessageBox.Icon, title: str, text: str) -> None:
    box = QMessageBox(icon, title, text, QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)  # it may quote a file's name
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
