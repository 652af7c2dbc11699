"""Guides the calibration of a depth sensor or an accelerometer."""

import numpy as np
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QSpinBox, QVBoxLayout, QWidget

from app.monitor.preview import Preview
from app.ui.kit.dialogs import plain_label
from devices.serial.calibration import calibrate_depth, calibrate_gravity
from dsp.compressions.tracker import AXES
from dsp.signals import Channel, Samples

LAY_STILL = "Lay the sensor on the chest and take your hands off.\nWait a second, then go on."
AT_REST = "Step 1 of 2. Take your hands off the chest.\nWait a second, then go on."
PRESSED = (
    "Step 2 of 2. Press the chest down and hold it there. "
    "Measure with a ruler how far it went, enter that, and go on while you hold."
)


def can_calibrate(preview: Preview) -> bool:
    return Channel.ECG not in preview.channels and bool({Channel.DEPTH, Channel.ACC, *AXES} & set(preview.channels))


class CalibrationDialog(QDialog):
    """A dialog that leads through a sensor's calibration, and then adjusts the preview's set-up."""

    def __init__(self, parent: QWidget, preview: Preview) -> None:
        super().__init__(parent)
        self.setWindowTitle("Calibrate depth")
        self.setMinimumWidth(420)
        self._preview = preview
        self._resting: Samples | None = None
        self.instruction: QLabel = plain_label(AT_REST if Channel.DEPTH in preview.channels else LAY_STILL)
        self.mistake = plain_label("", urgent=True)
        self.depth_mm = QSpinBox()
        self.depth_mm.setRange(20, 80)
        self.depth_mm.setValue(50)
        self.depth_mm.setSuffix(" mm")
        self.depth_mm.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Go on", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.go_on)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.instruction, self.depth_mm, self.mistake, buttons):
            layout.addWidget(widget)

    def go_on(self) -> None:
        preview = self._preview
        try:
            if Channel.DEPTH not in preview.channels:
                axes = [preview.raw(channel) for channel in (Channel.ACC, *AXES) if channel in preview.channels]
                preview.adjust(calibrate_gravity(preview.setup, np.column_stack(axes)))
            elif self._resting is None:
                self._step(preview.raw(Channel.DEPTH), "")
                return
            else:
                signal = preview.signal(Channel.DEPTH)
                pressed = preview.raw(Channel.DEPTH)
                preview.adjust(calibrate_depth(preview.setup, signal, self._resting, pressed, self.depth_mm.value()))
        except ValueError as mistake:
            self._step(None, str(mistake))
            return
        self.accept()

    def _step(self, resting: Samples | None, mistake: str) -> None:
        self._resting = resting
        self.mistake.setText(mistake)
        self.depth_mm.setVisible(resting is not None)
        if Channel.DEPTH in self._preview.channels:
            self.instruction.setText(AT_REST if resting is None else PRESSED)
