"""Icons drawn as shapes, so that they are sharp at any size and need no font."""

from collections.abc import Sequence

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from app.monitor.headline import Sign
from app.resuscitation.guidelines import Grade

Points = Sequence[tuple[float, float]]  # on a square from −1 to 1


def _line(*strokes: Points) -> QPainterPath:
    path = QPainterPath()
    for points in strokes:
        path.addPolygon(QPolygonF([QPointF(*point) for point in points]))
    return path


def _ringed(path: QPainterPath) -> QPainterPath:
    path.addEllipse(QRectF(-0.9, -0.9, 1.8, 1.8))
    return path


BOLT = ((0.25, -1), (-0.6, 0.15), (-0.05, 0.15), (-0.25, 1), (0.6, -0.2), (0.05, -0.2), (0.25, -1))
SMALL_BOLT = [(0.55 * x, 0.55 * y) for x, y in BOLT]
FILLED: dict[Sign | Grade, QPainterPath] = {
    Sign.SHOCK: _line(BOLT),
    Sign.NO_SHOCK: _line(SMALL_BOLT),
    Sign.ENDED: _line(((-0.33, -0.33), (0.33, -0.33), (0.33, 0.33), (-0.33, 0.33))),
    Grade.LOW: _line(((0, -0.7), (0.85, 0.65), (-0.85, 0.65))),  # points to where the rescuer should go
    Grade.HIGH: _line(((0, 0.7), (0.85, -0.65), (-0.85, -0.65))),
}
STROKED: dict[Sign | Grade, QPainterPath] = {
    Sign.NO_SHOCK: _ringed(_line(((-0.63, -0.63), (0.63, 0.63)))),
    Sign.PULSE: _line(((-0.95, 0.15), (-0.45, 0.15), (-0.15, -0.8), (0.2, 0.75), (0.45, 0.15), (0.95, 0.15))),
    Sign.WAIT: _ringed(_line(((0, -0.5), (0, 0.05), (0.38, 0.3)))),
    Sign.WARNING: _line(
        ((0, -0.85), (0.95, 0.8), (-0.95, 0.8), (0, -0.85)), ((0, -0.25), (0, 0.2)), ((0, 0.5), (0, 0.51))
    ),
    Sign.ENDED: _ringed(QPainterPath()),
    Grade.GOOD: _line(((-0.75, 0.05), (-0.2, 0.6), (0.8, -0.55))),
}


def draw_icon(painter: QPainter, icon: Sign | Grade, centre: QPointF, radius: float, colour: QColor) -> None:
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
