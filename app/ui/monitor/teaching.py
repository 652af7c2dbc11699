"""For teaching: the chosen detector's features against its thresholds."""

from collections.abc import Sequence

from PyQt6.QtCore import QPointF, QRectF

from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush, Panel
from dsp.rhythm.terms import Feature

MARGIN = 14
TOP = 66
TALLEST_ROW = 62


class TeachingPanel(Panel[tuple[str, Sequence[Feature]]]):
    """Shows the detector's title and its features."""

    DESIGN = (280.0, 520.0)

    def __init__(self) -> None:
        super().__init__(("", ()))

    def draw(self, brush: Brush, width: float, height: float) -> None:
        title, features = self.content
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        brush.write(f"Detector: {title}", MARGIN, 27, 16, theme.TEXT, bold=True, room=width - 2 * MARGIN)
        brush.write("The thick, red side speaks for a shock", MARGIN, 47, 12, theme.MUTED)
        if not features:
            brush.write("Nothing to judge yet", width / 2, height / 2, 15, theme.FAINT, align=CENTRE)
        for number, feature in enumerate(features):
            top = TOP + number * min(TALLEST_ROW, (height - TOP) / len(features))
            _draw_feature(brush, feature, QRectF(MARGIN, top + 21, width - 2 * MARGIN, 8))


def _decimals(highest: float) -> int:
    """The number of decimals that suits a scale up to this value."""
    if highest >= 20:
        return 0
    return 1 if highest > 2 else 2


def _draw_feature(brush: Brush, feature: Feature, bar: QRectF) -> None:
    def place(value: float) -> float:
        return bar.left() + bar.width() * min(max((value - feature.low) / (feature.high - feature.low), 0), 1)

    def text(value: float) -> str:
        return f"{value:.{_decimals(feature.high)}f} {feature.unit}".strip()

    edge = place(feature.threshold)
    left, right = (edge, bar.right()) if feature.shock_above else (bar.left(), edge)
    brush.box(bar.adjusted(0, 2.5, 0, -2.5), theme.LINE, 1)
    brush.box(QRectF(left, bar.top(), right - left, bar.height()), theme.faded(theme.RED, 0.55), 2)
    brush.write(
        text(feature.threshold),
        min(max(edge, bar.left() + 16), bar.right() - 16),
        bar.bottom() + 13,
        10,
        theme.MUTED,
        align=CENTRE,
    )
    brush.rule(
        QPointF(place(feature.value), bar.top() - 3), QPointF(place(feature.value), bar.bottom() + 1), theme.TEXT, 4
    )
    taken = brush.write(text(feature.value), bar.right(), bar.top() - 8, 13, theme.TEXT, bold=True, align=RIGHT)
    brush.write(feature.name, bar.left(), bar.top() - 8, 13, theme.MUTED, room=bar.width() - taken - 6)
