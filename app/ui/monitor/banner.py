"""The top of the screen: the advice, and beside it the clock and the source."""

from PyQt6.QtCore import QPointF, QRectF, pyqtSignal
from PyQt6.QtGui import QColor, QMouseEvent

from app.monitor.display import SourceInfo
from app.monitor.headline import Headline, Sign
from app.ui.kit import theme
from app.ui.kit.icons import draw_icon
from app.ui.kit.panel import RIGHT, Brush, Panel

ALARM_ROOM = 220.0  # that the words on the alarm need beside the title
COLOURS = {  # ground and ink
    Sign.SHOCK: (theme.SHOCK_GROUND, theme.TEXT),
    Sign.NO_SHOCK: (theme.NO_SHOCK_GROUND, theme.TEXT),
    Sign.PULSE: (theme.PULSE_GROUND, theme.TEXT),
    Sign.WAIT: (QColor("#232e3b"), theme.TEXT),
    Sign.WARNING: (theme.AMBER, theme.BACKGROUND),
    Sign.ENDED: (QColor("#232e3b"), theme.TEXT),
}


class AdviceBanner(Panel[Headline]):
    """The headline, with an icon and a colour for its sign."""

    DESIGN = (600.0, 92.0)
    clicked = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__(Headline(Sign.WAIT, "Starting"))
        self._alarm = ""

    def present_alarm(self, silenced: bool) -> None:
        text = "Alarm silenced" if silenced else "X or a click silences the alarm"
        if text != self._alarm:
            self._alarm = text
            self.update()

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.clicked.emit()

    def draw(self, brush: Brush, width: float, height: float) -> None:
        sign, title, detail = self.content
        ground, ink = COLOURS[sign]
        middle = height / 2
        brush.box(QRectF(0, 0, width, height), ground)
        draw_icon(brush.painter, sign, QPointF(52, middle), 30, ink)
        taken = brush.write(title.upper(), 102, middle + (2 if detail else 14), 40, ink, bold=True, room=width - 120)
        brush.write(detail, 103, middle + 32, 21, ink, room=width - 120)
        if sign is Sign.SHOCK and width - 120 - taken > ALARM_ROOM:
            brush.write(self._alarm, width - 16, 26, 14, ink, align=RIGHT)


class SourcePanel(Panel[SourceInfo]):
    """The clock and the source, to the right of the banner."""

    DESIGN = (320.0, 92.0)

    def __init__(self) -> None:
        super().__init__(SourceInfo())

    def draw(self, brush: Brush, width: float, height: float) -> None:
        info = self.content
        middle = height / 2
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        taken = brush.write(info.clock, 16, middle + 4, 42, theme.TEXT, bold=True)
        brush.write(
            info.state,
            width - 16,
            middle - 4,
            14,
            theme.RED if info.is_recording else theme.MUTED,
            align=RIGHT,
            room=width - taken - 44,
        )
        brush.write(info.name, 17, middle + 31, 16, theme.MUTED, room=width - 32)
