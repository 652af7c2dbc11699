"""The trainee's view."""

from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from app.monitor.abilities import EcgView
from app.monitor.display import AedFace, Panes, TraceDisplay
from app.monitor.readout import Readout
from app.resuscitation.guidelines import Guideline
from app.ui.monitor.aed import AedPanel
from app.ui.monitor.coaching import PromptBar
from app.ui.monitor.ecg_lanes import EcgLane, PlainLane
from app.ui.monitor.gauges import BreathGauge, Tile, depth_gauge, rate_gauge


class TraineeView(QWidget):
    """A view of only what someone doing compressions needs, as large as it goes."""

    def __init__(self) -> None:
        super().__init__()
        self.rate_gauge = rate_gauge()
        self.depth_gauge = depth_gauge()
        self.prompt = PromptBar(self)
        self.ecg = EcgLane()
        self.plain_ecg = PlainLane()
        self.aed = AedPanel()
        self.breaths = BreathGauge()
        self.recoil = Tile("Recoil")
        self.count = Tile("Count")
        self.cycle = Tile("Cycle")
        self.hands_off = Tile("Hands off")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.rate_gauge, 0, 0, 1, 3)
        grid.addWidget(self.depth_gauge, 0, 3, 1, 3)
        grid.addWidget(self.count, 1, 0)
        grid.addWidget(self.prompt, 1, 1, 1, 4)
        grid.addWidget(self.hands_off, 1, 5)
        foot = QHBoxLayout()
        for tile in (self.cycle, self.breaths):
            foot.addWidget(tile, 1)
        for pane in (self.ecg, self.plain_ecg, self.aed):
            foot.addWidget(pane, 4)
        foot.addWidget(self.recoil, 1)
        grid.addLayout(foot, 2, 0, 1, 6)
        for row, share in enumerate((11, 4, 5)):
            grid.setRowStretch(row, share)
        for column in range(6):
            grid.setColumnStretch(column, 1)

    def open(self, panes: Panes, aed: AedFace | None) -> None:
        self.cycle.setVisible(panes.cycle)
        self.breaths.setVisible(panes.breaths)
        self.aed.setVisible(aed is not None)
        self.aed.present(aed or AedFace())

    def follow(self, traces: TraceDisplay) -> None:
        self.plain_ecg.setVisible(traces.ecg is EcgView.PLAIN)
        self.ecg.setVisible(traces.ecg is EcgView.CLEANED)
        if traces.ecg is EcgView.PLAIN:
            self.plain_ecg.follow(traces.snapshot, traces.settings, traces.frozen, traces.in_order)
        elif traces.ecg is EcgView.CLEANED:
            self.ecg.follow(traces)

    def present(self, readout: Readout, guideline: Guideline, prompt: str) -> None:
        self.rate_gauge.present((readout.rate, guideline.rate_per_min))
        self.depth_gauge.present((readout.depth, guideline.depth_mm))
        self.recoil.present(readout.recoil)
        self.count.present(readout.in_set)
        self.breaths.present(readout.breaths)
        self.cycle.present(readout.cycle)
        self.hands_off.present(readout.hands_off)
        self.prompt.present(prompt)
