"""The events, the rhythm and the pauses of a stretch, in three rows above its tracks."""

from collections.abc import Sequence
from itertools import groupby

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from app.resuscitation.spans import Span
from app.review.landmarks import Landmark, LandmarkKind, Landmarks
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.strip import NAMES, rhythm_colour
from app.ui.kit.theme import Inks
from app.ui.replay.canvas import LEFT_PX, RIGHT_PX
from app.wording.figures import duration_text

ROW = 17.0
BAND_HEIGHT = 3 * ROW + 3
LONG_PAUSE_S = 10.0
LONGEST_LABEL = 220.0


def ink_of(landmark: Landmark, inks: Inks) -> QColor:
    return {
        LandmarkKind.SHOCK: inks.alarm,
        LandmarkKind.TREATMENT: inks.good,
        LandmarkKind.EPISODE: inks.text,
        LandmarkKind.MARKER: inks.caution,
    }.get(landmark.kind, inks.muted)


class BandPainter:
    """Draws the rows between two places across, on screen or on paper."""

    def __init__(self, brush: Brush, inks: Inks, span: Span, left: float, right: float) -> None:
        self._brush = brush
        self._inks = inks
        self._span = span
        self._left = left
        self._right = right

    def draw(self, landmarks: Landmarks) -> None:
        for row, title in enumerate(("Events", "Rhythm", "Pauses")):
            self._brush.write(title, self._left - 5, row * ROW + 13, 11, self._inks.muted, align=RIGHT)
        self._events([one for one in landmarks.events if self._span.holds(one.time_s)])
        for (rhythm, advice), group in groupby(landmarks.stretches, lambda one: (one.rhythm, one.advice)):
            run = list(group)
            name = NAMES.get(rhythm, "Unclear")
            self._bar(1, Span(run[0].start_s, run[-1].stop_s), rhythm_colour(rhythm, advice), theme.TEXT, [name])
        if not landmarks.is_analysed:
            self._brush.write("not analysed yet", self._left + 3, 2 * ROW + 13, 11, self._inks.muted)
        for pause in landmarks.pauses:
            ground = self._inks.caution if pause.length_s > LONG_PAUSE_S else self._inks.muted
            self._bar(2, pause.span, ground, self._inks.paper, [pause.text, duration_text(pause.length_s)])

    def _x(self, time_s: float) -> float:
        share = min(max(0.0, (time_s - self._span.start_s) / self._span.length_s), 1.0)
        return self._left + share * (self._right - self._left)

    def _bar(self, row: int, span: Span, ground: QColor, ink: QColor, texts: Sequence[str]) -> None:
        """Draws a bar, with the first of these texts that fits it."""
        if span.shared_s(self._span):
            left = self._x(span.start_s)
            area = QRectF(left, row * ROW + 1, max(1.0, self._x(span.stop_s) - left), ROW - 2)
            self._brush.box(area, ground, 0)
            if text := next((one for one in texts if _width(one) + 2 < area.width()), ""):
                self._brush.write(text, area.center().x(), area.bottom() - 3, 12, ink, bold=True, align=CENTRE)

    def _events(self, events: Sequence[Landmark]) -> None:
        """Ticks every event, and names those that have room. A shock has the first claim to it."""
        taken: list[Span] = []
        for event in sorted(events, key=lambda one: one.kind.value):
            x, ink = self._x(event.time_s), ink_of(event, self._inks)
            width = min(_width(event.text), LONGEST_LABEL)
            room = Span(x, x + width + 6) if x + width + 6 < self._right else Span(x - width - 6, x)
            is_covered = any(other.start_s < x < other.stop_s for other in taken)
            self._brush.rule(QPointF(x, ROW - 3 if is_covered else 2), QPointF(x, ROW), ink, 2)
            if not any(map(room.shared_s, taken)):
                taken.append(room)
                self._brush.write(event.text, room.start_s + 3, 13, 12, ink, bold=True, room=LONGEST_LABEL)


def _width(text: str) -> float:
    return QFontMetricsF(theme.font(12, True)).horizontalAdvance(text)


class LandmarkBand(QWidget):
    """The rows on screen, in line with a `TrackCanvas` below."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(round(BAND_HEIGHT))
        self._span = Span(0.0, 1.0)
        self._landmarks = Landmarks()

    def present(self, span: Span, landmarks: Landmarks) -> None:
        self._span = span
        self._landmarks = landmarks
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.BACKGROUND)
            BandPainter(Brush(painter), theme.SCREEN, self._span, LEFT_PX, self.width() - RIGHT_PX).draw(
                self._landmarks
            )
