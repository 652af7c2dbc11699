"""The instructor's pauses and steps back. The clock stood still for a pause, so it is a point with a length."""

from collections.abc import Iterator

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QPen

from app.review.care_history import instructors_pauses, steps_back
from app.review.drill_log import DrillLog
from app.ui.debrief.axis import TimeAxis
from app.ui.debrief.blocks import Paragraph
from app.ui.debrief.labels import LabelRows
from app.ui.kit.panel import Brush
from app.ui.kit.theme import Inks
from app.wording.figures import clock_text, duration_text

MOST_TOLD = 8
MOST_ROWS = 2


class Interruptions(LabelRows):
    """Their labels above a timeline, and a dashed line down through it for each."""

    def __init__(self, log: DrillLog, axis: TimeAxis) -> None:
        labels = [(time_s, f"Paused {duration_text(length_s)}") for time_s, length_s in instructors_pauses(log)]
        labels += [(time_s, f"Back to {clock_text(to_s)}") for time_s, to_s in steps_back(log)]
        super().__init__(labels, axis, MOST_ROWS)

    def draw_through(self, brush: Brush, inks: Inks, foot: float) -> None:
        brush.painter.setPen(QPen(inks.text, 1, Qt.PenStyle.DashLine))
        for x in self.xs:
            brush.painter.drawLine(QPointF(x, self.height), QPointF(x, foot))
        self.draw(brush, inks, 0, is_above=True)


def interruption_blocks(log: DrillLog) -> Iterator[Paragraph]:
    if paused := instructors_pauses(log):
        told = _listed([f"at {clock_text(time_s)} for {duration_text(length_s)}" for time_s, length_s in paused])
        yield Paragraph(f"The instructor paused the drill {told}. The clock stood still, and that time is not judged.")
    if back := steps_back(log):
        told = _listed([f"from {clock_text(time_s)} to {clock_text(to_s)}" for time_s, to_s in back])
        yield Paragraph(f"The instructor stepped back {told}. The patient was put as they were then; the clock ran on.")


def _listed(parts: list[str]) -> str:
    more = len(parts) - MOST_TOLD
    return ", ".join(parts[:MOST_TOLD]) + (f", and {more} more" if more > 0 else "")
