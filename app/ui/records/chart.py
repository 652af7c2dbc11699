"""A learner's scores over time."""

from collections.abc import Sequence
from itertools import pairwise

from PyQt6.QtCore import QPointF, QRectF

from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush, Panel

SHOWN = 30


class ScoreChart(Panel[Sequence[float]]):
    """One trainee's latest scores, the oldest first."""

    DESIGN = (600.0, 150.0)

    def draw(self, brush: Brush, width: float, height: float) -> None:
        brush.box(QRectF(0, 0, width, height), theme.BACKGROUND)
        plot = QRectF(60, 26, width - 90, height - 44)
        scores = self.content[-SHOWN:]
        for level in (0, 50, 100):
            y = plot.bottom() - plot.height() * level / 100
            brush.rule(QPointF(plot.left() - 20, y), QPointF(width - 10, y), theme.GRID)
            brush.write(str(level), plot.left() - 26, y + 4, 11, theme.MUTED, align=RIGHT)
        if not scores:
            brush.write(
                "No scores yet",
                width / 2,
                height / 2 - 8,
                14,
                theme.MUTED,
                align=CENTRE,
            )
        points = [
            QPointF(
                plot.left() + plot.width() * n / max(len(scores) - 1, 5), plot.bottom() - plot.height() * score / 100
            )
            for n, score in enumerate(scores)
        ]
        for start, end in pairwise(points):
            brush.rule(start, end, theme.GREEN, 2)
        for point, score in zip(points, scores, strict=True):
            brush.box(QRectF(point.x() - 4, point.y() - 4, 8, 8), theme.GREEN, 4)
            brush.write(f"{score:.0f}", point.x(), point.y() - 9, 12, theme.TEXT, align=CENTRE)
