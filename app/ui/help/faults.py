"""The dialog that tells of a fault, or of bad input where there is no console to tell."""

import textwrap
from functools import partial

from PyQt6 import sip
from PyQt6.QtCore import QCoreApplication, Qt, QTimer
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

import resources
from app.ui.help.log import show_log
from app.ui.kit import theme
from app.ui.kit.dialogs import on_accept, plain_label

LONGEST_PARAGRAPH = 400
GOES_ON = "What you asked for was not done. Everything else goes on, and nothing is lost."
WHAT_NEXT = "What was recorded so far is kept. Start the drill or the recording again, or else restart cprscope."


class FaultDialog(QDialog):
    """Says what went wrong, and offers the log."""

    def __init__(self, parent: QWidget | None, title: str, text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("cprscope")
        self.setMinimumWidth(560)
        heading = plain_label(title, urgent=True)
        heading.setFont(theme.font(20, bold=True))
        self.text = plain_label("\n\n".join(map(_shortened, text.split("\n\n"))))
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.log_button = QPushButton("Show &log")
        self.log_button.setAutoDefault(False)
        self.log_button.clicked.connect(partial(show_log, self))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
        buttons.addButton(self.log_button, QDialogButtonBox.ButtonRole.HelpRole)
        buttons.accepted.connect(self.accept)
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        for widget in (heading, self.text, buttons):
            layout.addWidget(widget)


def _shortened(paragraph: str) -> str:
    return textwrap.shorten(paragraph, LONGEST_PARAGRAPH, placeholder=" …")


def show_fault(window: QWidget, cause: str, goes_on: bool = False) -> None:
    """Shows a fault, unless one is on show already: one often brings others."""
    if not window.findChild(FaultDialog):
        text = f"{cause}\n\n{GOES_ON if goes_on else WHAT_NEXT}"
        on_accept(FaultDialog(window, "cprscope has met a fault", text), lambda: None)


def show_alone(title: str, text: str, duration_s: float | None) -> None:
    """Shows a fault with no window behind it. It returns once the dialog is closed, or after `duration_s`."""
    running: QCoreApplication | None = QCoreApplication.instance()
    if running and not isinstance(running, QApplication):  # `report` starts one that cannot show widgets
        sip.delete(running)
    application = running if isinstance(running, QApplication) else QApplication(["cprscope"])
    theme.apply(application)
    dialog = FaultDialog(None, title, text)
    dialog.setWindowIcon(QIcon(str(resources.FOLDER / "cprscope.svg")))
    if duration_s is not None:
        QTimer.singleShot(round(1000 * duration_s), dialog.accept)
    dialog.exec()
    sip.delete(dialog)  # before the application, which goes as this returns
