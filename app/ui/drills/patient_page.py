"""The page of the instructor's panel that steers the rhythm, the pulse and the vital signs."""

import math

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from app.control.console import Console, ConsoleState
from app.control.drills import DrillSteering
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import plain_label, set_urgent
from app.ui.kit.number_field import NumberField
from app.ui.kit.room import narrow_box
from app.wording.care import CONSCIOUSNESS, VITAL_TITLES, vital_number, vital_unit
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.vitals import Consciousness, Vital

USUAL_OVER_S = 10
HINT = "Type new values, then press Enter."


class PatientPage(QWidget):
    """Its lists always show what is true. A vital sign has its true value, and a field for a new one."""

    def __init__(self, console: Console, drills: DrillSteering) -> None:
        super().__init__()
        self._console = console
        self._has_pulse = False
        self.rhythm = _box({name: rhythm.title for name, rhythm in RHYTHMS.items()})
        self.rhythm.activated.connect(lambda: drills.set_rhythm(self.rhythm.currentData()))
        self.pulse_button = bar_button("", lambda: console.set_pulse(not self._has_pulse))
        self.consciousness = _box(
            {"": "Consciousness follows the signs"} | {k.value: v for k, v in CONSCIOUSNESS.items()}
        )
        self.consciousness.activated.connect(self._set_consciousness)
        self.values = {vital: QLabel() for vital in Vital}
        self.fields = {vital: NumberField(VITAL_TITLES[vital]) for vital in Vital}
        self.over = NumberField("Seconds that the change takes")
        self.over.setText(str(USUAL_OVER_S))
        self.set_button = bar_button("Set", self._set_vitals)
        self.message = plain_label(HINT)
        self.signs = QWidget()
        ring = [*self.fields.values(), self.over]
        for field in ring:
            field.ring = ring
            field.returnPressed.connect(self._set_vitals)
        self._lay_out()

    def present(self, state: ConsoleState) -> None:
        self._has_pulse = state.has_pulse
        _show_in(self.rhythm, state.rhythm)
        _show_in(self.consciousness, state.consciousness or "")
        self.consciousness.setEnabled(state.has_pulse)
        self.pulse_button.setText("Stop the pulse" if state.has_pulse else "Give a pulse")
        self.signs.setVisible(bool(state.signs))
        for vital, sign in state.signs.items():
            self.values[vital].setText(f"{vital_number(vital, sign.value)} {vital_unit(vital).symbol}")
            self.fields[vital].setEnabled(sign.limits is not None)
            if not sign.limits:
                self.fields[vital].clear()

    def clear(self) -> None:
        for field in self.fields.values():
            field.clear()
        self._say(HINT)

    def _set_consciousness(self) -> None:
        level = self.consciousness.currentData()
        self._console.set_consciousness(Consciousness(level) if level else None)

    def _set_vitals(self) -> None:
        values = {vital: field.number for vital, field in self.fields.items() if math.isfinite(field.number)}
        try:
            self._console.set_vitals(values, self.over.number if self.over.number > 0 else 0.0)
        except ValueError as error:
            self._say(str(error), urgent=True)
            return
        self.clear()
        for field in self.over.ring:
            field.clearFocus()
        if values:
            self._say("Set: " + ", ".join(f"{VITAL_TITLES[vital]} {value:g}" for vital, value in values.items()))

    def _say(self, text: str, urgent: bool = False) -> None:
        self.message.setText(text)
        set_urgent(self.message, urgent)

    def _lay_out(self) -> None:
        heart = QHBoxLayout()
        heart.addWidget(self.rhythm, 1)
        heart.addWidget(self.pulse_button)
        grid = QGridLayout(self.signs)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.consciousness, 0, 0, 1, 3)
        for row, vital in enumerate(Vital, 1):
            grid.addWidget(QLabel(VITAL_TITLES[vital]), row, 0)
            grid.addWidget(self.values[vital], row, 1, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(self.fields[vital], row, 2)
        timing = QHBoxLayout()
        timing.setSpacing(6)
        for widget in (QLabel("Over"), self.over, QLabel("seconds")):
            timing.addWidget(widget)
        timing.addStretch(1)
        timing.addWidget(self.set_button)
        grid.addLayout(timing, len(Vital) + 1, 0, 1, 3)
        grid.addWidget(self.message, len(Vital) + 2, 0, 1, 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 0)
        layout.addLayout(heart)
        layout.addWidget(self.signs)
        layout.addStretch(1)


def _box(titles: dict[str, str]) -> QComboBox:
    box = narrow_box(12)
    box.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    for name, title in titles.items():
        box.addItem(title, str(name))
    if popup := box.view():
        popup.setMinimumWidth(popup.sizeHintForColumn(0) + 24)
    return box


def _show_in(box: QComboBox, name: str) -> None:
    if not (popup := box.view()) or not popup.isVisible():
        box.setCurrentIndex(box.findData(str(name)))
