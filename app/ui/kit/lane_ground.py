"""What lies behind a sweeping trace: its title, grid, scale marks and target band."""

from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QFontMetricsF

from app.resuscitation.guidelines import Target
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from dsp.signals import Samples

CLOSEST_MARKS = 13  # in design units; if they are closer, every second one is left out
LEAST_CAPTION_WIDTH = 80
MM_PER_S = 25
MM_PER_MV = 10


class Scale(NamedTuple):
    """The range of a lane, and the words on it."""

    top: float
    bottom: float
    unit: str
    marks: tuple[float, ...] = ()
    band: Target | None = None
    caption: str = ""
    message: str = ""
    frozen: bool = False
    warning: str = ""  # why a stretch is hatched
    is_paper: bool = False
    unit_size: float = 1.0  # of `unit`, in that of the values


def height_of(value: Samples | float, scale: Scale, plot: QRectF) -> Samples:
    """Where a value lies in the plot, from the lane's top."""
    return np.asarray(plot.top() + (value - scale.top) * (plot.height() / (scale.bottom - scale.top)))


def draw_grid(brush: Brush, plot: QRectF, scale: Scale, seconds: int) -> None:
    """Draws a line at each second and each mark, the target band, and any message."""
    if scale.is_paper:
        draw_paper(brush, plot, seconds)
    for second in range(0 if scale.is_paper else seconds + 1):
        x = plot.left() + plot.width() * second / seconds
        brush.rule(QPointF(x, plot.top()), QPointF(x, plot.bottom()), theme.GRID)
    if scale.band:
        top, bottom = (float(height_of(value, scale, plot)) for value in scale.band)
        brush.box(QRectF(plot.left(), top, plot.width(), bottom - top), theme.faded(theme.GREEN, 0.17), 0)
    marks = [(mark, float(height_of(mark, scale, plot))) for mark in scale.marks]
    is_crowded = len(marks) > 2 and abs(marks[1][1] - marks[0][1]) < CLOSEST_MARKS
    if is_crowded:
        marks = marks[::2]
    for mark, y in marks:
        brush.rule(QPointF(plot.left() - 5, y), QPointF(plot.left() if scale.is_paper else plot.right(), y), theme.GRID)
        label = f"{mark / scale.unit_size:g}".replace("-", "−")
        brush.write(label, plot.left() - 10, y + 4, 12, theme.MUTED, align=RIGHT)
    if scale.frozen:
        for edge in ((plot.topLeft(), plot.bottomLeft()), (plot.topRight(), plot.bottomRight())):
            brush.rule(*edge, theme.AMBER, 2)
    middle = plot.center()
    brush.write(scale.message, middle.x(), middle.y() + 6, 18, theme.FAINT, align=CENTRE, room=plot.width() - 40)


def draw_paper(brush: Brush, plot: QRectF, seconds: int) -> None:
    """Draws ECG paper, whose squares are a millimetre at the standard speed."""
    mm = plot.width() / (seconds * MM_PER_S)
    brush.box(plot, theme.PRINT.paper, 0)

    def rule(start: QPointF, end: QPointF, count: int) -> None:
        opacity, width = (0.2, 0.6) if count % 5 else (0.5, 1.0)
        brush.rule(start, end, theme.faded(theme.PRINT.alarm, opacity), width)

    for count in range(seconds * MM_PER_S + 1):
        rule(QPointF(plot.left() + count * mm, plot.top()), QPointF(plot.left() + count * mm, plot.bottom()), count)
    half = int(plot.height() / 2 / mm)
    for count in range(-half, half + 1):
        y = plot.center().y() + count * mm
        rule(QPointF(plot.left(), y), QPointF(plot.right(), y), count)


def draw_heading(brush: Brush, plot: QRectF, scale: Scale, title: str, colour: QColor) -> None:
    """Draws the unit, the title, any warnings, and the caption if there is room for it."""
    brush.write(scale.unit, plot.left() - 10, 19, 12, theme.MUTED, align=RIGHT)
    taken = brush.write(title, plot.left(), 20, 16, colour.lighter(115), bold=True)
    for words in filter(None, ("FROZEN" if scale.frozen else "", scale.warning)):
        taken += 12 + _draw_tag(brush, words, plot.left() + taken + 12)
    if (room := plot.width() - taken - 20) > LEAST_CAPTION_WIDTH:
        brush.write(scale.caption, plot.right(), 20, 14, theme.MUTED, align=RIGHT, room=room)


def _draw_tag(brush: Brush, words: str, left: float) -> float:
    """Draws words on an amber ground, and returns its width."""
    width = QFontMetricsF(theme.font(14, True)).horizontalAdvance(words) + 20
    brush.box(QRectF(left, 4, width, 21), theme.AMBER, 4)
    brush.write(words, left + 10, 20, 14, theme.BACKGROUND, bold=True)
    return width
