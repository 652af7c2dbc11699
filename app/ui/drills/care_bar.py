"""The team's controls for a patient with vital signs: the pacer, drugs, procedures, sensors and questions."""

from collections.abc import Callable, Iterable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QSizePolicy, QWidget

from app.control.drills import DrillSteering
from app.control.treating import TreatingState
from app.ui.drills.give import GiveDialog
from app.ui.drills.keys import GIVE_KEY, NOTES_KEY, PACER_KEY
from app.ui.drills.notes import NotesDialog
from app.ui.kit.buttons import bar_button, latching_button
from app.ui.kit.shortcuts import keyed_title
from app.wording.care import TITLES
from devices.care import Drug, Enquiry, Probe, Procedure, Task
from devices.events import Action

LISTS: dict[str, Iterable[Task]] = {"Procedure": Procedure, "Attach": Probe, "Ask": Enquiry}


class CareBar(QWidget):
    """One row of controls. Its two small windows close with the drill that they were opened in."""

    def __init__(self, drills: DrillSteering) -> None:
        super().__init__()
        self._drills = drills
        self._state: TreatingState | None = None
        self._opened_in: object = None
        self.giving: GiveDialog | None = None
        self.notes: NotesDialog | None = None
        self.tasks: dict[Task, QAction] = {}
        self.pacer_button = latching_button("", drills.pacer.switch)
        self.rate = QLabel()
        self.current = QLabel()
        self.give_button = bar_button(keyed_title("Give…", GIVE_KEY), self.give)
        self.notes_button = bar_button(keyed_title("Notes…", NOTES_KEY), self.show_notes)
        self.weight = QLabel()
        self._lay_out()

    def present(self, state: TreatingState | None) -> None:
        self._state = state
        self.setVisible(state is not None)
        if (self.giving or self.notes) and not (self._drills.running and self._drills.scenario is self._opened_in):
            self.close_windows()
        if not state:
            return
        self.pacer_button.setChecked(state.is_pacing)
        self.pacer_button.setText(keyed_title("Pacer is on" if state.is_pacing else "Pacer", PACER_KEY))
        self.rate.setText(f"{state.pacer.rate_per_min:g} /min")
        self.current.setText(f"{state.pacer.current_ma:g} mA")
        self.weight.setVisible(state.weight_kg is not None)
        self.weight.setText(f"Weight {state.weight_kg or 0:g} kg")
        for task, action in self.tasks.items():
            action.setEnabled(task not in state.spent)
        self.tasks[Probe.CUFF].setText("Measure the pressure again" if state.has_cuff else TITLES[Probe.CUFF])
        if self.giving:
            self.giving.present(state)
        if self.notes:
            self.notes.present(state.notes)

    def give(self, drug: Drug | None = None) -> None:
        if not (self._state and self._drills.running):
            return
        if not self.giving:
            self._opened_in = self._drills.scenario
            self.giving = GiveDialog(self, self._drills, self._state)
            self.giving.finished.connect(self.giving.deleteLater)
            self.giving.finished.connect(lambda: setattr(self, "giving", None))
        self.giving.show()
        self.giving.activateWindow()
        if drug:
            self.giving.choose(drug)

    def show_notes(self) -> None:
        """Opens the notes, or closes them if they are open."""
        if self.notes:
            self.notes.reject()
        elif self._state and self._drills.running:
            self._opened_in = self._drills.scenario
            self.notes = NotesDialog(self)
            self.notes.finished.connect(self.notes.deleteLater)
            self.notes.finished.connect(lambda: setattr(self, "notes", None))
            self.notes.present(self._state.notes)
            self.notes.show()

    def close_windows(self) -> None:
        self._opened_in = None
        for window in filter(None, (self.giving, self.notes)):
            window.reject()

    def _lay_out(self) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        _add_wide(row, self.pacer_button)
        _add_dial(row, self.rate, "rate", lambda steps: self._drills.pacer.turn(steps, 0))
        _add_dial(row, self.current, "current", lambda steps: self._drills.pacer.turn(0, steps))
        row.addWidget(self.weight)
        for button in (self.give_button, *map(self._list_button, LISTS), self.notes_button):
            _add_wide(row, button)

    def _list_button(self, title: str) -> QPushButton:
        button = bar_button(title, lambda: None)
        menu = QMenu(title, button)
        for task in LISTS[title]:
            action = self.tasks[task] = QAction(TITLES[task], menu)
            action.triggered.connect(lambda _checked, task=task: self._drills.do(Action.TASK, task))
            menu.addAction(action)
        button.setMenu(menu)
        return button


def _add_wide(row: QHBoxLayout, button: QPushButton) -> None:
    button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    button.setMinimumWidth(60)  # or the row would set the window's least width
    row.addWidget(button)


def _add_dial(row: QHBoxLayout, setting: QLabel, name: str, turn: Callable[[int], None]) -> None:
    down, up = bar_button("−", partial(turn, -1)), bar_button("+", partial(turn, 1))
    for button, verb in ((down, "Lower"), (up, "Raise")):
        button.setFixedWidth(32)
        button.setToolTip(f"{verb} the pacer's {name}")
        button.setAccessibleName(button.toolTip())
    setting.setAlignment(Qt.AlignmentFlag.AlignCenter)
    setting.setFixedWidth(setting.fontMetrics().horizontalAdvance("180 /min") + 4)
    for widget in (down, setting, up):
        row.addWidget(widget)
    row.addSpacing(8)
