"""The small dialogs."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QLabel,
    QMessageBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from app.log import program_version
from app.ui.kit import theme
from devices.errors import InputError

FIRST_STEPS = (
    "The grey trace is the ECG as measured. The green one is the same without the compressions' artifact.",
    "To train someone, choose a drill from the Drills menu. V shows large gauges, Z gives a shock, and End stops it "
    "early. The debrief opens by itself at the end.",
    "To measure depth, choose File → Connect a phone, or File → Connect sensors. Without either, "
    "the trainee presses C for each compression.",
    "To review a case, drop its file on the window, or choose File → Past sessions. B opens its debrief.",
    "M mutes everything. The menus show every other key, and the rest is under Help → Manual.",
)


def on_accept(dialog: QDialog, act: Callable[[], object]) -> None:
    """Opens a dialog without stopping the monitor behind it, and calls `act` if it is accepted."""
    dialog.accepted.connect(act)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def safe_file_name(words: str) -> str:
    """These words without the characters that some system forbids in a file's name."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", words)


def save_as(parent: QWidget, suggested: str, kind: str, write: Callable[[Path], None]) -> None:
    dialog = QFileDialog(parent, "Save", suggested, kind)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(suggested).suffix[1:])

    def save() -> None:
        try:
            write(Path(dialog.selectedFiles()[0]))
        except InputError as error:
            show_problem(parent, "It was not saved", str(error))

    on_accept(dialog, save)


def ask_for_text(parent: QWidget, question: str, text: str, act: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("cprscope")
    dialog.setLabelText(question)
    dialog.setTextValue(text)
    on_accept(dialog, lambda: act(dialog.textValue().strip()))


def confirm(parent: QWidget, question: str, text: str, yes: str, act: Callable[[], object]) -> None:
    """Asks a question, and calls `act` if the user agrees."""
    choose(parent, question, text, {yes: act})


def choose(parent: QWidget, question: str, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """Asks a question, and calls what belongs to the user's answer.

    Enter and Escape both cancel, since a trainee may be tapping keys.
    """
    box = QMessageBox(QMessageBox.Icon.Question, question, f"{question}\n\n{text}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    acts = {box.addButton(answer, QMessageBox.ButtonRole.AcceptRole): act for answer, act in answers.items()}
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))

    def act_if_agreed() -> None:
        for button, act in acts.items():
            if box.clickedButton() is button:
                act()

    box.finished.connect(act_if_agreed)
    box.finished.connect(box.deleteLater)
    box.open()


def ok_and_cancel(dialog: QDialog, ok: str) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    buttons.addButton(ok, QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def row_table(headings: Sequence[str]) -> QTableWidget:
    """A table from which whole rows are chosen."""
    table = QTableWidget(0, len(headings))
    table.setHorizontalHeaderLabels(headings)
    table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setShowGrid(False)
    table.setWordWrap(False)
    across = table.horizontalHeader()
    down = table.verticalHeader()
    if across is not None and down is not None:
        across.setStretchLastSection(True)
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        down.hide()
    return table


def fill_table(table: QTableWidget, rows: Sequence[Sequence[object]]) -> None:
    table.setRowCount(len(rows))
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            table.setItem(row, column, QTableWidgetItem(str(cell)))
    for column in range(table.columnCount() - 1):
        table.resizeColumnToContents(column)
        table.setColumnWidth(column, table.columnWidth(column) + 16)
    table.selectRow(0)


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


def show_first_steps(parent: QWidget) -> None:
    _show(parent, QMessageBox.Icon.NoIcon, "First steps", "\n\n".join(FIRST_STEPS))


def show_about(parent: QWidget) -> None:
    text = (
        f"{program_version()}\n\n"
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
