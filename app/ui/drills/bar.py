"""The controls of a drill."""

import math
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from app.control.drills import DrillState, DrillSteering
from app.review.checklist import Checklist
from app.ui.debrief.assessing import close_live_checklist, show_live_checklist
from app.ui.drills.keys import RHYTHM_KEYS, STEP_KEYS
from app.ui.drills.team_bar import TeamBar
from app.ui.kit import theme
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import plain_label, set_urgent
from app.ui.kit.shortcuts import keyed_title
from app.wording.figures import clock_text
from devices.events import Action
from devices.simulator.rhythms import RHYTHMS

ANSWERS_ACROSS = 5


class DrillBar(QWidget):
    """What the trainee is to do, and the instructor's controls."""

    def __init__(self, drills: DrillSteering) -> None:
        super().__init__()
        self._drills = drills
        self._listed: Checklist | None = None  # in the small window
        self.instruction = plain_label("")
        self.instruction.setFont(theme.font(18, bold=True))
        self.rhythms = QComboBox()
        self.rhythms.setPlaceholderText("Change the rhythm")
        self.rhythms.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rhythms.activated.connect(self._change_rhythm)
        self.answers = QWidget()
        self.team = TeamBar(drills)
        self.explanation = plain_label("", urgent=True)
        self.explanation.setMinimumHeight(2 * self.explanation.fontMetrics().lineSpacing())  # so that nothing jumps
        self.breath_button = bar_button("Breath (Enter)", partial(drills.do, Action.BREATH))
        self.checklist_button = bar_button("Checklist…", self.show_checklist)
        self.steps = {
            step: bar_button(keyed_title(title, key), partial(drills.do, step))
            for step, (title, key) in STEP_KEYS.items()
        }
        self.shock_button = bar_button("Shock (Z)", drills.shock)
        self.finish_button = bar_button("", drills.finish)
        self._list_rhythms()
        self._lay_out()

    def present(self, state: DrillState | None) -> None:
        self.setVisible(state is not None)
        if self._listed and (not state or state.is_over or self._listed is not self._drills.checklist):
            self._listed = None
            close_live_checklist(self)  # or the next trainee's ticks would go into this one's list
        if state:
            self.setEnabled(not state.is_over)
            self.breath_button.setVisible(state.counts_breaths)
            self.checklist_button.setVisible(state.has_checklist)
            self.explanation.setVisible(state.is_quiz)
            self.explanation.setText(state.explanation and f"The last one: {state.explanation}")
            is_left = dict(state.steps)
            for step, button in self.steps.items():
                button.setVisible(step in is_left)
                button.setEnabled(is_left.get(step, False))
            self.instruction.setText(state.reply or state.instruction)
            set_urgent(self.instruction, bool(state.reply))
            self.team.present(state.team)
            # How long an arrest lasts is up to the team.
            left = "End" if state.team else f"{clock_text(math.ceil(state.left_s))} left"
            self.finish_button.setText("Finished" if state.is_over else f"Finish ({left})")
            self.answers.setVisible(state.is_quiz)
            self.shock_button.setVisible(not (state.is_quiz or state.team or state.is_lay))
            self.rhythms.setVisible(not state.is_quiz)

    def show_checklist(self) -> None:
        if self._drills.running and (checklist := self._drills.checklist):
            self._listed = checklist
            show_live_checklist(self, checklist, self._drills.assessor)

    def _change_rhythm(self) -> None:
        self._drills.set_rhythm(self.rhythms.currentData())
        self.rhythms.setCurrentIndex(-1)  # it must not show the true one: the trainee is looking

    def _list_rhythms(self) -> None:
        grid = QGridLayout(self.answers)
        grid.setContentsMargins(0, 0, 0, 0)
        for number, (name, rhythm) in enumerate(RHYTHMS.items()):
            title = f"{rhythm.title} ({RHYTHM_KEYS[name]})"
            self.rhythms.addItem(title, name)
            grid.addWidget(bar_button(title, partial(self._drills.answer, name)), *divmod(number, ANSWERS_ACROSS))

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.addWidget(self.instruction, 1)
        for control in (self.breath_button, self.checklist_button, self.shock_button, self.rhythms, self.finish_button):
            row.addWidget(control)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row)
        steps = QHBoxLayout()
        for button in self.steps.values():
            button.setMinimumWidth(60)  # or the row would set the window's least width
            steps.addWidget(button)
        layout.addWidget(self.explanation)
        layout.addLayout(steps)
        layout.addWidget(self.team)
        layout.addWidget(self.answers)
