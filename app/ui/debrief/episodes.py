"""Lets the reviewer move, add and remove the marks that divide a case into episodes."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PyQt6.QtCore import QPointF, QRectF, pyqtSignal
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.spans import Span
from app.review.debrief import Debrief
from app.ui.debrief.blocks import WIDTH
from app.ui.debrief.timeline import CaseTimeline
from app.ui.kit import theme
from app.ui.kit.dialogs import fill_table, plain_label, row_table
from app.ui.kit.panel import Brush, Panel
from app.wording.episodes import STAGES
from app.wording.figures import clock_text, seconds_from
from app.wording.units import in_chosen_units
from devices.errors import InputError

REACH = 8.0  # how near a mark must be pressed to take hold of it
HINT = (
    "Drag a mark, or choose its row and change it below. A click on the timeline fills in a time. Each change is kept."
)


class MarkedTimeline(Panel[Debrief]):
    """The whole recording, with a handle on each mark."""

    DESIGN = (WIDTH, 256.0)
    pointed = pyqtSignal(float, arguments=["time_s"])
    dragged = pyqtSignal(int, float, arguments=["number", "time_s"])

    def __init__(self, debrief: Debrief) -> None:
        super().__init__(debrief)
        self._held: int | None = None
        self._held_x = 0.0

    @property
    def timeline(self) -> CaseTimeline:
        return CaseTimeline(self.content, Span(0.0, self.content.case.duration_s))

    def draw(self, brush: Brush, width: float, height: float) -> None:
        timeline = self.timeline
        brush.box(QRectF(0, 0, width, height), theme.BACKGROUND, 0)
        timeline.draw(brush, theme.SCREEN)
        for number, mark in enumerate(self.content.course.marks):
            x = self._held_x if number == self._held else timeline.axis.x(mark.time_s)
            brush.rule(QPointF(x, 10), QPointF(x, timeline.height - 58), theme.AMBER, 1.5)
            brush.box(QRectF(x - 4, 4, 8, 18), theme.AMBER, 2)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        assert event is not None
        axis = self.timeline.axis
        x = event.position().x() / self.zoom
        distances = [abs(axis.x(mark.time_s) - x) for mark in self.content.course.marks]
        if distances and min(distances) <= REACH:
            self._held = distances.index(min(distances))
            self._held_x = axis.x(self.content.course.marks[self._held].time_s)
        else:
            self.pointed.emit(axis.time_s(x))

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self._held is not None:
            self._held_x = event.position().x() / self.zoom
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        number = self._held
        self._held = None
        axis = self.timeline.axis
        if number is not None and self._held_x != axis.x(self.content.course.marks[number].time_s):
            self.dragged.emit(number, float(round(axis.time_s(self._held_x))))
        self.update()


class EpisodesDialog(QDialog):
    """A dialog for editing the marks of a case's episodes.

    Each change is saved at once, and `revised` carries the debrief that follows from it.
    """

    revised = pyqtSignal(object, arguments=["debrief"])

    def __init__(self, parent: QWidget, debrief: Debrief) -> None:
        super().__init__(parent)
        self.setWindowTitle("Episodes")
        self.resize(940, 600)
        self._debrief = debrief
        self.timeline = MarkedTimeline(debrief)
        self.timeline.setMinimumHeight(256)
        self.table = row_table(("From", "Episode", "How it is known"))
        self.time = QLineEdit()
        self.time.setPlaceholderText("Time, as 12:58")
        self.stage = QComboBox()
        for stage in (Stage.ARREST, Stage.ROSC, Stage.END):
            self.stage.addItem(STAGES[stage], stage)
        self.mistake = plain_label("", urgent=True)
        self.buttons: dict[str, QPushButton] = {}
        self._change_button = self._add_button("Change", partial(self._put, replacing=True))
        self._add_button("Add", partial(self._put, replacing=False))
        self._remove_button = self._add_button("Remove", self._remove)
        self._add_button("Back to the proposal", partial(self._save, None))
        self._add_button("Close", self.accept)
        self.timeline.pointed.connect(lambda time_s: self.time.setText(clock_text(time_s)))
        self.timeline.dragged.connect(self._move)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self._lay_out()
        self._list(0)

    @property
    def _marks(self) -> list[Mark]:
        return list(self._debrief.course.marks)

    def _add_button(self, text: str, act: Callable[[], object]) -> QPushButton:
        self.buttons[text] = QPushButton(text)
        self.buttons[text].clicked.connect(lambda: act())
        return self.buttons[text]

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.addWidget(self.time)
        row.addWidget(self.stage)
        for button in self.buttons.values():
            button.setAutoDefault(button is self._change_button)
            row.addWidget(button)
        layout = QVBoxLayout(self)
        for widget in (self.timeline, plain_label(HINT), self.table, self.mistake):
            layout.addWidget(widget)
        layout.addLayout(row)

    def _list(self, chosen: int) -> None:
        rows = [
            (clock_text(time_s), STAGES[stage], f"Proposed: {in_chosen_units(why)}" if why else "Set by the reviewer")
            for time_s, stage, why in self._marks
        ]
        fill_table(self.table, rows)
        self.table.selectRow(min(chosen, len(rows) - 1))
        for button in (self._change_button, self._remove_button):
            button.setEnabled(bool(rows))
        self._show_chosen()

    def _show_chosen(self) -> None:
        if 0 <= self.table.currentRow() < len(self._marks):
            mark = self._marks[self.table.currentRow()]
            self.time.setText(clock_text(mark.time_s))
            self.stage.setCurrentIndex(self.stage.findData(mark.stage))

    def _put(self, replacing: bool) -> None:
        marks = self._marks
        if re.fullmatch(r"\d+[.,][0-5]\d", typed := self.time.text().strip()):
            self.mistake.setText(f"Write minutes and seconds with a colon, as {re.sub('[.,]', ':', typed)}.")
            return
        try:
            time_s = seconds_from(self.time.text())
        except ValueError as mistake:
            self.mistake.setText(f"{mistake}.")
            return
        if time_s > self._debrief.case.duration_s:
            self.mistake.setText(f"The recording ends at {clock_text(self._debrief.case.duration_s)}.")
            return
        if replacing:
            old = marks.pop(self.table.currentRow())
            if clock_text(old.time_s) == typed:
                time_s = old.time_s  # the time was not edited, so it keeps its fraction of a second
        self._save(marks, Mark(time_s, Stage(self.stage.currentData())))

    def _move(self, number: int, time_s: float) -> None:
        marks = self._marks
        old = marks.pop(number)
        self._save(marks, Mark(time_s, old.stage))

    def _remove(self) -> None:
        marks = self._marks
        del marks[self.table.currentRow()]
        self._save(marks)

    def _save(self, marks: list[Mark] | None, new: Mark | None = None) -> None:
        if marks is not None and new:
            if any(int(mark.time_s) == int(new.time_s) for mark in marks):
                self.mistake.setText(f"There is a mark at {clock_text(new.time_s)} already.")
                return
            marks = sorted([*marks, new], key=lambda mark: mark.time_s)
        try:
            self._debrief.case.set_marks(marks)
        except InputError as error:
            self.mistake.setText(str(error))
            return
        self.mistake.setText(_remark_on(marks or []))
        self._debrief = self._debrief.revised()
        self.timeline.present(self._debrief)
        self._list(marks.index(new) if marks and new else 0)
        self.revised.emit(self._debrief)


def _remark_on(marks: list[Mark]) -> str:
    """A warning about a sequence of marks that makes no sense; empty if there is none.

    Such a sequence is kept, since it may be a step on the way to one that does.
    """
    if marks and marks[0].stage is not Stage.ARREST:
        return f"No arrest comes before the mark at {clock_text(marks[0].time_s)}."
    repeated = (mark for before, mark in pairwise(marks) if mark.stage is before.stage)
    return next(
        (f"The mark at {clock_text(mark.time_s)} changes nothing: it repeats the one before." for mark in repeated), ""
    )
