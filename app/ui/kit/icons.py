"""Icons drawn as shapes, so that they are sharp at any size and need no font."""

from collections.abc import Sequence
from enum import Enum, auto

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from app.monitor.headline import Sign
from app.resuscitation.guidelines import Grade


class Thing(Enum):
    """What an icon may picture, besides the monitor's signs and grades."""

    PHONE = auto()
    CHIP = auto()
    PAGE = auto()
    BOOK = auto()


Icon = Sign | Grade | Thing
Points = Sequence[tuple[float, float]]  # on a square from −1 to 1


def _line(*strokes: Points) -> QPainterPath:
    path = QPainterPath()
    for points in strokes:
        path.addPolygon(QPolygonF([QPointF(*point) for point in points]))
    return path


def _ringed(path: QPainterPath) -> QPainterPath:
    path.addEllipse(QRectF(-0.9, -0.9, 1.8, 1.8))
    return path


def _boxed(path: QPainterPath, width: float, height: float) -> QPainterPath:
    path.addRoundedRect(QRectF(-width / 2, -height / 2, width, height), 0.15, 0.15)
    return path


PINS = [((along, side * 0.6), (along, side * 0.9)) for along in (-0.3, 0, 0.3) for side in (-1, 1)]
LEAF = ((0, -0.5), (0.4, -0.7), (0.95, -0.7), (0.95, 0.55), (0.4, 0.55), (0, 0.75), (0, -0.5))
BOLT = ((0.25, -1), (-0.6, 0.15), (-0.05, 0.15), (-0.25, 1), (0.6, -0.2), (0.05, -0.2), (0.25, -1))
SMALL_BOLT = [(0.55 * x, 0.55 * y) for x, y in BOLT]
FILLED: dict[Icon, QPainterPath] = {
    Sign.SHOCK: _line(BOLT),
    Sign.NO_SHOCK: _line(SMALL_BOLT),
    Sign.ENDED: _line(((-0.33, -0.33), (0.33, -0.33), (0.33, 0.33), (-0.33, 0.33))),
    Grade.LOW: _line(((0, -0.7), (0.85, 0.65), (-0.85, 0.65))),  # points to where the rescuer should go
    Grade.HIGH: _line(((0, 0.7), (0.85, -0.65), (-0.85, -0.65))),
}
STROKED: dict[Icon, QPainterPath] = {
    Sign.NO_SHOCK: _ringed(_line(((-0.63, -0.63), (0.63, 0.63)))),
    Sign.PULSE: _line(((-0.95, 0.15), (-0.45, 0.15), (-0.15, -0.8), (0.2, 0.75), (0.45, 0.15), (0.95, 0.15))),
    Sign.WAIT: _ringed(_line(((0, -0.5), (0, 0.05), (0.38, 0.3)))),
    Sign.WARNING: _line(
        ((0, -0.85), (0.95, 0.8), (-0.95, 0.8), (0, -0.85)), ((0, -0.25), (0, 0.2)), ((0, 0.5), (0, 0.51))
    ),
    Sign.ENDED: _ringed(QPainterPath()),
    Grade.GOOD: _line(((-0.75, 0.05), (-0.2, 0.6), (0.8, -0.55))),
    Thing.PHONE: _boxed(_line(((-0.15, 0.68), (0.15, 0.68))), 1.1, 1.9),
    Thing.CHIP: _boxed(_line(*PINS, *([(y, x) for x, y in pin] for pin in PINS)), 1.2, 1.2),
    Thing.PAGE: _boxed(_line(*(((-0.35, y), (0.35, y)) for y in (-0.4, 0, 0.4))), 1.45, 1.8),
    Thing.BOOK: _line(LEAF, [(-x, y) for x, y in LEAF]),
}


def draw_icon(painter: QPainter, icon: Icon, centre: QPointF, radius: float, colour: QColor) -> None:
    painter.save()
    painter.translate(centre)
    painter.scale(radius, radius)
    if icon in FILLED:
        painter.fillPath(FILLED[icon], colour)
    if icon in STROKED:
        width = 0.32 if isinstance(icon, Grade) else 0.14
        pen = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
        painter.strokePath(STROKED[icon], pen)
    painter.restore()
