"""One trainee's tile."""

from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QMouseEvent

from app.control.seat import SeatView
from app.monitor.headline import Sign
from app.monitor.readout import Mood
from app.resuscitation.guidelines import Grade
from app.ui.kit import theme
from app.ui.kit.icons import draw_icon
from app.ui.kit.panel import RIGHT, Brush, Panel
from app.wording.units import depth_unit

BANDS: dict[Mood, tuple[QColor, QColor, Sign | Grade]] = {  # ground, ink and icon
    Mood.IDLE: (theme.LINE, theme.AMBER, Sign.WARNING),
    Mood.PLAIN: (theme.LINE, theme.TEXT, Sign.WAIT),
    Mood.GOOD: (theme.PULSE_GROUND, theme.TEXT, Grade.GOOD),
    Mood.CAUTION: (theme.AMBER, theme.BACKGROUND, Sign.WARNING),
    Mood.ALARM: (theme.SHOCK_GROUND, theme.TEXT, Sign.WARNING),
}


class SeatTile(Panel[SeatView]):
    """One trainee's tile. A band says whether they need help, and why. Below it are the figures."""

    DESIGN = (320.0, 205.0)
    clicked = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__(SeatView())
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.clicked.emit()

    def draw(self, brush: Brush, width: float, height: float) -> None:
        seat = self.content
        ground, ink, icon = BANDS[seat.mood]
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        brush.box(QRectF(0, 0, width, 62), ground)
        draw_icon(brush.painter, icon, QPointF(30, 31), 16, ink)
        beside = brush.write("+ partner", width - 10, 28, 15, ink, align=RIGHT) + 8 if seat.has_partner else 0
        brush.write(seat.name, 58, 28, 23, ink, bold=True, room=width - 68 - beside)
        brush.write(seat.words, 58, 51, 17, ink, room=width - 68)
        top = 62 + (height - 205) / 2
        for number, (title, reading) in enumerate(((f"Depth, {depth_unit().symbol}", seat.depth), ("Rate", seat.rate))):
            left = 16 + number * 0.45 * width
            brush.write(title, left, top + 22, 13, theme.MUTED, bold=True)
            taken = brush.write(reading.text, left, top + 73, 50, theme.MOODS[reading.mood], bold=True)
            if reading.grade:
                draw_icon(
                    brush.painter, reading.grade, QPointF(left + taken + 18, top + 54), 11, theme.MOODS[reading.mood]
                )
        for number, (title, reading) in enumerate((("Hands off", seat.hands_off), ("Score", seat.score))):
            left = 16 + number * 0.45 * width
            brush.write(title, left, top + 100, 13, theme.MUTED, bold=True)
            brush.write(reading.text, left, top + 130, 28, theme.MOODS[reading.mood], bold=True)
