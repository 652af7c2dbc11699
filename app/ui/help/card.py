"""A large button with an icon, a title and a line of explanation."""

from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QPushButton

from app.ui.kit import theme
from app.ui.kit.icons import Icon, draw_icon
from app.ui.kit.panel import Brush

SIZE = QSize(390, 118)
TEXT_LEFT = 92.0


class Card(QPushButton):
    """A large button of the welcome dialog. Its ground lights up under the mouse, and its frame with the focus."""

    def __init__(self, icon: Icon, colour: QColor, title: str, explanation: str) -> None:
        super().__init__(title)
        self._icon = icon
        self._colour = colour
        self.setAccessibleDescription(explanation)
        self.setMinimumSize(SIZE)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        area = QRectF(self.rect()).adjusted(1, 1, -1, -1)
        room = area.width() - TEXT_LEFT - 12
        with QPainter(self) as painter:
            brush = Brush(painter)
            painter.setBrush(theme.LINE if self.underMouse() else theme.PANEL)
            painter.setPen(QPen(self._colour if self.hasFocus() else theme.LINE, 2))
            painter.drawRoundedRect(area, 10, 10)
            draw_icon(painter, self._icon, QPointF(TEXT_LEFT / 2, area.center().y()), 24, self._colour)
            brush.write(self.text(), TEXT_LEFT, 42, 19, theme.TEXT, bold=True, room=room)
            brush.paragraph(self.accessibleDescription(), QRectF(TEXT_LEFT, 54, room, 60), 14, theme.MUTED)
