"""The face of a drill's AED."""

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor

from app.monitor.display import AedFace
from app.monitor.headline import Sign
from app.resuscitation.guidelines import Grade
from app.ui.kit import theme
from app.ui.kit.icons import Icon, draw_icon
from app.ui.kit.panel import CENTRE, Brush, Panel


class AedPanel(Panel[AedFace]):
    """An AED with its words, and a light each for its power, its pads and its shock button."""

    DESIGN = (520.0, 120.0)

    def __init__(self) -> None:
        super().__init__(AedFace())

    def draw(self, brush: Brush, width: float, height: float) -> None:
        face = self.content
        middle = height / 2
        brush.box(QRectF(0, 0, width, height), theme.PULSE_GROUND if face.is_here else theme.PANEL, 14)
        if not face.is_here:
            brush.write("No AED yet", width / 2, middle + 8, 22, theme.FAINT, align=CENTRE)
            return
        screen = QRectF(14, 34, width - 250, height - 48)
        brush.write("AED", 16, 24, 18, theme.TEXT, bold=True)
        brush.box(screen, theme.BACKGROUND)
        centre = screen.center()
        brush.write(face.words, centre.x(), centre.y() + 9, 26, theme.TEXT, bold=True, align=CENTRE, room=width - 266)
        lights: list[tuple[str, bool, QColor, Icon]] = [
            ("On", face.is_on, theme.GREEN, Grade.GOOD),
            ("Pads", face.has_pads, theme.GREEN, Grade.GOOD),
            ("Shock", face.is_charged, theme.AMBER, Sign.SHOCK),
        ]
        for number, (title, is_lit, colour, icon) in enumerate(lights):
            light = QPointF(width - 190 + 73 * number, middle - 10)
            brush.box(QRectF(light.x() - 26, light.y() - 26, 52, 52), colour if is_lit else theme.BACKGROUND, 26)
            if is_lit:
                draw_icon(brush.painter, icon, light, 16, theme.BACKGROUND)
            brush.write(title, light.x(), middle + 38, 15, theme.TEXT, bold=True, align=CENTRE)
