"""The controls of a drill."""

import math
from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from app.control.drills import DrillState, DrillSteering
from app.review.checklist import Checklist
from app.ui.debrief.assessing import close_live_checklist, show_live_checklist
from app.ui.drills.care_bar import CareBar
from app.ui.drills.keys import CUFF_KEY, GIVE_KEY, NOTES_KEY, PACER_DIALS, PACER_KEY, RHYTHM_KEYS, STEP_KEYS, SYNC_KEY
from app.ui.drills.team_bar import TeamBar
from app.ui.kit import theme
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import plain_label, set_urgent
from app.ui.kit.shortcuts import keyed_title
from app.wording.figures import clock_text
from devices.care import Drug, Probe
from devices.events import Action
from devices.simulator.rhythms import RHYTHMS

ANSWERS_ACROSS = 5
DOSED = {Action.ADRENALINE: Drug.ADRENALINE, Action.AMIODARONE: Drug.AMIODARONE}


class DrillBar(QWidget):
    """What the trainee is to do, and the instructor's controls, of which the team's own bar has none."""

    panel_asked = pyqtSignal(arguments=[])

    def __init__(self, drills: DrillSteering, is_teams: bool = False) -> None:
        super().__init__()
        self.has_panel = False  # whether its window has the instructor's
        self._is_teams = is_teams
        self._drills = drills
        self._listed: Checklist | None = None  # in the small window
        self.instruction = plain_label("")
        self.instruction.setFont(theme.font(18, bold=True))
        self.rhythms = QComboBox()
        self.rhythms.setPlaceholderText("Change the rhythm")
        self.rhythms.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rhythms.activated.connect(self._change_rhythm)
        self.answers = QWidget()
        self.team = TeamBar(drills, self.do)
        self.care = CareBar(drills)
        self.panel_button = bar_button("Instructor", self.panel_asked.emit)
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
        self.care.present(state.treating if state else None)
        if self._listed and (not state or state.is_over or self._listed is not self._drills.checklist):
            self._listed = None
            close_live_checklist(self)  # or the next trainee's ticks would go into this one's list
        if state:
            self.setEnabled(not state.is_over)
            self.breath_button.setVisible(state.counts_breaths)
            self.checklist_button.setVisible(state.has_checklist and not self._is_teams)
            self.panel_button.setVisible(self.has_panel and state.treating is not None)
            self.finish_button.setVisible(not self._is_teams)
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
            self.rhythms.setVisible(not (state.is_quiz or self._is_teams or (self.has_panel and state.treating)))

    def do(self, action: Action) -> None:
        """Carries out one of the team's actions. A drug's own button gives the right dose, but not in an exam."""
        if action in DOSED and self._drills.hides_doses:
            self.care.give(DOSED[action])
        else:
            self._drills.do(action)

    def commands(self) -> dict[tuple[str, str], Callable[[], object]]:
        """The team's commands for a patient with a pulse, each under its words and its key."""
        drills = self._drills
        return {
            ("Sync on or off", SYNC_KEY): drills.switch_sync,
            ("Pacer on or off", PACER_KEY): drills.pacer.switch,
            **{named: partial(drills.pacer.turn, *steps) for named, steps in PACER_DIALS.items()},
            ("Give…", GIVE_KEY): self.care.give,
            ("Measure the pressure", CUFF_KEY): partial(drills.do, Action.TASK, Probe.CUFF),
            ("Notes…", NOTES_KEY): self.care.show_notes,
        }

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
        instructors = (self.rhythms, self.panel_button, self.finish_button)
        for control in (self.breath_button, self.checklist_button, self.shock_button, *instructors):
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
        layout.addWidget(self.care)
        layout.addWidget(self.answers)
