"""Small charts of how an audit's measures went from one period to the next."""

import math
from collections.abc import Sequence

from PyQt6.QtCore import QPointF, QRectF

from app.review.audit_groups import Groups, total_of
from app.review.audit_measures import AuditMeasure, MeasureTotal
from app.ui.audit.words import value_text
from app.ui.debrief.blocks import WIDTH, ReportBlock
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import Inks

MOST_LABELS = 6


class TrendCharts(ReportBlock):
    """Two charts side by side. Each period has a dot with its value, and under it the number of cases it rests on."""

    ACROSS = 2
    height = 168.0

    def __init__(self, measures: Sequence[AuditMeasure], periods: Groups) -> None:
        self._names = list(periods)
        self._charts = [(one, [total_of(one, cases) for cases in periods.values()]) for one in measures]

    def draw(self, brush: Brush, inks: Inks) -> None:
        pitch = (WIDTH + 24) / self.ACROSS
        for number, (measure, totals) in enumerate(self._charts):
            title = f"{measure.title} (median)" if measure.unit else measure.title
            brush.write(title, number * pitch, 22, 13, inks.text, bold=True, room=pitch - 24)
            plot = QRectF(number * pitch + 36, 46, pitch - 60, 84)
            brush.box(plot.adjusted(0, -17, 0, 4), inks.tint, 0)
            self._draw_labels(brush, inks, plot, totals)
            self._draw_values(brush, inks, plot, measure, totals)

    def _x(self, plot: QRectF, number: int) -> float:
        return plot.left() + plot.width() * (number + 0.5) / len(self._names)

    def _draw_labels(self, brush: Brush, inks: Inks, plot: QRectF, totals: Sequence[MeasureTotal]) -> None:
        brush.write("n", plot.left() - 5, plot.bottom() + 17, 10, inks.muted, align=RIGHT)
        every = math.ceil(len(self._names) / MOST_LABELS)
        for number, (name, total) in enumerate(zip(self._names, totals, strict=True)):
            x = self._x(plot, number)
            brush.write(str(len(total.values)), x, plot.bottom() + 17, 10, inks.muted, align=CENTRE)
            if number % every == 0:
                brush.write(name, x, plot.bottom() + 31, 10, inks.text, align=CENTRE)

    def _draw_values(
        self, brush: Brush, inks: Inks, plot: QRectF, measure: AuditMeasure, totals: Sequence[MeasureTotal]
    ) -> None:
        values = [total.quartiles[1] if measure.unit else total.share for total in totals]
        scale = measure if measure.unit else measure._replace(unit="share")
        top = 10 * math.ceil(max([1, *filter(math.isfinite, values)]) / 10) if measure.unit == "s" else 1
        for value, y in ((0.0, plot.bottom()), (top, plot.top())):
            brush.write(value_text(scale, value), plot.left() - 5, y + 4, 10, inks.muted, align=RIGHT)
        before = None
        for number, value in enumerate(values):
            if not math.isfinite(value):  # a period with no known case is a gap, and no zero
                before = None
                continue
            dot = QPointF(self._x(plot, number), plot.bottom() - plot.height() * value / top)
            if before is not None:
                brush.rule(before, dot, inks.muted)
            brush.box(QRectF(dot.x() - 3, dot.y() - 3, 6, 6), inks.text, 3)
            brush.write(value_text(scale, value), dot.x(), dot.y() - 6, 10, inks.text, align=CENTRE)
            before = dot
