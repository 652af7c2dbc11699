"""The controls of a replay."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QWidget

from app.monitor.readout import clock_text
from app.monitor.replay import SPEEDS, Replay
from app.monitor.state import Status
from app.review.case import Case
from app.ui.inspector import Inspector
from devices.files.recording import EventKind

if TYPE_CHECKING:
    from app.ui.window import MonitorWindow

STEP_S, JUMP_S = 1.0, 10.0


class Transport(QWidget):
    def __init__(self, window: MonitorWindow) -> None:
        super().__init__()
        self._window, self._surveyed = window, threading.Event()
        self._case: Case | None = None
        self.play, self.speeds, self.place = QPushButton(), QComboBox(), QLabel()
        self.buttons = QHBoxLayout(self)
        self.buttons.setContentsMargins(0, 0, 0, 0)
        self.play.setMinimumWidth(80)
        self.play.clicked.connect(self.toggle)
        for speed in SPEEDS:
            self.speeds.addItem(f"{speed:g}×", speed)
        self.speeds.activated.connect(lambda: self.set_speed(self.speeds.currentData()))
        self.buttons.addWidget(self.play)
        for by_s in (-JUMP_S, -STEP_S, STEP_S, JUMP_S):
            self.add_button(f"{by_s:+g} s".replace("-", "−")).clicked.connect(lambda _, by_s=by_s: self.step(by_s))
        self.buttons.addWidget(self.speeds)
        self.buttons.addWidget(self.place, 1)
        self.add_button("Inspect…").clicked.connect(self.inspect)
        for control in (self.play, self.speeds):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys belong to the monitor

    def add_button(self, text: str) -> QPushButton:
        button = QPushButton(text)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons.addWidget(button)
        return button

    @property
    def speed(self) -> float:
        return self._window.session.source.speed

    def refresh(self) -> None:
        session = self._window.session
        self.setVisible(session.replay is not None)
        self._survey(session.replay.case if session.replay else None)
        if replay := session.replay:
            self.play.setText("Play" if replay.paused or self._has_ended() else "Pause")
            self.speeds.setCurrentIndex(self.speeds.findData(replay.speed))
            self.speeds.setPlaceholderText(f"{replay.speed:g}×")
            self.place.setText(f"  {clock_text(session.time_s)} of {clock_text(replay.case.duration_s)}")

    def toggle(self) -> None:
        if replay := self._window.session.replay:
            replay.paused = not (replay.paused or self._has_ended())
            if self._has_ended():
                self.seek(0.0)

    def set_speed(self, speed: float) -> None:
        if replay := self._window.session.replay:
            replay.speed = speed

    def step(self, by_s: float) -> None:
        """A step of a second pauses, so that what it reached stays to be seen."""
        if replay := self._window.session.replay:
            replay.paused = replay.paused or abs(by_s) <= STEP_S
            if by_s > 0:
                replay.step(by_s)
            else:
                self.seek(max(replay.at_s, self._window.session.time_s) + by_s)

    def seek(self, time_s: float) -> None:
        if replay := self._window.session.replay:
            time_s = min(max(0.0, time_s), max(0.0, replay.case.duration_s - 0.1))
            self._window.play(Replay(replay.case, time_s, replay.speed, replay.paused))

    def inspect(self) -> None:
        session = self._window.session
        if replay := session.replay:
            replay.paused = True
            inspector = Inspector(self._window, replay.case, session.time_s, session.engine.chosen[EventKind.FILTER])
            inspector.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            inspector.open()

    def stop(self) -> None:
        self._survey(None)

    def _has_ended(self) -> bool:
        return self._window.session.state.snapshot().status is Status.ENDED

    def _survey(self, case: Case | None) -> None:
        """The overview of a file fills in while it plays."""
        if case is not self._case:
            self._surveyed.set()
            self._case, self._surveyed = case, (called_off := threading.Event())
            if case and not case.surveyed:  # each wait lets the screen have its turn
                threading.Thread(
                    target=case.survey, args=(lambda: not called_off.wait(0.02),), name="survey", daemon=True
                ).start()
