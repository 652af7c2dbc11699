"""A case's particulars, and its signing off."""

from datetime import datetime
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from app.review.debrief import Debrief
from app.review.identity import OLDEST_YEARS, CaseOutcome, Identity
from app.settings import Settings
from app.ui.kit.dialogs import ok_and_cancel, plain_label
from app.wording.entries import OUTCOMES
from devices.errors import InputError
from devices.recording import iso_time, known_start

LONGEST_WORDS = 80
NOT_SAVED = "Not saved"


class ParticularsDialog(QDialog):
    """A form that begins with what the file says. Saving or signing it emits `revised`."""

    revised = pyqtSignal(object, arguments=["debrief"])

    def __init__(self, parent: QWidget, debrief: Debrief, settings: Settings) -> None:
        super().__init__(parent)
        self.setWindowTitle("This case")
        self.setMinimumWidth(560)
        self._debrief = debrief
        self._settings = settings
        identity = debrief.case.identity
        self.number = _field(identity.number)
        self.started = _field(_started_text(identity.started), "2026-03-04 14:32:05")
        self.place = _field(identity.place)
        self.team = _field(identity.team)
        self.age = _field("" if identity.age_years is None else f"{identity.age_years:g}")
        self.witnessed = _choice({None: "Not known", True: "Yes", False: "No"}, identity.witnessed)
        self.outcome = _choice(
            dict([(None, "Not known"), *OUTCOMES.items()]), identity.outcome and identity.outcome.value
        )
        self.reviewer = _field(settings.assessor)
        self.mistake = plain_label("", urgent=True)
        buttons = ok_and_cancel(self, "Save")
        self.sign_button = buttons.addButton("Save and &sign off", QDialogButtonBox.ButtonRole.ActionRole)
        assert self.sign_button is not None
        self.sign_button.clicked.connect(lambda: self._save(signs=True))
        form = QFormLayout(self)
        for name, field in (
            *(("Case &number", self.number), ("The recording &began", self.started), ("&Place", self.place)),
            *(("&Team", self.team), ("&Age in years", self.age), ("&Witnessed", self.witnessed)),
            *(("&Outcome", self.outcome), ("&Reviewer", self.reviewer)),
        ):
            form.addRow(name, field)
        form.addRow(plain_label("Lasting ROSC is 20 minutes or more. Any later change takes the signature away."))
        form.addRow(self.mistake)
        form.addRow(buttons)

    def accept(self) -> None:
        self._save(signs=False)

    def _save(self, signs: bool) -> None:
        case = self._debrief.case
        self._settings.assessor = case.review.reviewer = self.reviewer.text().strip()
        try:
            case.set_identity(self._identity())
            self.revised.emit(self._debrief.revised())
            if signs and self._debrief.open_questions:
                raise InputError("It was not signed", "first answer the open question, under Log")
            if signs:
                case.review.sign()
                self.revised.emit(self._debrief.revised())
        except InputError as error:
            self.mistake.setText(str(error))
        else:
            super().accept()

    def _identity(self) -> Identity:
        outcome = self.outcome.currentData()
        return Identity(
            number=self.number.text().strip(),
            started=self._started(),
            place=self.place.text().strip(),
            team=self.team.text().strip(),
            age_years=self._age_years(),
            witnessed=self.witnessed.currentData(),
            outcome=CaseOutcome(outcome) if outcome else None,
        )

    def _started(self) -> datetime | None:
        before = self._debrief.case.identity.started
        if (text := self.started.text().strip()) == _started_text(before):
            return before
        if text and not (":" in text and known_start(iso_time(text))):
            raise InputError(NOT_SAVED, "write the date and the time with the year first, as 2026-03-04 14:32:05")
        return iso_time(text)

    def _age_years(self) -> float | None:
        text = self.age.text().strip().replace(",", ".")
        if text and not (text.replace(".", "", 1).isdecimal() and float(text) <= OLDEST_YEARS):
            raise InputError(NOT_SAVED, f"the age must be a number of years up to {OLDEST_YEARS}, such as 64 or 0.5")
        return float(text) if text else None


def _started_text(started: datetime | None) -> str:
    return f"{started:%Y-%m-%d %H:%M:%S}" if started else ""


def _field(text: str, hint: str = "") -> QLineEdit:
    field = QLineEdit(text)
    field.setMaxLength(max(LONGEST_WORDS, len(text)))
    field.setPlaceholderText(hint)
    return field


def _choice(options: dict[Any, str], chosen: object) -> QComboBox:
    box = QComboBox()
    for value, words in options.items():
        box.addItem(words, value)
    box.setCurrentIndex(list(options).index(chosen))
    return box
