"""One sweeping trace, with its title and scale marks."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QResizeEvent

from app.resuscitation.guidelines import Target
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush, runs_of
from dsp.signals import RATE_HZ, Mask, Samples

PIECES = 32  # only the pieces under the cursor are repainted, which pays for antialiasing
DESIGN = (1366, 768)
GUTTER = 52
HEADING = 30
FOOT = 8


class Scale(NamedTuple):
    """What lies behind the trace."""

    top: float
    bottom: float
    unit: str
    marks: tuple[float, ...] = ()
    band: Target | None = None
    caption: str = ""
    message: str = ""
    frozen: bool = False
    warning: str = ""  # why a stretch is hatched


class Lane(pg.GraphicsView):  # type: ignore[misc]
    """It is told a whole sweep for each frame, and repaints only what has changed."""

    def __init__(self, title: str, colour: QColor, thickness: float) -> None:
        super().__init__(background=theme.BACKGROUND)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setMinimumHeight(60)
        self._title = title
        self._colour = colour
        self._thickness = thickness
        self.scale_shown = Scale(1, -1, "")
        self.values = np.full(PIECES, np.nan)
        self._stale = False
        self._marks = set[tuple[int, str]]()
        self.hatched = np.zeros(PIECES, bool)
        self._pieces = [pg.PlotCurveItem(antialias=True, connect="finite") for _ in range(PIECES)]
        for piece in self._pieces:
            piece.setSegmentedLineMode("on")
            self.addItem(piece)

    def present(self, values: Samples, scale: Scale, stale: bool) -> None:
        """A stale trace is greyed, so that it cannot be taken for a live one."""
        if (scale, len(values), stale) != (self.scale_shown, len(self.values), self._stale):
            self.scale_shown = scale
            self.values = values
            self._stale = stale
            self._redraw()
            return
        changed = np.flatnonzero((values != self.values) & ~(np.isnan(values) & np.isnan(self.values)))
        self.values = values
        for number in np.unique(np.concatenate((changed, (changed - 1).clip(0))) // self._piece_length):
            self._draw_piece(int(number))

    def mark(self, letter: str, places: list[int]) -> None:
        """Writes a letter over each of these places of the trace."""
        before = self._marks
        self._marks = {(place, letter) for place in places}
        for place, _ in before ^ self._marks:
            x = round(self.zoom * self._x(place))
            self.viewport().update(x - round(12 * self.zoom), 0, round(24 * self.zoom), self.height())

    def hatch(self, places: Mask) -> None:
        """Lays hatching over these places of the trace."""
        before = self.hatched
        self.hatched = places
        if len(before) != len(places):
            self.viewport().update()
            return
        for start, stop in runs_of(before != places):
            left, right = (round(self.zoom * self._x(place)) for place in (start, stop))
            self.viewport().update(left - 2, 0, right - left + 4, self.height())

    def drawForeground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        painter.save()
        painter.scale(self.zoom, self.zoom)
        for start, stop in runs_of(self.hatched):
            left = max(self._x(start), rect.left() / self.zoom)
            right = min(self._x(stop), rect.right() / self.zoom)
            if left < right:
                Brush(painter).hatch(QRectF(left, HEADING, right - left, self._plot.height()), theme.AMBER)
        for place, letter in self._marks:
            x = self._x(place)
            if rect.left() - 24 * self.zoom < x * self.zoom < rect.right() + 24 * self.zoom:
                Brush(painter).write(letter, x, HEADING + 10, 14, theme.AMBER, bold=True, align=CENTRE)
        painter.restore()

    @property
    def zoom(self) -> float:
        window = self.window()
        return max(0.9, min(float(window.width()) / DESIGN[0], float(window.height()) / DESIGN[1]))

    @property
    def _piece_length(self) -> int:
        return -(-len(self.values) // PIECES)

    @property
    def _plot(self) -> QRectF:
        """Where the trace runs, in design units."""
        return QRectF(
            GUTTER, HEADING, self.width() / self.zoom - GUTTER - 10, self.height() / self.zoom - HEADING - FOOT
        )

    def _x(self, place: int) -> float:
        return self._plot.left() + self._plot.width() * place / len(self.values)

    def _y(self, value: Samples | float) -> Samples:
        scale = self.scale_shown
        plot = self._plot
        return np.asarray(plot.top() + plot.height() * (value - scale.top) / (scale.bottom - scale.top))

    def _redraw(self) -> None:
        pen = QPen(theme.LINE if self._stale else self._colour, self._thickness * self.zoom)
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        for number, piece in enumerate(self._pieces):
            piece.setPen(pen)
            self._draw_piece(number)
        self.resetCachedContent()
        self.viewport().update()

    def _draw_piece(self, number: int) -> None:
        start = number * self._piece_length
        plot = self._plot
        values = self.values[start : start + self._piece_length + 1]
        x = plot.left() + plot.width() * (start + np.arange(len(values))) / len(self.values)
        y = self._y(values).clip(2, plot.bottom() + FOOT - 2)
        self._pieces[number].setVisible(bool(np.isfinite(values).sum() > 1))
        if self._pieces[number].isVisible():
            self._pieces[number].setData(x * self.zoom, y * self.zoom, connect="finite", antialias=True)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)  # makes scene units pixels
        if event:
            self._redraw()

    def drawBackground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        painter.save()
        painter.fillRect(rect, theme.BACKGROUND)
        painter.scale(self.zoom, self.zoom)
        self._draw_marks(Brush(painter))
        painter.restore()

    def _draw_marks(self, brush: Brush) -> None:
        scale = self.scale_shown
        plot = self._plot
        seconds = max(1, round(len(self.values) / RATE_HZ))
        for second in range(seconds + 1):
            x = plot.left() + plot.width() * second / seconds
            brush.rule(QPointF(x, plot.top()), QPointF(x, plot.bottom()), theme.GRID)
        if scale.band:
            top, bottom = (float(self._y(value)) for value in scale.band)
            brush.box(QRectF(plot.left(), top, plot.width(), bottom - top), theme.faded(theme.GREEN, 0.17), 0)
        crowded = len(scale.marks) > 2 and abs(self._y(scale.marks[1]) - self._y(scale.marks[0])) < 13
        for mark in scale.marks[:: 2 if crowded else 1]:
            y = float(self._y(mark))
            brush.rule(QPointF(plot.left() - 5, y), QPointF(plot.right(), y), theme.GRID)
            brush.write(f"{mark:g}".replace("-", "−"), plot.left() - 10, y + 4, 12, theme.MUTED, align=RIGHT)
        brush.write(scale.unit, plot.left() - 10, 19, 12, theme.MUTED, align=RIGHT)
        taken = brush.write(self._title, plot.left(), 20, 16, self._colour.lighter(115), bold=True)
        for words in filter(None, ("FROZEN" if scale.frozen else "", scale.warning)):
            taken += 12 + self._draw_tag(brush, words, plot.left() + taken + 12)
        if (room := plot.width() - taken - 20) > 80:
            brush.write(scale.caption, plot.right(), 20, 14, theme.MUTED, align=RIGHT, room=room)
        if scale.frozen:
            for edge in ((plot.topLeft(), plot.bottomLeft()), (plot.topRight(), plot.bottomRight())):
                brush.rule(*edge, theme.AMBER, 2)
        brush.write(
            scale.message,
            plot.center().x(),
            plot.center().y() + 6,
            18,
            theme.FAINT,
            align=CENTRE,
            room=plot.width() - 40,
        )

    def _draw_tag(self, brush: Brush, words: str, left: float) -> float:
        """Returns its width."""
        width = QFontMetricsF(theme.font(14, True)).horizontalAdvance(words) + 20
        brush.box(QRectF(left, 4, width, 21), theme.AMBER, 4)
        brush.write(words, left + 10, 20, 14, theme.BACKGROUND, bold=True)
        return width
