"""A close look at a recording: zoom, calipers, markers, and two cancellers side by side."""

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QBrush, QColor, QKeySequence
from PyQt6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from app.monitor.sweep import fitting_scale, waveform_range
from app.review.case import Case
from app.review.overview import overview_of
from app.ui.kit import theme
from app.ui.kit.strip import RhythmStrip
from app.ui.replay.markers import MarkerList
from app.wording.doubts import doubted_in
from app.wording.figures import clock_text, method_title
from dsp.cancellers import CANCELLERS
from dsp.channels import CHANNELS, waveforms_in
from dsp.signals import RATE_HZ, Samples, Trace

FIRST_S = 8.0
NARROWEST_S = 0.5
WIDEST_S = 120.0
SETTLE_MS = 60
OVERVIEW_EVERY_MS = 500
DEPTH_ROW = 3
FIRST_WAVEFORM_ROW = 4  # after the measured ECG, the two cleaned ones and the depth


class ClockAxis(pg.AxisItem):  # type: ignore[misc]
    """Labels time in minutes and seconds."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [clock_text(v + 1e-6) + (f"{v % 1:.2f}"[1:] if spacing < 1 else "") for v in values]


class Inspector(QDialog):
    """A dialog for a close look at a recording.

    It runs two filters over the stretch in view, anew whenever the view leaves it.
    """

    def __init__(self, parent: QWidget, case: Case, at_s: float, canceller: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Inspect: {case.path.stem}")
        self.resize(parent.size() * 0.95)
        self._case = case
        self._loaded = (0.0, 0.0)
        self.filters = [QComboBox(), QComboBox()]
        for box, name in zip(self.filters, (canceller, "lms" if canceller != "lms" else "auto"), strict=True):
            for one in CANCELLERS.names:
                box.addItem(method_title(one), one)
            box.setCurrentIndex(box.findData(name))
            box.currentIndexChanged.connect(self._load)
        self._canvas = pg.GraphicsLayoutWidget()
        self._canvas.setBackground(theme.BACKGROUND)
        self._waveforms = waveforms_in(case.recording.rates_hz)
        colours = [theme.RAW, theme.GREEN, theme.VIOLET, theme.CYAN]
        colours += [theme.WAVEFORM_COLOURS[waveform.colour] for waveform in self._waveforms.values()]
        self.plots = [self._add_plot(row, is_last=row == len(colours) - 1) for row in range(len(colours))]
        pens = (pg.mkPen(colour, width=2) for colour in colours)
        self.curves = [plot.plot(pen=pen, connect="finite") for plot, pen in zip(self.plots, pens, strict=True)]
        self.plots[DEPTH_ROW].invertY(True)
        self.plots[DEPTH_ROW].setYRange(0, 80)
        self.calipers = pg.LinearRegionItem(brush=theme.faded(theme.AMBER, 0.1), pen=pg.mkPen(theme.AMBER, width=2))
        self.calipers.sigRegionChanged.connect(self._measure)
        self.plots[1].addItem(self.calipers, ignoreBounds=True)
        self.reading = QLabel()
        self.strip = RhythmStrip()
        self.markers = MarkerList(case, here_s=lambda: sum(self.view_s) / 2)
        self._lines: list[pg.InfiniteLine] = []
        self.hatched: list[tuple[pg.PlotItem, pg.LinearRegionItem]] = []
        self._lay_out()
        self._settle = QTimer(self)
        self._settle.setSingleShot(True)
        self._settle.timeout.connect(self._follow_view)
        self.plots[0].sigXRangeChanged.connect(lambda: self._settle.start(SETTLE_MS))
        surveying = QTimer(self)  # the overview may still be filling in
        surveying.timeout.connect(self._show_overview)
        surveying.start(OVERVIEW_EVERY_MS)
        self.strip.sought.connect(self.go_to)
        self.markers.chosen.connect(self.go_to)
        self.markers.changed.connect(self._draw_markers)
        self.go_to(at_s - FIRST_S / 2, FIRST_S)
        self._draw_markers()

    @property
    def view_s(self) -> tuple[float, float]:
        start_s, stop_s = self.plots[0].viewRange()[0]
        return start_s, stop_s

    def go_to(self, middle_s: float, width_s: float | None = None) -> None:
        width_s = width_s or self.view_s[1] - self.view_s[0]
        self.plots[0].setXRange(middle_s - width_s / 2, middle_s + width_s / 2, padding=0)
        self._follow_view()

    def _move(self, shift: float, zoom: float) -> None:
        start_s, stop_s = self.view_s
        self.go_to((start_s + stop_s) / 2 + shift * (stop_s - start_s), zoom * (stop_s - start_s))

    def _add_plot(self, row: int, is_last: bool) -> pg.PlotItem:
        plot = self._canvas.addPlot(row=row, col=0, axisItems={"bottom": ClockAxis("bottom")}, enableMenu=False)
        plot.setMouseEnabled(y=False)
        plot.hideButtons()
        plot.showGrid(x=True, y=True, alpha=0.15)
        plot.getAxis("left").setWidth(44)
        plot.getAxis("bottom").setStyle(showValues=is_last)
        plot.setLimits(xMin=0, xMax=max(FIRST_S, self._case.duration_s), minXRange=NARROWEST_S, maxXRange=WIDEST_S)
        if row:
            plot.setXLink(self._canvas.getItem(0, 0))
        return plot

    def _lay_out(self) -> None:
        tools = QHBoxLayout()
        for widget in (QLabel("Compare"), self.filters[0], QLabel("with"), self.filters[1]):
            tools.addWidget(widget)
        for text, key, shift, zoom in (
            ("Earlier", "PgUp", -0.5, 1),
            ("Later", "PgDown", 0.5, 1),
            ("Zoom in", "+", 0, 0.5),
            ("Zoom out", "-", 0, 2),
        ):
            button = QPushButton(text)
            button.setAutoDefault(False)
            button.setShortcut(QKeySequence(key))
            button.setToolTip(f"{key}, or drag and scroll on the traces")
            button.clicked.connect(lambda _, shift=shift, zoom=zoom: self._move(shift, zoom))
            tools.addWidget(button)
        tools.addStretch()
        tools.addWidget(self.reading)
        self.strip.setFixedHeight(50)
        layout = QVBoxLayout(self)
        middle = QHBoxLayout()
        middle.addWidget(self._canvas, 4)
        middle.addWidget(self.markers, 1)
        layout.addLayout(tools)
        layout.addLayout(middle, 1)
        layout.addWidget(self.strip)

    def _follow_view(self) -> None:
        start_s, stop_s = self.view_s
        if start_s < self._loaded[0] or min(stop_s, self._case.duration_s) > self._loaded[1]:
            self._load()
        left_s, right_s = self.calipers.getRegion()
        if not start_s <= left_s <= right_s <= stop_s or left_s == 0:
            self.calipers.setRegion((0.55 * start_s + 0.45 * stop_s, 0.45 * start_s + 0.55 * stop_s))
        self._fit_heights()
        self._show_overview()

    def _show_overview(self) -> None:
        self.strip.present(overview_of(self._case, sum(self.view_s) / 2))

    def _load(self) -> None:
        start_s, stop_s = self.view_s
        names = [box.currentData() for box in self.filters]
        start_s = max(0.0, start_s // 1 - FIRST_S)  # with a margin, so that a small move needs no new run
        stop_s = min(self._case.duration_s, stop_s + FIRST_S)
        self._loaded = (start_s, stop_s)
        first, second = (self._case.traces(start_s, stop_s, name) for name in names)
        shown = [first[Trace.ECG], first[Trace.CLEAN], second[Trace.CLEAN], first[Trace.DEPTH]]
        titles = ["ECG as measured, mV", *(f"Filter: {method_title(name)}, mV" for name in names), "Depth, mm"]
        for channel, waveform in self._waveforms.items():
            row = CHANNELS[channel]
            shown.append(first[waveform.trace])
            titles.append(", ".join(filter(None, (row.title, "cleaned" if waveform.is_cleaned else "", row.unit))))
        for plot, curve, samples, title in zip(self.plots, self.curves, shown, titles, strict=True):
            curve.setData(start_s + np.arange(len(samples)) / RATE_HZ, samples)
            plot.setTitle(title, color=QColor(curve.opts["pen"].color()).lighter(115), justify="left")
        self._hatch(start_s, first[Trace.DOUBT], second[Trace.DOUBT])
        self._measure()

    def _hatch(self, start_s: float, *doubts: Samples) -> None:
        for plot, region in self.hatched:
            plot.removeItem(region)
        self.hatched = []
        lines = QBrush(theme.faded(theme.AMBER, 0.5), Qt.BrushStyle.BDiagPattern)
        for plot, trace in zip(self.plots[1:3], doubts, strict=True):
            for one in doubted_in(trace):
                span_s = (start_s + one.start / RATE_HZ, start_s + one.stop / RATE_HZ)
                region = pg.LinearRegionItem(span_s, brush=lines, pen=pg.mkPen(None), movable=False)
                pg.InfLineLabel(region.lines[0], one.why, position=0.92, color=theme.AMBER, anchors=[(0, 0.5)] * 2)
                region.setToolTip(one.why)
                plot.addItem(region, ignoreBounds=True)
                self.hatched.append((plot, region))

    def _between(self, curve: pg.PlotDataItem, start_s: float, stop_s: float) -> Samples:
        times_s, values = curve.getOriginalDataset()
        return np.empty(0) if times_s is None else np.asarray(values[(times_s >= start_s) & (times_s <= stop_s)])

    def _fit_heights(self) -> None:
        """Fits each plot to what is in view. Both cleaned traces share one scale, or they could not be compared."""
        raw_mv, *clean_mv = (fitting_scale(self._between(curve, *self.view_s), 0.5) for curve in self.curves[:3])
        for plot, half_mv in zip(self.plots, (raw_mv, max(clean_mv), max(clean_mv)), strict=False):
            plot.setYRange(-half_mv, half_mv)
        for row, waveform in enumerate(self._waveforms.values(), FIRST_WAVEFORM_ROW):
            samples = self._between(self.curves[row], *self.view_s)
            self.plots[row].setYRange(*waveform_range(waveform, samples, 0.0, 1.0))

    def _measure(self) -> None:
        start_s, stop_s = self.calipers.getRegion()
        known_mv = self._between(self.curves[1], start_s, stop_s)
        span_s = max(stop_s - start_s, 1e-3)
        size = f"  ·  {np.nanmax(known_mv) - np.nanmin(known_mv):.2f} mV" if np.isfinite(known_mv).any() else ""
        self.reading.setText(f"Calipers: {1000 * span_s:.0f} ms  ·  {60 / span_s:.0f} a minute{size}")

    def _draw_markers(self) -> None:
        for line in self._lines:
            self.plots[0].removeItem(line)
        events = [(event, theme.RED) for event in self._case.shocks]
        events += [(event, theme.AMBER) for event in self._case.markers]
        self._lines = [
            pg.InfiniteLine(e.time_s, pen=pg.mkPen(colour, style=Qt.PenStyle.DashLine)) for e, colour in events
        ]
        for line, (event, colour) in zip(self._lines, events, strict=True):
            text = event.label().replace("{", "{{").replace("}", "}}")  # the label is a format string
            pg.InfLineLabel(line, text, position=0.9, color=colour, anchors=[(0, 0.5), (1, 0.5)])
            self.plots[0].addItem(line, ignoreBounds=True)
        self._follow_view()
