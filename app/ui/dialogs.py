"""The small dialogs."""

from importlib import metadata
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from devices.files.formats import FORMATS


def ask_for_recording(parent: QWidget) -> Path | None:
    patterns = " ".join(pattern for name in FORMATS.names for pattern in FORMATS[name].patterns)
    name, _ = QFileDialog.getOpenFileName(parent, "Open recording", "", f"Recordings ({patterns});;All files (*)")
    return Path(name) if name else None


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
