"""The dialog that asks for the channels, units, rate or scale that a file does not give."""

from PyQt6.QtCore import QRegularExpression
from PyQt6.QtGui import QRegularExpressionValidator
from PyQt6.QtWidgets import QComboBox, QDialog, QDoubleSpinBox, QFormLayout, QHBoxLayout, QLineEdit, QWidget

from app.ui.kit.dialogs import ok_and_cancel, plain_label
from app.ui.kit.room import narrow_box
from devices.hints import without_hint
from devices.recording import Ambiguous, Request
from dsp.channels import MILLIMETRES, MILLIVOLTS, G

ROWS = {"ecg": ("ECG", MILLIVOLTS), "depth": ("Depth", MILLIMETRES), "acc": ("Acceleration", G)}
AS_IT_SAYS = "As the file says"


class ImportDialog(QDialog):
    """Offers a file's columns and units. Once it is accepted, `request` holds the answers."""

    def __init__(self, parent: QWidget, question: Ambiguous, tried: Request) -> None:
        super().__init__(parent)
        self.setWindowTitle("How is this file to be read?")
        self.boxes: dict[str, QComboBox] = {}
        self.rate = QDoubleSpinBox()
        self.rate.setRange(0, 2000)
        self.rate.setSpecialValueText(AS_IT_SAYS)
        self.rate.setValue(tried.rate_hz or 0)
        self.scale = QLineEdit(f"{tried.scale:g}" if tried.scale else "")
        self.scale.setPlaceholderText(AS_IT_SAYS)
        self.scale.setValidator(QRegularExpressionValidator(QRegularExpression(r"\d*[.,]?\d+([eE]-?\d\d?)?")))
        form = QFormLayout(self)
        cause = without_hint(question.cause)
        form.addRow(plain_label(f"{cause[0].upper()}{cause[1:]}.", urgent=True))
        for name, (title, units) in ROWS.items():
            row = QHBoxLayout()
            columns = {str(number): column for number, column in enumerate(question.columns, 1)}
            row.addWidget(self._box(name, columns, tried), 2)
            row.addWidget(self._box(f"{name}_unit", {unit: unit for unit in units}, tried), 1)
            form.addRow(f"{title} and its unit", row)
        form.addRow("Samples a second", self.rate)
        form.addRow("Size of one count, in mV, mm or g", self.scale)
        buttons = ok_and_cancel(self, "Open")
        self.scale.textChanged.connect(
            lambda text: buttons.buttons()[0].setEnabled(not text or self.scale.hasAcceptableInput())
        )
        form.addRow(buttons)

    @property
    def request(self) -> Request:
        scale = float(self.scale.text().replace(",", ".")) if self.scale.hasAcceptableInput() else None
        chosen = {key: box.currentData() for key, box in self.boxes.items()}
        return Request(self.rate.value() or None, scale=scale or None, **chosen)

    def _box(self, key: str, options: dict[str, str], tried: Request) -> QComboBox:
        box = narrow_box(letters=14)
        self.boxes[key] = box
        box.addItem(AS_IT_SAYS, None)
        for value, text in options.items():
            box.addItem(text, value)
        box.setCurrentIndex(max(0, box.findData(getattr(tried, key))))
        return box
