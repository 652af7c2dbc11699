"""The coach's words on screen."""

from typing import Any

from PyQt6.QtCore import QRectF, Qt

from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, Brush, Panel


class PromptBar(Panel[str]):
    """The coach's last words. It is hidden while there are none, and lets clicks through."""

    DESIGN = (300.0, 48.0)

    def __init__(self, parent: Any) -> None:  # a widget; PyQt's stubs admit only another of this class
        super().__init__("")
        self.setParent(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def present(self, content: str) -> None:
        super().present(content)
        self.setVisible(bool(content))

    def draw(self, brush: Brush, width: float, height: float) -> None:
        if self.content:
            brush.box(QRectF(0, 0, width, height), theme.TEXT, 10)
            brush.write(
                self.content, width / 2, height / 2 + 11, 30, theme.BACKGROUND, bold=True, align=CENTRE, room=width - 24
            )
