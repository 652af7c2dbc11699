"""Starting drills, steering them, and their debrief."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from app.monitor.readout import clock_text
from app.monitor.replay import Replay
from app.monitor.session import Session
from app.monitor.sources import drill_source, setups_of
from app.monitor.state import Status
from app.review import history
from app.review.case import Case
from app.review.debrief import Debrief, debrief
from app.training.drills import load_drill
from app.training.scenario import Scenario
from app.ui import dialogs, theme
from app.ui.debrief.contents import contents
from app.ui.debrief.dialog import DebriefDialog
from app.ui.history import HistoryDialog
from app.ui.waiting import Progress, in_background
from devices.errors import InputError
from devices.sessions.library import Entry
from devices.simulator.rhythms import RHYTHMS
from dsp.catalog import Methods

if TYPE_CHECKING:
    from app.ui.window import MonitorWindow

LEAD_IN_S = 3.0


def _button(text: str, act: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys belong to the monitor
    button.clicked.connect(lambda: act())
    return button


def _file_name(found: Debrief) -> str:
    words = (found.facts.get("trainee"), found.facts.get("drill"), found.case.path.stem)
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", " ".join(str(word)[:40] for word in words if word))


class DrillBar(QWidget):
    """What the trainee is to do, and the instructor's controls."""

    ended = pyqtSignal(arguments=[])

    def __init__(self, window: MonitorWindow) -> None:
        super().__init__()
        self._window = window
        self._concluded: Session | None = None
        self.ended.connect(self.show_debrief)
        self.instruction, self.rhythms, self.answers = dialogs.plain_label(""), QComboBox(), QWidget()
        self.instruction.setFont(theme.font(18, bold=True))
        self.rhythms.setPlaceholderText("Change the rhythm")  # it never shows the true one: the trainee is looking
        self.rhythms.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        grid = QGridLayout(self.answers)
        grid.setContentsMargins(0, 0, 0, 0)
        for number, (name, rhythm) in enumerate(RHYTHMS.items()):
            self.rhythms.addItem(title := f"{rhythm.title} ({(number + 1) % 10})", name)
            grid.addWidget(_button(title, partial(self.answer, name)), number // 5, number % 5)
        self.rhythms.activated.connect(lambda: self.set_rhythm(self.rhythms.currentData()))
        self.shock_button, self.finish_button = _button("Shock (Z)", self.shock), _button("", self.finish)
        layout, row = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.instruction, 1)
        for control in (self.shock_button, self.rhythms, self.finish_button):
            row.addWidget(control)
        layout.addLayout(row)
        layout.addWidget(self.answers)

    @property
    def scenario(self) -> Scenario | None:
        drill = self._window.session.drill
        return drill.scenario if drill else None

    @property
    def running(self) -> bool:
        return self.scenario is not None and self._window.session.engine.running

    def start(self, name: str, rescuer: str | None = None) -> None:
        """On the sensors in use, or else those remembered; on the keyboard if there are none."""
        window = self._window
        try:
            drill, setups = load_drill(name), setups_of(window.session.source) or window.settings.setups
        except InputError as error:
            dialogs.show_problem(window, "The drill cannot start", str(error))
            return
        window.session.stop()
        make = partial(drill_source, drill, rescuer=rescuer, trainee=window.settings.trainee, exam=window.settings.exam)
        try:
            window.play(make(setups))
        except InputError:
            window.play(make([]))
            window.notice = "The sensor cannot be opened, so the C key stands in"

    def shock(self) -> None:
        if self.scenario and not self.scenario.drill.is_quiz:
            self.scenario.shock()

    def set_rhythm(self, name: str) -> None:
        if self.scenario:
            self.scenario.set_rhythm(name)
        self.rhythms.setCurrentIndex(-1)

    def answer(self, name: str) -> None:
        if self.scenario:
            self.scenario.answer(name)

    def choose_rhythm(self, name: str) -> None:
        """In a quiz it is the trainee's answer, and otherwise the instructor's order."""
        (self.answer if self.scenario and self.scenario.drill.is_quiz else self.set_rhythm)(name)

    def finish(self) -> None:
        if self.scenario:
            self.scenario.finish()

    def refresh(self, status: Status) -> None:
        session, scenario = self._window.session, self.scenario
        self.setVisible(scenario is not None)
        if scenario is None:
            return
        quiz = scenario.drill.is_quiz
        self.setEnabled(not scenario.over)
        instruction = ("" if session.exam else scenario.verdict) or scenario.phase.say
        self.instruction.setText("" if scenario.over else instruction)
        self.finish_button.setText(
            "Finished" if scenario.over else f"Finish ({clock_text(scenario.left_s + 0.99)} left)"
        )
        for control, wanted in ((self.answers, quiz), (self.shock_button, not quiz), (self.rhythms, not quiz)):
            control.setVisible(wanted)
        if status is Status.ENDED and scenario.over and self._concluded is not session:
            self._concluded = session
            session.stop()
            self.ended.emit()

    def show_debrief(self) -> None:
        session = self._window.session
        if self.running:  # B lies beside C, and a slip of the finger must not end the drill
            return
        if not (path := session.path):
            dialogs.show_problem(self._window, "Nothing to debrief", "Run a drill, or open a recording, first.")
        elif session.drill:
            self._debrief(lambda progress: history.conclude(path, progress))
        else:
            if session.replay:
                session.replay.paused = True
            methods = Methods(session.pipeline.canceller, session.pipeline.detector, session.pipeline.atrial)
            self._debrief(lambda progress: debrief(session.case(), progress, methods))

    def show_history(self) -> None:
        def show(entries: list[Entry]) -> None:
            dialog = HistoryDialog(self._window, entries)
            dialogs.on_accept(dialog, lambda: reopen(dialog.chosen))

        def reopen(path: Path | None) -> None:
            if path:
                self._debrief(lambda progress: debrief(Case(path), progress))

        in_background(self._window, "Gathering the results", history.results, show)

    def _debrief(self, work: Callable[[Progress], Debrief]) -> None:
        def show(found: Debrief) -> None:
            dialog = DebriefDialog(self._window, contents(found), _file_name(found))
            dialog.sheet.sought.connect(
                lambda time_s: self._window.play(Replay(found.case, max(0.0, time_s - LEAD_IN_S)))
            )
            dialog.sheet.sought.connect(dialog.accept)
            dialogs.on_accept(dialog, lambda: None)

        in_background(self._window, "Preparing the debrief", work, show)
