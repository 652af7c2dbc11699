"""The dialog in which the team chooses a drug and its dose."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from app.control.drills import DrillSteering
from app.control.treating import TreatingState
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import ok_and_cancel, plain_label, set_urgent
from app.wording.care import TITLES, dose_text
from devices.care import Drug
from devices.events import Action
from devices.simulator.drugs import MEDICINES, Dose, dose_from
from devices.simulator.vitals import ADULT_KG

# The same for every drug, so that they give no dose away.
AMOUNTS = (0.01, 0.02, 0.1, 0.2, 0.4, 0.5, 1, 2, 5, 6, 10, 12, 18, 20, 50, 100, 150, 250, 300, 500, 1000)
UNITS = ("mg", "µg", "g", "ml", "mmol", "units", "µg/min")
FARTHEST_UNIT = 1000  # times the drug's own; nobody gives fentanyl in grams
BARE_NUMBER = re.compile(r"[\d.,]+")


def units_for(drug: Drug) -> list[str]:
    """Those in which this drug can be given, with its own first, and then each by weight."""
    units = []
    for unit in dict.fromkeys((MEDICINES[drug].unit, *UNITS)):
        with suppress(ValueError):
            one = dose_from(f"{drug} 1 {unit}")
            if one.drug is drug and 1 / FARTHEST_UNIT <= one.amount <= FARTHEST_UNIT:
                units.append(unit)
    return [*units, *(unit.replace("/min", "/kg/min") if "/" in unit else f"{unit}/kg" for unit in units)]


class GiveDialog(QDialog):
    """A drug, a dose and its unit, and the infusions that are running. The monitor's buttons work meanwhile."""

    def __init__(self, parent: QWidget, drills: DrillSteering, state: TreatingState) -> None:
        super().__init__(parent)
        self.setWindowTitle("Give")
        self._drills = drills
        self._weight_kg = state.weight_kg
        self._infusions: Sequence[Dose] = ()
        self._dose: Dose | None = None
        self.drug = QComboBox()
        self.amount = QComboBox()
        self.unit = QComboBox()
        self.usual_button = bar_button("", self._take_the_usual)
        self.outcome = plain_label("")
        self.running = QWidget()
        self._running_lines = QVBoxLayout(self.running)
        self._buttons = ok_and_cancel(self, "Give")
        self._fill_lists()
        self._lay_out()
        self.drug.currentIndexChanged.connect(self._follow_drug)
        self.amount.editTextChanged.connect(self._read_dose)
        self.unit.currentIndexChanged.connect(self._read_dose)
        for widget in (self, self.drug, self.amount, self.unit):
            widget.installEventFilter(self)
        self._follow_drug()
        self.present(state)

    def choose(self, drug: Drug) -> None:
        self.drug.setCurrentIndex(self.drug.findData(drug.value))
        self.amount.setFocus()

    def present(self, state: TreatingState) -> None:
        if state.infusions != self._infusions:
            self._infusions = state.infusions
            self._list_infusions()
        self._offer_the_usual()  # it changes with the doses that others give

    def accept(self) -> None:
        if self._dose and self._drills.is_paused:
            self._say("The drill is paused. Give it once the drill goes on.", urgent=True)
        elif self._dose:
            self._drills.do(Action.GIVE, str(self._dose))
            super().accept()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        """Enter gives the dose. C still counts a compression, unless it is part of a unit such as mcg."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
            return True
        is_in_a_unit = watched is self.amount and self.amount.currentText()[-1:].isalpha()
        if event.text().lower() != "c" or is_in_a_unit or not self._drills.is_on_keyboard:
            return False
        if not event.isAutoRepeat():
            self._drills.press_keypad()
        return True

    @property
    def _drug(self) -> Drug | None:
        return Drug(self.drug.currentData()) if self.drug.currentIndex() >= 0 else None

    def _fill_lists(self) -> None:
        self.drug.setPlaceholderText("Choose one")
        for drug in sorted(Drug, key=TITLES.__getitem__):
            self.drug.addItem(TITLES[drug], drug.value)
        self.amount.setEditable(True)
        self.amount.setCompleter(None)  # or a typed 3 would become 300
        self.amount.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.amount.addItems(f"{amount:g}" for amount in AMOUNTS)
        self.unit.setMinimumContentsLength(9)

    def _lay_out(self) -> None:
        weight = f"{self._weight_kg:g} kg" if self._weight_kg else f"An adult, taken as {ADULT_KG:g} kg"
        dose = QHBoxLayout()
        dose.addWidget(self.amount, 1)
        dose.addWidget(self.unit)
        form = QFormLayout()
        form.addRow("Weight", plain_label(weight))
        form.addRow("Drug", self.drug)
        form.addRow("Dose", dose)
        self.usual_button.setAutoDefault(False)
        self.outcome.setMinimumHeight(2 * self.outcome.fontMetrics().lineSpacing())
        self._running_lines.setContentsMargins(0, 0, 0, 0)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        for widget in (self.usual_button, self.outcome, self.running, self._buttons):
            layout.addWidget(widget)
        self.setMinimumWidth(460)

    def _follow_drug(self) -> None:
        drug = self._drug
        self.unit.clear()
        self.unit.addItems(units_for(drug) if drug else [])
        self.amount.setCurrentIndex(-1)  # another drug's amount must not stay
        self.amount.clearEditText()
        self.amount.setEnabled(drug is not None)
        self._offer_the_usual()
        self._read_dose()

    def _offer_the_usual(self) -> None:
        usual = self._drills.usual_dose(drug) if (drug := self._drug) else None
        self.usual_button.setVisible(usual is not None)
        if usual:
            when = " in an arrest" if usual.drug is Drug.ADRENALINE else ""
            self.usual_button.setText(f"Fill in the usual dose{when}: {usual.amount_text}")

    def _take_the_usual(self) -> None:
        if (drug := self._drug) and (usual := self._drills.usual_dose(drug)):
            self._fill_in(usual)

    def _fill_in(self, dose: Dose) -> None:
        self.choose(dose.drug)
        self.unit.setCurrentIndex(0)
        self.amount.setEditText(dose.amount_text.partition(" ")[0])

    def _read_dose(self) -> None:
        """Says what would be given. A unit that is typed counts before the one in the list."""
        typed = self.amount.currentText().strip()
        is_bare = not typed or bool(BARE_NUMBER.fullmatch(typed))
        self.unit.setEnabled(is_bare and self._drug is not None)
        self._dose = None
        if not BARE_NUMBER.match(typed):  # with no number, `dose_from` would take the right dose
            self._say("Choose or type a dose." if self._drug else "")
        else:
            words = f"{self._drug} {typed} {self.unit.currentText() if is_bare else ''}"
            try:
                self._dose = dose_from(words, self._weight_kg)
                self._say(f"To give: {dose_text(self._dose)}")
            except ValueError as error:
                self._say(f"Not yet a dose: {error}", urgent=True)
        for button in self._buttons.buttons():
            if self._buttons.buttonRole(button) == QDialogButtonBox.ButtonRole.AcceptRole:
                button.setEnabled(self._dose is not None)

    def _say(self, text: str, urgent: bool = False) -> None:
        self.outcome.setText(text)
        set_urgent(self.outcome, urgent)

    def _list_infusions(self) -> None:
        for old in self.running.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old.hide()
            old.deleteLater()
        for dose in self._infusions:
            line = QWidget()
            row = QHBoxLayout(line)
            row.setContentsMargins(0, 0, 0, 0)
            row.addWidget(plain_label(f"Running: {dose_text(dose)}"), 1)
            stop = partial(self._drills.do, Action.GIVE, str(Dose(dose.drug, 0)))
            for button in (bar_button("Change", partial(self._fill_in, dose)), bar_button("Stop", stop)):
                button.setAutoDefault(False)
                row.addWidget(button)
            self._running_lines.addWidget(line)
