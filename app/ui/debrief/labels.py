"""Words at their times along an axis, in as few rows as keep them apart."""

from collections.abc import Sequence

from PyQt6.QtCore import QPointF, QRectF

from app.ui.debrief.axis import TimeAxis
from app.ui.debrief.blocks import WIDTH
from app.ui.kit.panel import LEFT, RIGHT, Brush
from app.ui.kit.theme import Inks

ROW = 14.0
TICK = 4.0
LETTER = 6.3  # about; a wider label is shrunk to fit
GAP = 4.0


class LabelRows:
    """Each label hangs on a line from its time. One for which no row has room keeps only its tick."""

    def __init__(self, labels: Sequence[tuple[float, str]], axis: TimeAxis, most_rows: int) -> None:
        self.xs = [axis.x(time_s) for time_s, _ in labels]
        self._placed: list[tuple[float, int, str, float]] = []  # each with its place, its row and its alignment
        taken: list[list[tuple[float, float]]] = [[] for _ in range(most_rows)]
        for time_s, text in sorted(labels, reverse=True):  # the last first, so that few lines cross a label
            x = axis.x(time_s)
            width = _room(text) + 2 * GAP
            left, align = (x, LEFT) if x + width <= WIDTH else (x - width, RIGHT)
            for row, others in enumerate(taken):
                if all(left + width <= start or left >= stop for start, stop in others):
                    others.append((left, left + width))
                    self._placed.append((x, row, text, align))
                    break
        self.left_out = len(labels) - len(self._placed)
        self.height = TICK + ROW * sum(map(bool, taken)) if labels else 0.0

    def draw(self, brush: Brush, inks: Inks, top: float, is_above: bool = False) -> None:
        """The rows run away from the axis, which lies over them unless they are `is_above` it."""

        def y(distance: float) -> float:
            return top + (self.height - distance if is_above else distance)

        for x in self.xs:
            brush.rule(QPointF(x, y(0)), QPointF(x, y(TICK)), inks.text, 1.2)
        for x, row, _, _ in self._placed:
            brush.rule(QPointF(x, y(0)), QPointF(x, y(TICK + ROW * (row + 1) - 2)), inks.muted, 0.8)
        for x, row, text, align in self._placed:
            middle = y(TICK + ROW * (row + 0.5))
            room = _room(text)
            start = x + GAP - 1 - align * (room + 2 * GAP - 2)
            brush.box(QRectF(start, middle - 6, room, 12), inks.paper, 0)  # over the lines of other labels
            brush.write(text, start + align * room, middle + 4, 11, inks.text, align=align, room=room)


def _room(text: str) -> float:
    return LETTER * (len(text) + 1)
