"""Tracks one above another on one time axis, with a cursor and lines for the events."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QBrush, QColor, QPainter, QPen, QResizeEvent

from app.resuscitation.guidelines import Target
from app.resuscitation.spans import Span
from app.review.tracks import CLEANED, DEPTH, RAW, SECOND, Track
from app.ui.kit import theme
from app.ui.replay.axis import ClockAxis
from app.wording.doubts import Doubted
from dsp.channels import WAVEFORMS
from dsp.signals import RATE_HZ

NARROWEST_S = 0.5
LEFT_PX = 60
RIGHT_PX = 8
AXIS_PX = 22
BETWEEN_PX = 3
NEAR_PX = 3  # hatched stretches that lie closer are drawn as one
LETTER_PX = 8
COLOURS = {RAW: theme.MUTED, CLEANED: theme.GREEN, SECOND: theme.VIOLET, DEPTH: theme.CYAN}
SHARES = {RAW: 5, CLEANED: 6, SECOND: 6}  # of the height
OTHER_SHARE = 3
ROOMY_TRACKS = 5
TITLE_ROOM = 0.22


def colour_of(track: Track) -> QColor:
    named = (one.colour for channel, one in WAVEFORMS.items() if track.channel is channel or track.trace is one.trace)
    return COLOURS.get(track) or theme.WAVEFORM_COLOURS[next(named, "white")]


class TrackCanvas(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """Has a plot for every track, and lays out those that are shown. Dragging or scrolling on one moves them all."""

    moved = pyqtSignal(arguments=[])
    pointed = pyqtSignal(float, arguments=["time_s"])

    def __init__(self, tracks: Sequence[Track], duration_s: float) -> None:
        super().__init__()
        self.setBackground(theme.BACKGROUND)
        self.ci.setContentsMargins(0, 0, RIGHT_PX, 0)
        self.ci.setSpacing(BETWEEN_PX)
        self.span = Span(0.0, duration_s)
        self.shown: list[Track] = []
        self.cursor_s = 0.0
        self.event_lines: Sequence[tuple[float, QColor]] = ()
        self.depth_target: Target | None = None
        self.hatched: list[tuple[pg.PlotItem, pg.LinearRegionItem]] = []
        self.plots = {track: self._plot(track, duration_s) for track in tracks}
        self.curves = {track: plot.plot(connect="finite") for track, plot in self.plots.items()}
        self.plots[DEPTH].invertY(True)
        self.scene().sigMouseClicked.connect(lambda click: self.pointed.emit(self._time_at(click.scenePos().x())))

    @property
    def columns(self) -> int:
        return int(max(100, self.width() - LEFT_PX - RIGHT_PX))

    def show_tracks(self, tracks: Sequence[Track]) -> None:
        self.ci.clear()
        self.shown = list(tracks)
        for row, track in enumerate(tracks):
            self.ci.addItem(self.plots[track], row=row, col=0)
            axis = self.plots[track].getAxis("bottom")
            axis.setStyle(showValues=track == tracks[-1])
            axis.setHeight(AXIS_PX if track == tracks[-1] else 0)
        self._share_height()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        if event:  # pyqtgraph also calls this while it is being built
            self._share_height()
        super().resizeEvent(event)

    def _share_height(self) -> None:
        """Sets each plot's height, since the layout's stretch would give the one with the axis far too much."""
        shares = [SHARES.get(track, OTHER_SHARE) for track in self.shown]
        room_px = self.height() - AXIS_PX - BETWEEN_PX * len(shares)
        for track, share in zip(self.shown, shares, strict=True):
            self.plots[track].setFixedHeight(room_px * share / sum(shares) + AXIS_PX * (track == self.shown[-1]))

    def show_span(self, span: Span) -> None:
        if span != self.span:
            self.span = span
            for plot in self.plots.values():
                plot.vb.sigXRangeChanged.disconnect(self._follow)
                plot.setXRange(*span, padding=0)
                plot.vb.sigXRangeChanged.connect(self._follow)
            self.moved.emit()

    def show_range(self, track: Track, low: float, high: float) -> None:
        """Sets a track's height, with a few round values beside it that keep clear of its neighbours'."""
        room = 0.0 if track.unit == "mV" else TITLE_ROOM * (high - low)  # an ECG keeps near its middle anyway
        with_room = (low - room, high) if track == DEPTH else (low, high + room)
        self.plots[track].setYRange(*with_room, padding=0.04)
        size = track.shown_in.size
        low, high = low / size, high / size
        least_step = (high - low) / 4.5
        power = 10.0 ** math.floor(math.log10(least_step))
        step = next((power * times for times in (1, 2, 2.5, 5) if power * times >= least_step), 10 * power)
        values = [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]
        values = values if len(self.shown) <= ROOMY_TRACKS else [values[0], values[-1]]
        self.plots[track].getAxis("left").setTicks([[(value * size, f"{value:.6g}") for value in values]])

    def hatch(self, doubted: dict[Track, list[Doubted]]) -> None:
        for plot, region in self.hatched:
            plot.removeItem(region)
        self.hatched = []
        pixel_s = self.span.length_s / self.columns
        lines = QBrush(theme.faded(theme.AMBER, 0.5), Qt.BrushStyle.BDiagPattern)
        for track, stretches in doubted.items():
            for span, why in _merged(stretches, NEAR_PX * pixel_s):
                region = pg.LinearRegionItem(span, brush=lines, pen=pg.mkPen(None), movable=False)
                if span.length_s > LETTER_PX * len(why) * pixel_s:
                    look = {"color": theme.AMBER, "fill": theme.faded(theme.BACKGROUND, 0.7), "anchors": [(0, 1)] * 2}
                    pg.InfLineLabel(region.lines[0], why, position=0.0, **look)
                region.setToolTip(why)
                self.plots[track].addItem(region, ignoreBounds=True)
                self.hatched.append((self.plots[track], region))

    def drawForeground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        if self.depth_target and DEPTH in self.shown:
            corners = map(QPointF, self.span, (self.depth_target.low, self.depth_target.high))
            painter.fillRect(QRectF(*map(self.plots[DEPTH].vb.mapViewToScene, corners)), theme.faded(theme.GREEN, 0.15))
        lines = [(time_s, QPen(theme.faded(ink, 0.7), 1, Qt.PenStyle.DashLine)) for time_s, ink in self.event_lines]
        for time_s, pen in (*lines, (self.cursor_s, QPen(theme.TEXT, 1))):
            if self.span.start_s <= time_s <= self.span.stop_s:
                x = LEFT_PX + self.columns * (time_s - self.span.start_s) / self.span.length_s
                painter.setPen(pen)
                painter.drawLine(QPointF(x, 0), QPointF(x, self.height() - AXIS_PX))

    def _time_at(self, x: float) -> float:
        return self.span.start_s + self.span.length_s * min(max(0.0, (x - LEFT_PX) / self.columns), 1.0)

    def _follow(self, _: pg.ViewBox, range_s: Sequence[float]) -> None:
        self.show_span(Span(*map(float, range_s)))

    def _plot(self, track: Track, duration_s: float) -> pg.PlotItem:
        plot = pg.PlotItem(axisItems={"bottom": ClockAxis("bottom")}, enableMenu=False)
        plot.layout.setContentsMargins(0, 0, 0, 0)
        plot.setMouseEnabled(y=False)
        plot.hideButtons()
        plot.showGrid(x=True, y=False, alpha=0.2)
        plot.getAxis("left").setWidth(LEFT_PX)
        plot.getAxis("left").setStyle(tickFont=theme.font(11))
        plot.setLimits(xMin=0, xMax=duration_s, minXRange=NARROWEST_S)
        plot.setRange(xRange=self.span, yRange=(0, 1), padding=0)
        plot.vb.sigXRangeChanged.connect(self._follow)
        # The title lies over the trace, since a row for each would take a third of a small screen.
        plot.layout.removeItem(plot.titleLabel)
        plot.titleLabel.setParentItem(plot.vb)
        plot.titleLabel.setMaximumHeight(20)
        plot.titleLabel.setPos(0, -4)
        plot.titleLabel.show()
        return plot

    def entitle(self, track: Track, words: str) -> None:
        ground = theme.BACKGROUND.name()
        label = self.plots[track].titleLabel
        label.setText(
            f"<span style='background: {ground}'>{words}</span>", color=colour_of(track), justify="left", size="9pt"
        )


def _merged(stretches: Sequence[Doubted], near_s: float) -> list[tuple[Span, str]]:
    """Each stretch with its reason. One too short to be seen joins the one before, or is widened."""
    merged: list[tuple[Span, str]] = []
    for one in stretches:
        span, why = Span(one.start / RATE_HZ, max(one.stop / RATE_HZ, one.start / RATE_HZ + near_s)), one.why
        if (
            merged
            and span.start_s - merged[-1][0].stop_s < near_s
            and (why in merged[-1][1] or span.length_s < 2 * near_s)
        ):
            before, whys = merged.pop()
            span, why = Span(before.start_s, span.stop_s), whys if why in whys else f"{whys}. {why}"
        merged.append((span, why))
    return merged
