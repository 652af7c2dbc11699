"""The coach's words on screen, and the trainee's view."""

from typing import Any

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtWidgets import QGridLayout, QWidget

from app.monitor.readout import Readout
from app.resuscitation.guidelines import Guideline
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, Brush, Panel
from app.ui.monitor.gauges import Tile, depth_gauge, rate_gauge


class PromptBar(Panel[str]):
    """The coach's last words. It is hidden while there are none, and lets clicks through."""

    DESIGN = (300.0, 54.0)

    def __init__(self, parent: Any) -> None:  # a widget; PyQt's stubs admit only another of this class
        super().__init__("")
        self.setParent(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def present(self, content: str) -> None:
        super().present(content)
        self.setVisible(bool(content))

    def draw(self, brush: Brush, width: float, height: float) -> None:
        if self.content:
            brush.box(QRectF(0, 0, width, height), theme.TEXT, 10)
            brush.write(
                self.content, width / 2, height / 2 + 11, 30, theme.BACKGROUND, bold=True, align=CENTRE, room=width - 24
            )


class TraineeView(QWidget):
    """Only what someone doing compressions needs, as large as it goes."""

    def __init__(self) -> None:
        super().__init__()
        self.rate_gauge = rate_gauge()
        self.depth_gauge = depth_gauge()
        self.prompt = PromptBar(self)
        self.recoil = Tile("Recoil")
        self.hands_off = Tile("Hands off")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.rate_gauge, 0, 0, 1, 2)
        grid.addWidget(self.depth_gauge, 0, 2, 1, 2)
        grid.addWidget(self.recoil, 1, 0)
        grid.addWidget(self.prompt, 1, 1, 1, 2)
        grid.addWidget(self.hands_off, 1, 3)
        grid.setRowStretch(0, 5)
        grid.setRowStretch(1, 2)
        for column in range(4):
            grid.setColumnStretch(column, 1)

    def present(self, readout: Readout, guideline: Guideline, prompt: str) -> None:
        self.rate_gauge.present((readout.rate, guideline.rate_per_min))
        self.depth_gauge.present((readout.depth, guideline.depth_mm))
        self.recoil.present(readout.recoil)
        self.hands_off.present(readout.hands_off)
        self.prompt.present(prompt)
