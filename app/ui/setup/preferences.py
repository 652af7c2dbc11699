"""The dialogs for sound and for custom targets."""

from collections.abc import Iterable
from functools import partial

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QSlider, QSpinBox, QWidget

from app.resuscitation.guidelines import Guideline, Target, custom_guideline
from app.settings import Settings
from app.ui.kit.dialogs import ok_and_cancel, plain_label
from app.ui.kit.room import narrow_box
from app.wording.units import depth_unit
from devices.audio.speaker import Speaker

LIST_EVERY_MS = 300
VOLUMES = {"metronome_volume": "Metronome", "tones_volume": "Tones and alarm", "voice_volume": "Voice"}


class SoundDialog(QDialog):
    """A dialog for the volumes and the audio output. Changes are heard at once."""

    def __init__(self, parent: QWidget, settings: Settings, speaker: Speaker) -> None:
        super().__init__(parent)
        self.setWindowTitle("Volumes and output")
        self.setMinimumWidth(520)
        form = QFormLayout(self)
        self.output = narrow_box()
        self.sliders = dict[str, QSlider]()
        for key, title in VOLUMES.items():
            slider = QSlider(Qt.Orientation.Horizontal)
            self.sliders[key] = slider
            slider.setRange(0, 100)
            slider.setValue(getattr(settings, key))
            slider.valueChanged.connect(partial(setattr, settings, key))
            form.addRow(title, slider)
        self.output.addItem("The system's default", "")
        self._offer((*speaker.report.outputs, settings.output))
        self.output.setCurrentIndex(self.output.findData(settings.output))
        self.output.currentIndexChanged.connect(lambda: setattr(settings, "output", self.output.currentData()))
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        form.addRow("Output", self.output)
        form.addRow(close)
        speaker.is_choosing = True
        timer = QTimer(self)
        timer.timeout.connect(lambda: self._offer(speaker.report.outputs))
        timer.start(LIST_EVERY_MS)
        self.finished.connect(lambda: setattr(speaker, "is_choosing", False))

    def _offer(self, names: Iterable[str]) -> None:
        """Adds the outputs that are new. None is taken away, so that the list never shifts under the mouse."""
        for name in names:
            if self.output.findData(name) < 0:
                self.output.addItem(name, name)


class TargetsDialog(QDialog):
    """A dialog for custom ranges of depth and rate. `name` is that of the guideline which they make."""

    def __init__(self, parent: QWidget, current: Guideline) -> None:
        super().__init__(parent)
        self.setWindowTitle("Custom targets")
        form = QFormLayout(self)
        self._group = current.group
        self.boxes = list[QSpinBox]()
        for title, target, limits in (
            ("Depth, mm", current.depth_mm, (15, 80)),
            ("Rate, a minute", current.rate_per_min, (60, 160)),
        ):
            row = QHBoxLayout()
            low = QSpinBox()
            high = QSpinBox()
            low.setRange(limits[0], limits[1] - 1)
            high.setRange(*limits)
            low.valueChanged.connect(lambda value, high=high: high.setMinimum(value + 1))
            for box, value, prefix in ((low, target.low, "from "), (high, target.high, "to ")):
                box.setPrefix(prefix)
                box.setValue(round(value))
                row.addWidget(box)
                self.boxes.append(box)
            form.addRow(title, row)
        if (unit := depth_unit()).size != 1:  # targets are whole millimetres, which tenths of an inch cannot say
            form.insertRow(1, "", label := plain_label(""))

            def convert() -> None:
                label.setText(f"Shown as {unit.range_text(Target(self.boxes[0].value(), self.boxes[1].value()))}")

            for box in self.boxes:
                box.valueChanged.connect(convert)
            convert()
        form.addRow(ok_and_cancel(self, "Use these"))

    @property
    def name(self) -> str:
        least_mm, most_mm, least_per_min, most_per_min = (box.value() for box in self.boxes)
        return custom_guideline(Target(least_mm, most_mm), Target(least_per_min, most_per_min), self._group).name
