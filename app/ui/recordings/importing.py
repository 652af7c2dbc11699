"""Asks what a file leaves open."""

from PyQt6.QtWidgets import QComboBox, QDialog, QDoubleSpinBox, QFormLayout, QHBoxLayout, QWidget

from app.ui.kit.dialogs import ok_and_cancel, plain_label
from devices.files.channels import MILLIMETRES, MILLIVOLTS, G
from devices.recording import Ambiguous, Request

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
        form = QFormLayout(self)
        cause = question.cause.partition("; give --")[0].partition(". --")[0]  # less its hint for the command line
        form.addRow(plain_label(f"{cause[0].upper()}{cause[1:]}.", urgent=True))
        for name, (title, units) in ROWS.items():
            row = QHBoxLayout()
            columns = {str(number): column for number, column in enumerate(question.columns, 1)}
            row.addWidget(self._box(name, columns, tried), 2)
            row.addWidget(self._box(f"{name}_unit", {unit: unit for unit in units}, tried), 1)
            form.addRow(f"{title} and its unit", row)
        form.addRow("Samples a second", self.rate)
        form.addRow(ok_and_cancel(self, "Open"))

    @property
    def request(self) -> Request:
        return Request(self.rate.value() or None, **{key: box.currentData() for key, box in self.boxes.items()})

    def _box(self, key: str, options: dict[str, str], tried: Request) -> QComboBox:
        box = QComboBox()
        self.boxes[key] = box
        box.addItem(AS_IT_SAYS, None)
        for value, text in options.items():
            box.addItem(text, value)
        box.setCurrentIndex(max(0, box.findData(getattr(tried, key))))
        return box
