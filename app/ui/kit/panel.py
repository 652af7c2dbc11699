"""The base of the widgets that paint themselves, and scale with the window."""

from typing import Generic, TypeVar

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QPen, QPolygonF
from PyQt6.QtWidgets import QWidget

from app.ui.kit import theme
from dsp.signals import Mask, Samples

T = TypeVar("T")
LEFT = 0.0
CENTRE = 0.5
RIGHT = 1.0
SMALLEST_SHRINK = 0.7


def runs_of(places: Mask) -> list[tuple[int, int]]:
    """Where each run of true values starts and stops."""
    edges = np.flatnonzero(np.diff(places, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


class Brush:
    """A painter's wrapper for the few things that panels draw: lines, boxes, hatching, curves and text."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)  # whichever script a line begins with

    def rule(self, start: QPointF, end: QPointF, colour: QColor, width: float = 1.0) -> None:
        self.painter.setPen(QPen(colour, width))
        self.painter.drawLine(start, end)

    def box(self, area: QRectF, colour: QColor, radius: float = 8.0) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        self.painter.drawRoundedRect(area, radius, radius)

    def hatch(self, area: QRectF, colour: QColor, apart: float = 14.0) -> None:
        """Draws diagonal lines on a faint ground. They keep their places as the area grows."""
        self.painter.save()
        self.painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        self.painter.fillRect(area, theme.faded(colour, 0.08))
        for x in np.arange((area.left() - area.height()) // apart * apart, area.right(), apart).tolist():
            self.rule(QPointF(x, area.bottom()), QPointF(x + area.height(), area.top()), theme.faded(colour, 0.3))
        self.painter.restore()

    def curve(self, xs: Samples, ys: Samples, colour: QColor, width: float) -> None:
        """Draws a line through the points. It breaks where a value is missing."""
        self.painter.setPen(QPen(colour, width))
        for first, stop in runs_of(np.isfinite(ys)):
            points = zip(xs[first:stop].tolist(), ys[first:stop].tolist(), strict=True)
            self.painter.drawPolyline(QPolygonF([QPointF(*point) for point in points]))

    def paragraph(self, text: str, area: QRectF, size: int, colour: QColor) -> None:
        self.painter.setFont(theme.font(size))
        self.painter.setPen(colour)
        self.painter.drawText(area, Qt.TextFlag.TextWordWrap, text)

    def write(
        self,
        text: str,
        x: float,
        baseline: float,
        size: int,
        colour: QColor,
        *,
        bold: bool = False,
        align: float = LEFT,
        room: float = 1e4,
    ) -> float:
        """Draws plain text, shrunk and then shortened to fit `room`. Returns its width."""
        wanted = QFontMetricsF(theme.font(size, bold)).horizontalAdvance(text)
        if wanted > room:
            size = int(size * max(SMALLEST_SHRINK, 0.98 * room / wanted))
        metrics = QFontMetricsF(theme.font(size, bold))
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room + 1)
        width = metrics.horizontalAdvance(text)
        self.painter.setFont(theme.font(size, bold))
        self.painter.setPen(colour)
        self.painter.drawText(QPointF(x - align * width, baseline), text)
        return width


class Panel(QWidget, Generic[T]):
    """Shows one value, and repaints only when it changes. `draw` works on a canvas at least `DESIGN` large."""

    DESIGN = (100.0, 100.0)

    def __init__(self, content: T) -> None:
        super().__init__()
        self.content = content

    def present(self, content: T) -> None:
        if content != self.content:
            self.content = content
            self.update()

    @property
    def zoom(self) -> float:
        return min(self.width() / self.DESIGN[0], self.height() / self.DESIGN[1])

    def draw(self, brush: Brush, width: float, height: float) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent | None) -> None:
        scale = self.zoom
        with QPainter(self) as painter:
            painter.scale(scale, scale)
            self.draw(Brush(painter), self.width() / scale, self.height() / scale)
