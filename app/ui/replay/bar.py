"""The controls of a replay."""

from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QWidget

from app.control.playback import JUMP_S, STEP_S, Playback, PlaybackState
from app.monitor.replay import SPEEDS
from app.ui.kit.buttons import bar_button
from app.wording.figures import clock_text


class PlaybackBar(QWidget):
    """Play and pause, steps, the speed, and the place in the recording."""

    inspect_asked = pyqtSignal(arguments=[])
    debrief_asked = pyqtSignal(arguments=[])

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self.play = bar_button("", playback.toggle)
        self.play.setMinimumWidth(80)
        self.speeds = QComboBox()
        self.speeds.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for speed in SPEEDS:
            self.speeds.addItem(f"{speed:g}×", speed)
        self.speeds.activated.connect(lambda: playback.set_speed(self.speeds.currentData()))
        self.place = QLabel()
        self.buttons = QHBoxLayout(self)
        self.buttons.setContentsMargins(0, 0, 0, 0)
        self.buttons.addWidget(self.play)
        for by_s in (-JUMP_S, -STEP_S, STEP_S, JUMP_S):
            self.buttons.addWidget(bar_button(f"{by_s:+g} s".replace("-", "−"), partial(playback.step, by_s)))
        self.buttons.addWidget(self.speeds)
        self.buttons.addWidget(self.place, 1)
        self.buttons.addWidget(bar_button("Inspect…", self.inspect_asked.emit))
        self.buttons.addWidget(bar_button("Debrief…", self.debrief_asked.emit))

    def present(self, state: PlaybackState | None) -> None:
        self.setVisible(state is not None)
        if state:
            self.play.setText("Pause" if state.is_playing else "Play")
            self.speeds.setCurrentIndex(self.speeds.findData(state.speed))
            self.speeds.setPlaceholderText(f"{state.speed:g}×")  # for a speed from the command line
            self.place.setText(f"  {clock_text(state.time_s)} of {clock_text(state.duration_s)}")
