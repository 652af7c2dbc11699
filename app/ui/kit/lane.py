"""One sweeping trace, drawn by pyqtgraph in short segments, of which only those at the cursor change."""

import math

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap, QPolygonF, QResizeEvent
from PyQt6.QtWidgets import QGraphicsView, QSizePolicy

from app.ui.kit import theme
from app.ui.kit.lane_ground import MM_PER_MV, MM_PER_S, draw_grid, draw_heading, height_of
from app.ui.kit.lane_ground import Scale as Scale
from app.ui.kit.panel import CENTRE, Brush, runs_of
from dsp.signals import RATE_HZ, Mask, Samples

PIECES = 32  # the places of an empty lane
PIECE = 50  # places in one segment of the curve
NEAR = 16  # changes that are fewer places apart are repainted as one
DESIGN = (1366, 768)
GUTTER = 52
HEADING = 30
FOOT = 8
PACED = "P"
SYNCED = "▼"  # over an R wave
PAPER_PEN = 1.4


class Segment(pg.PlotCurveItem):  # type: ignore[misc]
    """A short piece of a trace. It is told its bounds, which pyqtgraph would work out anew for each frame."""

    bounds = QRectF()

    def __init__(self, pen: QPen) -> None:
        super().__init__(pen=pen, antialias=True, connect="finite")
        self.setSegmentedLineMode("on")  # a thick line is far quicker in pieces than as a joined path

    def boundingRect(self) -> QRectF:
        return self.bounds


class Lane(pg.GraphicsView):  # type: ignore[misc]
    """A trace with its title and scale. It is given a whole sweep for each frame, and repaints what has changed.

    Its scene is in pixels. Everything else is in the units of `DESIGN`, which `zoom` turns into pixels.
    """

    def __init__(self, title: str, colour: QColor, thickness: float) -> None:
        super().__init__(background=theme.BACKGROUND)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(60)
        # Left to itself, the view would repaint whole segments, and keep a second copy of the ground.
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.NoViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setOptimizationFlag(QGraphicsView.OptimizationFlag.DontAdjustForAntialiasing)
        self._title = title
        self._colour = colour
        self._thickness = thickness
        self.scale_shown = Scale(1, -1, "")
        self.values = np.full(PIECES, np.nan)
        self.hatched = np.zeros(PIECES, bool)
        self.segments: list[Segment] = []
        self._stale = False
        self._marks = set[tuple[int, str]]()
        self._ground: QPixmap | None = None  # all that lies behind the trace, once it has been drawn
        self._lay_out()

    def present(self, values: Samples, scale: Scale, stale: bool) -> None:
        """Shows a value for each place. A stale trace is greyed, so that it cannot be taken for a live one."""
        before = self.values
        was = self.scale_shown
        is_alike = (len(values), stale) == (len(before), self._stale)
        self.values = values
        self.scale_shown = scale
        self._stale = stale
        if not is_alike or was._replace(caption=scale.caption, warning=scale.warning) != scale:
            self._lay_out()
            return
        if scale != was:
            self._ground = None
            self.viewport().update(0, 0, self.width(), math.ceil(HEADING * self._zoom))
        for first, last in _runs_in(values.view(np.int64) != before.view(np.int64)):  # by bits, so NaN equals NaN
            for number in range(max(0, first - 1) // PIECE, last // PIECE + 1):
                self._fill_segment(number)
            self._repaint(first, last)

    def mark(self, letter: str, places: list[int]) -> None:
        """Writes a letter over each of these places of the trace, and no longer over any other."""
        before = self._marks
        self._marks = {mark for mark in before if mark[1] != letter} | {(place, letter) for place in places}
        for place, _ in before ^ self._marks:
            self.viewport().update(round(self._zoom * (self._x(place) - 12)), 0, round(24 * self._zoom), self.height())

    def hatch(self, places: Mask) -> None:
        """Lays hatching over these places of the trace."""
        before = self.hatched
        self.hatched = places
        if len(before) != len(places):
            self.viewport().update()
            return
        for first, last in _runs_in(before != places):
            self._repaint(first, last)

    @property
    def zoom(self) -> float:
        window = self.window()
        return float(max(0.9, min(window.width() / DESIGN[0], window.height() / DESIGN[1])))

    def paper_half_mv(self, seconds: float) -> float:
        """Half the lane's height in millivolts, at the standard gain of paper that holds so many seconds."""
        return self._plot.height() / 2 / (self._plot.width() / (seconds * MM_PER_S)) / MM_PER_MV

    def sizeHint(self) -> QSize:
        """Gives no preferred size, so that lanes share the room by their stretch alone."""
        return QSize()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event:  # pyqtgraph also calls this while it is being built
            self._lay_out()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self._ground is None or self._ground.devicePixelRatio() != self.devicePixelRatioF():
            self._ground = self._drawn_ground()
        super().paintEvent(event)

    def drawBackground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        painter.drawPixmap(0, 0, self._ground or self._drawn_ground())

    def drawForeground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        if self._marks or self.hatched.any():
            painter.save()
            painter.scale(self._zoom, self._zoom)
            self._draw_over(Brush(painter), rect.left() / self._zoom, rect.right() / self._zoom)
            painter.restore()

    def _lay_out(self) -> None:
        """Draws everything anew, after a change of size, scale or sweep."""
        self._zoom = self.zoom
        width = self.width() / self._zoom - GUTTER - 10
        self._plot = QRectF(GUTTER, HEADING, max(1.0, width), self.height() / self._zoom - HEADING - FOOT)
        self._xs = self._zoom * (GUTTER + self._plot.width() * np.arange(len(self.values)) / len(self.values))
        colour, thickness = (
            (theme.PRINT.text, PAPER_PEN) if self.scale_shown.is_paper else (self._colour, self._thickness)
        )
        self._pen = QPen(theme.LINE if self._stale else colour, thickness * self._zoom)
        self._pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        self._ground = None
        for segment in self.segments:
            segment.setPen(self._pen)
        for number in range(max(len(self.segments), math.ceil(len(self.values) / PIECE))):
            self._fill_segment(number)
        self.viewport().update()

    def _fill_segment(self, number: int) -> None:
        """Gives a segment its places, and the first of the next, so that the two join."""
        places = slice(number * PIECE, (number + 1) * PIECE + 1)
        ys = self._zoom * height_of(self.values[places], self.scale_shown, self._plot)
        is_drawn = bool(np.count_nonzero(np.isfinite(ys)) > 1)
        while is_drawn and len(self.segments) <= number:
            self.segments.append(Segment(self._pen))
            self.addItem(self.segments[-1])
        if is_drawn:
            xs = self._xs[places]
            ys = ys.clip(2 * self._zoom, self.height() - 2 * self._zoom)
            reach = self._pen.widthF()
            self.segments[number].setData(xs, ys)
            corners = QPointF(xs[0], np.fmin.reduce(ys)), QPointF(xs[-1], np.fmax.reduce(ys))
            self.segments[number].bounds = QRectF(*corners).adjusted(-reach, -reach, reach, reach)
        if number < len(self.segments):
            self.segments[number].setVisible(is_drawn)

    def _repaint(self, first: int, last: int) -> None:
        """Repaints the columns of these places."""
        margin = math.ceil(self._thickness * self._zoom)
        left = math.floor(self._zoom * self._x(first - 1)) - margin
        right = math.ceil(self._zoom * self._x(last + 1)) + margin
        self.viewport().update(left, 0, right - left, self.height())

    def _x(self, place: int) -> float:
        return GUTTER + self._plot.width() * place / len(self.values)

    def _draw_over(self, brush: Brush, left: float, right: float) -> None:
        hatched_runs = runs_of(self.hatched) if self.hatched.any() else []
        for start, stop in hatched_runs:
            area = QRectF(
                QPointF(max(self._x(start), left), HEADING), QPointF(min(self._x(stop), right), self._plot.bottom())
            )
            if area.width() > 0:
                brush.hatch(area, theme.AMBER)
        for place, letter in self._marks:
            if left - 24 < (x := self._x(place)) < right + 24:
                self._draw_mark(brush, letter, x)

    def _draw_mark(self, brush: Brush, letter: str, x: float) -> None:
        """Draws a beat's letter at the top, or a pacemaker's at the foot, since one beat may have both."""
        if letter == SYNCED:  # drawn, since not every font has it
            brush.painter.setPen(Qt.PenStyle.NoPen)
            brush.painter.setBrush(theme.TEXT)
            corners = (QPointF(x - 6, HEADING - 4), QPointF(x + 6, HEADING - 4), QPointF(x, HEADING + 7))
            brush.painter.drawPolygon(QPolygonF(corners))
            return
        if letter != PACED:
            brush.write(letter, x, HEADING + 10, 14, theme.AMBER, bold=True, align=CENTRE)
            return
        foot = self._plot.bottom()
        brush.rule(QPointF(x, foot - 26), QPointF(x, foot - 13), theme.TEXT, 2)
        brush.write(letter, x, foot, 13, theme.TEXT, bold=True, align=CENTRE)

    def _drawn_ground(self) -> QPixmap:
        ground = QPixmap(self.size() * self.devicePixelRatioF())
        ground.setDevicePixelRatio(self.devicePixelRatioF())
        ground.fill(theme.BACKGROUND)
        with QPainter(ground) as painter:
            painter.scale(self._zoom, self._zoom)
            brush = Brush(painter)
            draw_grid(brush, self._plot, self.scale_shown, max(1, round(len(self.values) / RATE_HZ)))
            draw_heading(brush, self._plot, self.scale_shown, self._title, self._colour)
        return ground


def _runs_in(changed: Mask) -> list[tuple[int, int]]:
    """The first and last place of each run of changes."""
    runs: list[tuple[int, int]] = []
    for place in np.flatnonzero(changed).tolist():
        if runs and place - runs[-1][1] <= NEAR:
            runs[-1] = (runs[-1][0], place)
        else:
            runs.append((place, place))
    return runs
