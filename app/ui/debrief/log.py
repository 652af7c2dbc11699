"""Lets the reviewer correct a case's log, and answer its open questions."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QComboBox, QDialog, QFileDialog, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.review import entries, questions
from app.review.corrections import Review
from app.review.debrief import Debrief
from app.review.entering import Typed, bring_in, entry_as_typed
from app.review.entries import LASTING, PAUSE_REASONS, RHYTHMS, EntryKind, LogEntry
from app.review.written_log import DRUGS
from app.ui.debrief.case_blocks import how_it_is_known
from app.ui.kit.dialogs import fill_table, on_accept, plain_label, row_table
from app.ui.kit.room import narrow_box, resize_within_screen
from app.wording.entries import DETAILS, KINDS, both_times, entry_text, time_of_day
from app.wording.figures import clock_text, duration_text
from devices.errors import InputError

SUGGESTED = {
    EntryKind.SHOCK: ("", "120 J", "150 J", "200 J", "300 J", "360 J"),
    EntryKind.DRUG: tuple(DRUGS),
    EntryKind.AIRWAY: ("tracheal tube", "supraglottic"),
    EntryKind.RHYTHM: RHYTHMS,
    EntryKind.PAUSE: PAUSE_REASONS,
    EntryKind.EPISODE: ("rosc", "arrest", "end"),
}
HINT = "Choose a row to change or confirm it, or fill in the boxes and add one. Each change is kept at once."


class CaseLogDialog(QDialog):
    """A case's log. Each change is saved at once, and `revised` carries the debrief that follows from it.

    With a `time_s`, it opens ready for a new entry at that time.
    """

    revised = pyqtSignal(object, arguments=["debrief"])

    def __init__(self, parent: QWidget, debrief: Debrief, time_s: float | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Log")
        resize_within_screen(self, 1040, 620)
        self.debrief = debrief
        self._listed: list[LogEntry] = []
        self.question = plain_label("", urgent=True)
        self.table = row_table(("At", "Clock", "What", "Lasted", "How it is known"))
        self.kind = QComboBox()
        for kind in EntryKind:
            self.kind.addItem(KINDS[kind], kind)
        self.detail = narrow_box(16)
        self.detail.setEditable(True)
        self.time = QLineEdit()
        self.time.setPlaceholderText("At, as 12:58" + (" or 14:32:05" if debrief.case.identity.started else ""))
        self.until = QLineEdit()
        self.until.setPlaceholderText("Until")
        self.mistake = plain_label("", urgent=True)
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self._follow_kind()
        self._list(time_s or 0.0)
        if time_s is not None:
            self.kind.setCurrentIndex(0)
            self.time.setText(clock_text(time_s))

    @property
    def chosen(self) -> LogEntry | None:
        return self._listed[self.table.currentRow()] if 0 <= self.table.currentRow() < len(self._listed) else None

    def _lay_out(self) -> None:
        review = self.debrief.case.review
        asking = self._row(
            {"It was &ROSC": partial(self._answer, True), "There was no &pulse": partial(self._answer, False)}
        )
        asking.insertWidget(0, self.question, 1)
        form = self._row({"&Add": partial(self._put, False), "&Change or confirm": partial(self._put, True)})
        for field in (self.until, self.time, self.detail, self.kind):
            form.insertWidget(0, field, 1)
        others = self._row(
            {
                "Re&move": partial(self._with_chosen, entries.remove),
                "Back to the &original": partial(self._with_chosen, entries.restore),
                "&Undo": review.undo,
                "Re&do": review.redo,
                "&Bring in a team's record…": self._choose_record,
            }
        )
        others.addStretch(1)
        others.addWidget(close := QPushButton("Close"))
        close.setAutoDefault(False)
        close.clicked.connect(self.accept)
        self.buttons["Undo"].setShortcut(QKeySequence(QKeySequence.StandardKey.Undo))
        layout = QVBoxLayout(self)
        layout.addLayout(asking)
        layout.addWidget(plain_label(HINT))
        layout.addWidget(self.table, 1)
        layout.addLayout(form)
        layout.addWidget(self.mistake)
        layout.addLayout(others)

    def _row(self, acts: dict[str, Callable[[], object]]) -> QHBoxLayout:
        row = QHBoxLayout()
        for text, act in acts.items():
            button = self.buttons[text.replace("&", "")] = QPushButton(text)
            button.setAutoDefault(False)
            button.clicked.connect(lambda _, act=act: self._do(act))
            row.addWidget(button)
        return row

    def _do(self, act: Callable[[], object]) -> None:
        """Makes a change, and shows all that follows from it. `act` may return the time of the row to choose."""
        before = self.chosen
        try:
            time_s = act()
            self.debrief.case.follow_review()
        except InputError as error:
            self.mistake.setText(str(error))
            return
        self.mistake.setText("")
        self.debrief = self.debrief.revised()
        self._list(time_s if isinstance(time_s, float) else before.time_s if before else 0.0)
        self.revised.emit(self.debrief)

    def _list(self, near_s: float) -> None:
        debrief = self.debrief
        started = debrief.case.identity.started
        known = [one for one in debrief.entries if debrief.knows_cpr or one.kind is not EntryKind.PAUSE]
        self._listed = sorted([*known, *debrief.removed_entries], key=lambda one: one.time_s)
        rows = [
            (
                *(both_times(None, one.time_s), time_of_day(started, one.time_s), entry_text(one.kind, one.detail)),
                *(duration_text(one.span.length_s) if one.span.length_s else "", how_it_is_known(one)),
            )
            for one in self._listed
        ]
        fill_table(self.table, rows)
        self.table.setColumnHidden(1, not started)
        if rows:
            self.table.selectRow(min(range(len(rows)), key=lambda row: abs(self._listed[row].time_s - near_s)))
        self._show_question()
        self._show_chosen()
        self.buttons["Undo"].setEnabled(debrief.case.review.can_undo)
        self.buttons["Redo"].setEnabled(debrief.case.review.can_redo)

    def _show_question(self) -> None:
        asked = self.debrief.open_questions[:1]
        for span in asked:
            when = both_times(self.debrief.case.identity.started, span.start_s)
            self.question.setText(
                f"Beats and no CPR for {duration_text(span.length_s)} from {when}. Was there a pulse?"
            )
        for widget in (self.question, self.buttons["It was ROSC"], self.buttons["There was no pulse"]):
            widget.setVisible(bool(asked))

    def _show_chosen(self) -> None:
        entry = self.chosen
        self.buttons["Change or confirm"].setEnabled(bool(entry))
        self.buttons["Remove"].setEnabled(bool(entry and not entry.is_removed))
        self.buttons["Back to the original"].setEnabled(bool(entry and entry.original))
        if entry:
            self.kind.setCurrentIndex(self.kind.findData(entry.kind))
            self.detail.setEditText(DETAILS.get(entry.detail, entry.detail))
            self.time.setText(both_times(None, entry.time_s))
            self.until.setText(both_times(None, entry.span.stop_s) if entry.kind in LASTING else "")

    def _follow_kind(self) -> None:
        kind = self.kind.currentData()
        self.detail.clear()
        self.detail.addItems([DETAILS.get(one, one) for one in SUGGESTED.get(kind, ())])
        self.detail.setEnabled(kind != EntryKind.CPR)
        self.until.setEnabled(kind in LASTING)
        self.until.clear()

    def _put(self, is_changing: bool) -> float:
        kind = EntryKind(self.kind.currentData())
        typed = Typed(kind, self.detail.currentText(), self.time.text(), self.until.text())
        entry = entry_as_typed(self.debrief, typed, self.chosen if is_changing else None)
        entries.enter(self.debrief.case.review, [entry])
        return float(entry.time_s)

    def _with_chosen(self, act: Callable[[Review, LogEntry], None]) -> None:
        if entry := self.chosen:
            act(self.debrief.case.review, entry)

    def _answer(self, was_rosc: bool) -> float:
        case = self.debrief.case
        span = self.debrief.open_questions[0]
        if was_rosc:
            case.set_marks(questions.as_rosc(span, self.debrief.course.marks))
        else:
            questions.call_it_a_pause(span, case.review)
        return span.start_s

    def _choose_record(self) -> None:
        dialog = QFileDialog(self, "A team's record", "", "Tables (*.csv *.txt *.xlsx);;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        on_accept(dialog, lambda: self.bring_in(Path(dialog.selectedFiles()[0])))

    def bring_in(self, path: Path) -> None:
        self._do(partial(bring_in, self.debrief.case, path))
