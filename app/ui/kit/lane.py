"""One sweeping trace, with its title and scale marks."""

import math
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QPen, QPixmap, QRegion, QResizeEvent
from PyQt6.QtWidgets import QSizePolicy, QWidget

from app.resuscitation.guidelines import Target
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush, runs_of
from dsp.signals import RATE_HZ, Mask, Samples

PIECES = 32  # the places of an empty lane
PIECE = 64  # places, which are painted or passed over together
NEAR = 16  # changes that are fewer places apart are repainted as one
DESIGN = (1366, 768)
GUTTER = 52
HEADING = 30
FOOT = 8
PACED = "P"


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


class Lane(QWidget):
    """It is told a whole sweep for each frame, and repaints only the columns that have changed."""

    def __init__(self, title: str, colour: QColor, thickness: float) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(60)
        self._title = title
        self._colour = colour
        self._thickness = thickness
        self.scale_shown = Scale(1, -1, "")
        self.values = np.full(PIECES, np.nan)
        self.hatched = np.zeros(PIECES, bool)
        self._stale = False
        self._marks = set[tuple[int, str]]()
        self._ground: QPixmap | None = None  # all that lies behind the trace, once it has been drawn
        self._measure()

    def present(self, values: Samples, scale: Scale, stale: bool) -> None:
        """A stale trace is greyed, so that it cannot be taken for a live one."""
        before = self.values
        was = self.scale_shown
        is_alike = (len(values), stale) == (len(before), self._stale)
        self.values = values
        self.scale_shown = scale
        self._stale = stale
        if scale != was or not is_alike:
            self._ground = None
            is_alike &= was._replace(caption=scale.caption, warning=scale.warning) == scale
            self.update(0, 0, self.width(), math.ceil(HEADING * self.zoom) if is_alike else self.height())
        if is_alike:
            self._repaint(values.view(np.int64) != before.view(np.int64))  # by their bits, so that NaN equals NaN

    def mark(self, letter: str, places: list[int]) -> None:
        """Writes a letter over each of these places of the trace, and no longer over any other."""
        before = self._marks
        self._marks = {mark for mark in before if mark[1] != letter} | {(place, letter) for place in places}
        for place, _ in before ^ self._marks:
            self.update(round(self.zoom * (self._x(place) - 12)), 0, round(24 * self.zoom), self.height())

    def hatch(self, places: Mask) -> None:
        """Lays hatching over these places of the trace."""
        before = self.hatched
        self.hatched = places
        if len(before) == len(places):
            self._repaint(before != places)
        else:
            self.update()

    @property
    def zoom(self) -> float:
        window = self.window() or self
        return max(0.9, min(window.width() / DESIGN[0], window.height() / DESIGN[1]))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._measure()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        assert event is not None
        area = QRectF(event.rect())
        with QPainter(self) as painter:
            self.drawBackground(painter, area)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            colour = theme.LINE if self._stale else self._colour
            painter.setPen(QPen(colour, self._thickness * self._zoom, cap=Qt.PenCapStyle.RoundCap))
            if lines := self._lines_in(event.region()):  # one by one, which is far quicker than a joined path
                painter.drawLines(*lines)
            self.drawForeground(painter, area)

    def drawBackground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        if self._ground is None or self._ground.devicePixelRatio() != self.devicePixelRatioF():
            self._ground = self._drawn_ground()
        painter.drawPixmap(0, 0, self._ground)

    def drawForeground(self, painter: QPainter | None, rect: QRectF) -> None:
        assert painter is not None
        painter.save()
        painter.scale(self._zoom, self._zoom)
        self._draw_over(Brush(painter), rect.left() / self._zoom, rect.right() / self._zoom)
        painter.restore()

    def _measure(self) -> None:
        self._zoom = self.zoom
        width = self.width() / self._zoom - GUTTER - 10
        self._plot = QRectF(GUTTER, HEADING, max(1.0, width), self.height() / self._zoom - HEADING - FOOT)
        self._ground = None

    def _repaint(self, changed: Mask) -> None:
        places = np.flatnonzero(changed)
        if not len(places):
            return
        margin = math.ceil(self._thickness * self._zoom)
        ends = np.flatnonzero(places[1:] - places[:-1] > NEAR).tolist()
        for first, last in zip([0, *(end + 1 for end in ends)], [*ends, -1], strict=True):
            left = math.floor(self._zoom * self._x(int(places[first]) - 1)) - margin
            right = math.ceil(self._zoom * self._x(int(places[last]) + 1)) + margin
            self.update(left, 0, right - left, self.height())

    def _x(self, place: int) -> float:
        return GUTTER + self._plot.width() * place / len(self.values)

    def _y(self, value: Samples | float) -> Samples:
        scale = self.scale_shown
        return np.asarray(HEADING + (value - scale.top) * (self._plot.height() / (scale.bottom - scale.top)))

    def _lines_in(self, region: QRegion) -> list[QLineF]:
        """From each sample to the next, in pixels, wherever they may touch this region."""
        area = region.boundingRect()
        apart = self._zoom * self._plot.width() / len(self.values)
        left = self._zoom * GUTTER
        reach = self._thickness * self._zoom
        first = max(0, math.floor((area.left() - reach - left) / apart))
        stop = max(first, math.ceil((area.right() + reach - left) / apart) + 2)
        ys = self._zoom * self._y(self.values[first:stop]).clip(2, self._plot.bottom() + FOOT - 2)
        tops = np.minimum(ys[:-1], ys[1:])  # NaN where either end is missing
        wanted = tops < HEADING * self._zoom + reach
        for start in range(0, len(tops), PIECE):  # a region may be as wide as the heading, and yet nearly empty
            x = left + apart * (first + start)
            below = QRect(int(x - reach), self.height() - 1, math.ceil(apart * PIECE + 2 * reach) + 1, 1)
            if region.intersects(below) or region.rectCount() == 1:
                wanted[start : start + PIECE] = np.isfinite(tops[start : start + PIECE])
        heights = ys.tolist()
        return [
            QLineF(left + apart * (first + n), heights[n], left + apart * (first + n + 1), heights[n + 1])
            for n in np.flatnonzero(wanted).tolist()
        ]

    def _draw_over(self, brush: Brush, left: float, right: float) -> None:
        for start, stop in runs_of(self.hatched) if self.hatched.any() else ():
            area = QRectF(
                QPointF(max(self._x(start), left), HEADING), QPointF(min(self._x(stop), right), self._plot.bottom())
            )
            if area.width() > 0:
                brush.hatch(area, theme.AMBER)
        for place, letter in self._marks:
            if left - 24 < (x := self._x(place)) < right + 24:
                self._draw_mark(brush, letter, x)

    def _draw_mark(self, brush: Brush, letter: str, x: float) -> None:
        """A pacemaker's stands at the foot with a tick, since the beat just after it may have a letter too."""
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
            self._draw_marks(Brush(painter))
        return ground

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
