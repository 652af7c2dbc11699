"""The window on an audit: its cases, and their totals and trends."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QFileDialog, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from app.control import jobs
from app.control.controller import Controller
from app.review.audit_cases import Audit, AuditCase, gather_audit
from app.review.summaries import AuditOptions
from app.ui.audit import words
from app.ui.audit.choosing import SelectionBar
from app.ui.audit.report import FILES, save_audit, totals_blocks
from app.ui.debrief.commands import prepare_and_show
from app.ui.debrief.dialog import DebriefDialog, DebriefSheet
from app.ui.kit.buttons import button_row
from app.ui.kit.dialogs import confirm, fill_table, on_accept, plain_label, row_table, set_urgent, show_problem
from app.ui.kit.room import resize_within_screen
from app.ui.kit.waiting import in_background
from devices.errors import InputError
from devices.files import file_patterns

WIDEST_COLUMN_PX = 215
EMPTY = "Add the files of your cases, or the folders that hold them."


class AuditDialog(QDialog):
    """An audit that is built up from files and folders. `debrief` opens a case above it, with a guideline."""

    def __init__(self, parent: QWidget, debrief: Callable[[Path, str | None], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Audit")
        resize_within_screen(self, 1240, 680)
        self.audit = Audit()
        self._inputs: list[Path] = []
        self._left_out: list[Path] = []
        self._debrief = debrief
        self._guideline: str | None = None  # by which the cases that are shown were judged
        self._mistake = ""  # in the days that are typed
        self.bar = SelectionBar()
        self.table = row_table(words.CASE_HEADINGS)
        self.note = plain_label("", urgent=True)
        self.sheet = DebriefSheet([])
        self.status = plain_label("")
        self.tabs = QTabWidget()
        self._lay_out()
        self.bar.changed.connect(self._select)
        self.bar.targets.activated.connect(self.reload)
        self.table.activated.connect(self._open_chosen)
        self.table.itemSelectionChanged.connect(self._show_note)
        self._select()

    def _lay_out(self) -> None:
        cases = QWidget()
        column = QVBoxLayout(cases)
        column.addWidget(self.table, 1)
        column.addWidget(self.note)
        self.table.setTabKeyNavigation(False)
        scroll = QScrollArea()
        scroll.setWidget(self.sheet)
        scroll.setWidgetResizable(True)
        scroll.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.tabs.addTab(cases, "Cas&es")
        self.tabs.addTab(scroll, "Totals a&nd trends")
        commands: dict[str, Callable[[], object]] = {
            "&Add files…": self._choose_files,
            "Add a &folder…": partial(self._choose_folder, "Add a folder of cases", lambda path: self.add([path])),
            "&Open the case": self._open_chosen,
            "&Leave it out": self._leave_out,
            "Sta&rt again": partial(self._read, [], []),
            "&Save PDF and CSV…": self._ask_where_to_save,
            "&Close": self.reject,
        }
        layout = QVBoxLayout(self)
        layout.addWidget(self.bar)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.status)
        layout.addLayout(button_row(commands))

    @property
    def chosen(self) -> AuditCase | None:
        listed = self.audit.listed
        return listed[self.table.currentRow()] if 0 <= self.table.currentRow() < len(listed) else None

    def add(self, paths: Sequence[Path]) -> None:
        self._read([*self._inputs, *paths], [one for one in self._left_out if one not in paths])

    def reload(self) -> None:
        """Follows what has changed in the cases' files and reviews."""
        self._read(self._inputs, self._left_out)

    def save_to(self, folder: Path) -> None:
        def save() -> None:
            try:
                save_audit(self.audit, folder)
            except InputError as error:
                show_problem(self, "It was not saved", str(error))
            else:
                self.status.setText(f"Saved {', '.join(FILES)} in {folder}")

        if there := [name for name in FILES if os.path.lexists(folder / name)]:
            confirm(self, "Replace the audit in this folder?", f"It holds {', '.join(there)}.", "Replace", save)
        else:
            save()

    def _read(self, inputs: list[Path], left_out: list[Path]) -> None:
        def done(audit: Audit) -> None:
            chosen = self.chosen
            self._inputs, self._left_out, self._guideline = inputs, left_out, options.guideline
            self.bar.targets.setCurrentIndex(chosen_targets)
            self.audit = replace(audit, selection=self.audit.selection)
            self.bar.offer(audit.cases)
            self._select()
            paths = [case.path for case in self.audit.listed]
            self.table.selectRow(paths.index(chosen.path) if chosen and chosen.path in paths else 0)
            self.table.setFocus()

        options = AuditOptions(guideline=self.bar.targets.currentData())
        chosen_targets = self.bar.targets.currentIndex()
        self.bar.targets.setCurrentIndex(max(0, self.bar.targets.findData(self._guideline)))  # if this is called off
        work = partial(gather_audit, inputs, options, left_out=left_out)
        in_background(self, "Analysing the cases. Each takes some seconds the first time.", work, done)

    def _select(self) -> None:
        try:
            self.audit, self._mistake = replace(self.audit, selection=self.bar.selection()), ""
        except ValueError as error:
            self._mistake = str(error)
        names = words.short_names(self.audit.cases)
        fill_table(self.table, [words.case_cells(one, names) for one in self.audit.listed])
        for column in range(len(words.CASE_HEADINGS) - 1):
            self.table.setColumnWidth(column, min(self.table.columnWidth(column) - 8, WIDEST_COLUMN_PX))
        self.sheet.present(totals_blocks(self.audit))
        self.status.setText(self._mistake or (" ".join(words.overview(self.audit)) if self.audit.cases else EMPTY))
        set_urgent(self.status, bool(self._mistake))
        self._show_note()

    def _show_note(self) -> None:
        case = self.chosen
        self.note.setText(words.case_note(case, words.short_names(self.audit.cases)) if case else "")

    def _open_chosen(self) -> None:
        if case := self.chosen:
            self._debrief(case.path, self._guideline)

    def _leave_out(self) -> None:
        if case := self.chosen:
            self._read(self._inputs, [*self._left_out, case.path])

    def _ask_where_to_save(self) -> None:
        if self._mistake or not self.audit.cases:
            show_problem(self, "There is nothing to save yet", self._mistake or EMPTY)
        else:
            self._choose_folder("Save the audit in this folder", self.save_to)

    def _choose_files(self) -> None:
        dialog = QFileDialog(self, "Add cases", "", f"Recordings ({' '.join(file_patterns())});;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        on_accept(dialog, lambda: self.add([*map(Path, dialog.selectedFiles())]))

    def _choose_folder(self, title: str, act: Callable[[Path], object]) -> None:
        dialog = QFileDialog(self, title)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        on_accept(dialog, lambda: act(Path(dialog.selectedFiles()[0])))


def show_audit(parent: QWidget, controller: Controller) -> None:
    """Opens the audit as it was left, so that a reviewer can come back to it from a replay."""

    def follow(opened: DebriefDialog) -> None:
        opened.accepted.connect(dialog.reject)  # a click in the debrief has started a replay, which this would hide
        opened.rejected.connect(dialog.reload)

    def debrief(path: Path, guideline: str | None) -> None:
        prepare_and_show(dialog, controller, jobs.debriefing_again(path, guideline), follow)

    dialog = parent.findChild(AuditDialog) or AuditDialog(parent, debrief)
    dialog.open()
    if dialog.audit.cases:
        dialog.reload()
