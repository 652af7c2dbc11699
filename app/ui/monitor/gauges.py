"""The figures on the right of the screen."""

import math

from PyQt6.QtCore import QPointF, QRectF

from app.monitor.readout import Reading
from app.resuscitation.guidelines import Target
from app.ui.kit import theme
from app.ui.kit.icons import draw_icon
from app.ui.kit.panel import CENTRE, RIGHT, Brush, Panel
from app.wording.units import Unit, depth_unit

MARGIN = 16


class Gauge(Panel[tuple[Reading, Target]]):
    """A large number over a scale that shows the target zone."""

    DESIGN = (320.0, 186.0)

    def __init__(self, title: str, unit: str, scale: Target) -> None:
        super().__init__((Reading(), scale))
        self._title = title
        self._unit = unit
        self._scale = scale

    @property
    def unit(self) -> Unit:
        return Unit(self._unit)

    def draw(self, brush: Brush, width: float, height: float) -> None:
        reading, target = self.content
        colour = theme.MOODS[reading.mood]
        baseline = height / 2 + 24
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        taken = brush.write(self._title, MARGIN, 28, 17, theme.TEXT, bold=True)
        brush.write(self.unit.symbol, MARGIN + taken + 8, 28, 15, theme.MUTED)
        taken = brush.write(reading.text, MARGIN - 3, baseline, 96, colour, bold=True)
        room = width - taken - 2 * MARGIN - 6
        if reading.grade:
            noted = brush.write(reading.note, width - MARGIN, baseline, 29, colour, bold=True, align=RIGHT, room=room)
            draw_icon(brush.painter, reading.grade, QPointF(width - MARGIN - noted / 2, baseline - 52), 19, colour)
        else:
            brush.write(reading.note, width - MARGIN, baseline - 22, 18, theme.MUTED, align=RIGHT, room=room)
        self._draw_scale(brush, QRectF(MARGIN, height - 47, width - 2 * MARGIN, 14), reading, target)

    def _draw_scale(self, brush: Brush, bar: QRectF, reading: Reading, target: Target) -> None:
        def place(value: float) -> float:
            share = (value - self._scale.low) / (self._scale.high - self._scale.low)
            return bar.left() + bar.width() * min(max(share, 0.01), 0.99)

        brush.box(bar, theme.LINE, 7)
        zone = QRectF(place(target.low), bar.top(), place(target.high) - place(target.low), bar.height())
        brush.box(zone, theme.faded(theme.GREEN, 0.55), 2)
        for value in target:
            brush.write(self.unit.limit(value), place(value), bar.bottom() + 22, 14, theme.MUTED, align=CENTRE)
        if math.isfinite(reading.value):
            marker = QRectF(place(reading.value) - 4, bar.top() - 7, 8, bar.height() + 14)
            brush.box(marker.adjusted(-2, -2, 2, 2), theme.PANEL, 5)
            brush.box(marker, theme.TEXT, 4)


class DepthGauge(Gauge):
    """A gauge in the unit that the user has chosen for depth."""

    @property
    def unit(self) -> Unit:
        return depth_unit()


class Tile(Panel[Reading]):
    """A small figure with a title above it and a note below."""

    DESIGN = (156.0, 98.0)

    def __init__(self, title: str) -> None:
        super().__init__(Reading())
        self._title = title

    def draw(self, brush: Brush, width: float, height: float) -> None:
        reading = self.content
        room = width - 2 * MARGIN + 4
        colour = theme.MOODS[reading.mood]
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        brush.write(self._title, MARGIN, 24, 14, theme.MUTED, bold=True, room=room)
        brush.write(reading.text, MARGIN - 1, height / 2 + 18, 38, colour, bold=True, room=room)
        brush.write(reading.note, MARGIN, height - 11, 13, theme.MUTED if colour is theme.FAINT else colour, room=room)


class BreathGauge(Tile):
    """A tile with an upright scale, which shows the target zone of whatever its figure counts."""

    def __init__(self) -> None:
        super().__init__("Breaths")

    def draw(self, brush: Brush, width: float, height: float) -> None:
        super().draw(brush, width, height)
        if not (target := self.content.target):
            return
        bar = QRectF(width - 26, 12, 10, height - 42)

        def place(value: float) -> float:
            return bar.bottom() - bar.height() * min(value / (target.low + target.high), 1.0)

        brush.box(bar, theme.LINE, 5)
        zone = QRectF(bar.left(), place(target.high), bar.width(), place(target.low) - place(target.high))
        brush.box(zone, theme.faded(theme.GREEN, 0.55), 2)
        if math.isfinite(self.content.value):
            brush.box(QRectF(bar.left() - 5, place(self.content.value) - 2.5, 20, 5), theme.TEXT, 2.5)


def rate_gauge() -> Gauge:
    return Gauge("Rate", "per minute", Target(60, 160))


def depth_gauge() -> Gauge:
    return DepthGauge("Depth", "mm", Target(10, 80))
