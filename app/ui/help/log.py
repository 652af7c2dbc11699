"""Help → Show log."""

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import QDesktopServices, QFontDatabase, QGuiApplication, QTextCursor
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QPushButton, QVBoxLayout, QWidget

from app.log import log_path, read_log, system_summary
from app.ui.kit.dialogs import on_accept, plain_label


class LogDialog(QDialog):
    """The log as it stands, with its newest entry in view."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Log")
        self.resize(860, 500)
        self.text = QPlainTextEdit(f"{system_summary()}\n\n{read_log() or 'Nothing has gone wrong.'}")
        self.text.setReadOnly(True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.moveCursor(QTextCursor.MoveOperation.End)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for text, act in (("&Copy all", self._copy), ("Open its &folder", _open_folder)):
            button = QPushButton(text)
            button.setAutoDefault(False)
            button.clicked.connect(act)
            buttons.addButton(button, QDialogButtonBox.ButtonRole.ActionRole)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("Send this with a report of a fault. It may name your files, so read it first."))
        layout.addWidget(self.text)
        layout.addWidget(plain_label(f"It is kept in {log_path()}"))
        layout.addWidget(buttons)

    def _copy(self) -> None:
        if clipboard := QGuiApplication.clipboard():
            clipboard.setText(self.text.toPlainText())


def _open_folder() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(log_path().parent)))


def show_log(parent: QWidget) -> None:
    on_accept(LogDialog(parent), lambda: None)
