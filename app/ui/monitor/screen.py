"""The monitor's face, assembled from its widgets."""

from collections.abc import Sequence

from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from app.monitor.display import Display, Panes, TraceDisplay
from app.monitor.readout import Readout
from app.resuscitation.guidelines import Guideline
from app.ui.kit import theme
from app.ui.kit.strip import RhythmStrip
from app.ui.monitor.banner import AdviceBanner, SourcePanel
from app.ui.monitor.beat_panels import AtrialPanel, BeatPanel
from app.ui.monitor.bedside import BESIDE_GAUGES, BedsideFigures, DefibrillatorPanel
from app.ui.monitor.footer import Footer
from app.ui.monitor.gauges import BreathGauge, Tile, depth_gauge, rate_gauge
from app.ui.monitor.teaching import TeachingPanel
from app.ui.monitor.traces import Traces
from app.ui.monitor.trainee import TraineeView

SPACING = 8
CO2_ROW = 4  # from here on, the tiles are those that the source has
LEFT = 1010
RIGHT = 332


class Screen(QWidget):
    """The monitor's face: banner, traces, figures and footer. `bars` lie above the footer, and `side` at the right."""

    def __init__(self, bars: Sequence[QWidget], side: QWidget | None = None) -> None:
        super().__init__()
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Window, theme.BACKGROUND)
        self.setPalette(palette)
        self.setAutoFillBackground(True)
        self.banner = AdviceBanner()
        self.source = SourcePanel()
        self.traces = Traces()
        self.footer = Footer()
        self.rate_gauge = rate_gauge()
        self.depth_gauge = depth_gauge()
        self.recoil = Tile("Recoil")
        self.fraction = Tile("CPR fraction")
        self.hands_off = Tile("Hands off")
        self.heart_rate = Tile("Heart rate")
        self.etco2 = Tile("EtCO₂")
        self.breaths = BreathGauge()
        self.cycle = Tile("Cycle")
        self.gauges = QWidget()
        self._figures = QGridLayout(self.gauges)
        self.bedside = BedsideFigures()
        self.beside_gauges = BedsideFigures(BESIDE_GAUGES)
        self.defibrillator = DefibrillatorPanel()
        self.strip = RhythmStrip()
        self.teaching = TeachingPanel()
        self.trainee = TraineeView()
        self.beat = BeatPanel()
        self.atrial = AtrialPanel()
        self._views = QStackedLayout()
        self._optional: list[Tile] | None = None  # the tiles that are shown from `CO2_ROW` on
        self._lay_out(bars, side)

    def _lay_out(self, bars: Sequence[QWidget], side: QWidget | None) -> None:
        layout = QVBoxLayout(self)
        top = QHBoxLayout()
        layout.setContentsMargins(SPACING, SPACING, SPACING, SPACING // 2)
        layout.setSpacing(SPACING)
        top.addWidget(self.banner, LEFT)
        top.addWidget(self.source, RIGHT)
        monitor = QVBoxLayout()
        monitor.addLayout(top, 92)
        monitor.addLayout(self._views, 604)
        across = QHBoxLayout()
        across.addLayout(monitor, 1)
        if side:
            across.addWidget(side)
        layout.addLayout(across, 92 + 604)
        for view in (self._full_view(), self.trainee):
            self._views.addWidget(view)
        for bar in bars:
            layout.addWidget(bar)
        layout.addWidget(self.footer, 22)

    def _full_view(self) -> QWidget:
        view = QWidget()
        left = QVBoxLayout()
        upper = QHBoxLayout()
        right = self._figures
        lanes = QVBoxLayout()
        lanes.addWidget(self.traces, 460)
        lanes.addWidget(self.atrial, 96)
        upper.addLayout(lanes, 72)
        upper.addWidget(self.beat, 28)
        upper.addWidget(self.teaching, 28)
        upper.addWidget(self.beside_gauges, 12)
        left.addLayout(upper, 556)
        left.addWidget(self.strip, 44)
        left.addWidget(self.defibrillator, 44)
        right.setContentsMargins(0, 0, 0, 0)
        right.setSpacing(SPACING)
        right.addWidget(self.rate_gauge, 0, 0, 1, 2)
        right.addWidget(self.depth_gauge, 1, 0, 1, 2)
        tiles = (self.recoil, self.fraction, self.hands_off, self.heart_rate, self.etco2, self.breaths, self.cycle)
        for number, tile in enumerate(tiles):
            right.addWidget(tile, 2 + number // 2, number % 2)
        for row, share in enumerate((190, 190, 100, 100)):
            right.setRowStretch(row, share)
        both = QHBoxLayout(view)
        both.setContentsMargins(0, 0, 0, 0)
        both.setSpacing(SPACING)
        both.addLayout(left, LEFT)
        both.addWidget(self.gauges, RIGHT)
        both.addWidget(self.bedside, RIGHT)
        for widget in (self.bedside, self.beside_gauges, self.defibrillator):
            widget.hide()
        return view

    def present(self, display: Display) -> None:
        self._open(display.panes)
        self.banner.present(display.headline)
        self.banner.present_alarm(display.alarm_is_silenced)
        self.source.present(display.source)
        self.strip.present(display.overview)
        self.teaching.present((display.detector, display.features))
        self.beat.present(display.findings)
        self.atrial.present((display.findings, display.atrial_trend_hz))
        self._present_figures(display.readout, display.guideline)
        self.bedside.present(display.bedside if display.panes.bedside else None)
        self.beside_gauges.present(None if display.panes.bedside else display.bedside)
        self.defibrillator.present(display.defibrillator)
        self.traces.prompt.present(display.prompt)
        self.trainee.present(display.readout, display.guideline, display.prompt)
        self.trainee.open(display.panes, display.aed)
        self.footer.present(display.notes)

    def present_traces(self, traces: TraceDisplay) -> None:
        if self._views.currentWidget() is self.trainee:
            self.trainee.follow(traces)
        else:
            self.traces.present(*traces)

    def _open(self, panes: Panes) -> None:
        self._views.setCurrentIndex(1 if panes.trainee else 0)
        self.gauges.setVisible(not panes.bedside)
        self.defibrillator.setVisible(panes.bedside)
        self.strip.setVisible(panes.strip)
        self.teaching.setVisible(panes.teaching)
        self.beat.setVisible(panes.beat)
        self.atrial.setVisible(panes.atrial)
        tiles = {self.etco2: panes.co2, self.breaths: panes.breaths or panes.co2, self.cycle: panes.cycle}
        if (shown := [tile for tile, is_shown in tiles.items() if is_shown]) != self._optional:
            self._optional = shown
            for tile in tiles:
                self._figures.removeWidget(tile)
                tile.setVisible(tile in shown)
            for number, tile in enumerate(shown):
                across = 2 if number % 2 == 0 and tile is shown[-1] else 1
                self._figures.addWidget(tile, CO2_ROW + number // 2, number % 2, 1, across)
            for row in range(2):
                self._figures.setRowStretch(CO2_ROW + row, 100 if len(shown) > 2 * row else 0)

    def _present_figures(self, readout: Readout, guideline: Guideline) -> None:
        self.rate_gauge.present((readout.rate, guideline.rate_per_min))
        self.depth_gauge.present((readout.depth, guideline.depth_mm))
        self.recoil.present(readout.recoil)
        self.fraction.present(readout.fraction)
        self.hands_off.present(readout.hands_off)
        self.heart_rate.present(readout.heart_rate)
        self.etco2.present(readout.etco2)
        self.breaths.present(readout.breaths)
        self.cycle.present(readout.cycle)

    def in_words(self) -> str:
        """What the screen shows, as one line."""
        _, title, detail = self.banner.content
        readings = {
            "rate": self.rate_gauge.content[0],
            "depth": self.depth_gauge.content[0],
            "hands off": self.hands_off.content,
        }
        figures = ", ".join(f"{name} {reading.text} {reading.note}".strip() for name, reading in readings.items())
        said = f"; “{self.traces.prompt.content}”" if self.traces.prompt.content else ""
        advice = f"{title} ({detail})" if detail else title
        return f"{self.source.content.clock}  {advice}; {figures}{said}"
