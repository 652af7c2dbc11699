"""The defibrillator's controls, and the team's other actions."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QWidget

from app.control.drills import DrillSteering, TeamState
from app.resuscitation.algorithm import CAUSES
from app.ui.drills.keys import ACTIONS, SYNC_KEY
from app.ui.kit.buttons import bar_button, latching_button
from app.ui.kit.shortcuts import keyed_title
from app.wording.figures import clock_text
from app.wording.situation import cause_title
from devices.events import Action, Mode

WITH_AN_AED = (Action.PULSE_CHECK, Action.CHANGE)


class TeamBar(QWidget):
    """The bar with the defibrillator's controls and the team's other actions.

    An AED leaves the team only its shock button, a pulse check and a change of rescuer.
    """

    def __init__(self, drills: DrillSteering, do: Callable[[Action], None] | None = None) -> None:
        super().__init__()
        self._drills = drills
        self.energy = QComboBox()
        self.cause = QComboBox()
        self.shock_button = bar_button("Shock (Z)", drills.shock)
        self.sync_button = latching_button(keyed_title("Sync", SYNC_KEY), drills.switch_sync)
        self.buttons = {
            action: bar_button(keyed_title(title, key), partial(do or drills.do, action))
            for action, (title, key) in ACTIONS.items()
        }
        self._energies_j: Sequence[float] = ()
        self.energy.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.energy.activated.connect(lambda: drills.set_energy(self.energy.currentData()))
        self.cause.setPlaceholderText("Cause")
        self.cause.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for cause in CAUSES:
            self.cause.addItem(cause_title(cause).capitalize(), cause)
        if popup := self.cause.view():
            popup.setMinimumWidth(popup.sizeHintForColumn(0) + 24)
        self.cause.activated.connect(self._name_cause)
        charge, *others = self.buttons.values()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for control in (self.energy, self.sync_button, charge, self.shock_button, *others, self.cause):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            control.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            control.setMinimumWidth(60)  # or the row would set the window's least width
            row.addWidget(control)

    def present(self, state: TeamState | None) -> None:
        self.setVisible(state is not None)
        if not state:
            return
        if state.energies_j != self._energies_j:
            self._energies_j = state.energies_j
            self.energy.clear()
            for energy_j in state.energies_j:
                self.energy.addItem(f"{energy_j:g} J", float(energy_j))
        is_manual = state.mode is Mode.MANUAL
        self.shock_button.setEnabled(state.is_here)
        self.energy.setVisible(is_manual)
        self.cause.setVisible(is_manual and state.names_cause)
        self.sync_button.setVisible(is_manual)
        self.sync_button.setEnabled(state.is_here)
        self.sync_button.setChecked(state.is_synchronised)
        for action, button in self.buttons.items():
            button.setVisible(is_manual or action in WITH_AN_AED)
        if not (popup := self.energy.view()) or not popup.isVisible():
            self.energy.setCurrentIndex(self.energy.findData(float(state.energy_j)))
        self.buttons[Action.CHARGE].setEnabled(state.is_here and not state.holds_charge)
        self.buttons[Action.DISARM].setEnabled(state.holds_charge)
        self.buttons[Action.AIRWAY].setEnabled(not state.has_airway)
        self.buttons[Action.CHARGE].setText("Charged" if state.is_charged else keyed_title(*ACTIONS[Action.CHARGE]))
        title, key = ACTIONS[Action.ADRENALINE]
        ago = clock_text(state.since_adrenaline_s) if math.isfinite(state.since_adrenaline_s) else ""
        self.buttons[Action.ADRENALINE].setText(f"{title} {ago} ago" if ago else keyed_title(title, key))

    def _name_cause(self) -> None:
        self._drills.do(Action.CAUSE, self.cause.currentData())
        self.cause.setCurrentIndex(-1)
