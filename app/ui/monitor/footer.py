"""The line at the foot of the screen: methods, sound, and the warning that is always there."""

from collections.abc import Sequence

from app.monitor.display import Note
from app.ui.kit import theme
from app.ui.kit.panel import RIGHT, Brush, Panel
from app.wording.disclaimer import WARNING

SPACING = 24


class Footer(Panel[Sequence[Note]]):
    """Notes from the left, as many as fit before the warning."""

    DESIGN = (1200.0, 22.0)

    def __init__(self) -> None:
        super().__init__(())

    def draw(self, brush: Brush, width: float, height: float) -> None:
        x = 8.0
        baseline = height / 2 + 5
        limit = width - 8 - brush.write(WARNING, width - 8, baseline, 13, theme.MUTED, align=RIGHT) - SPACING
        for note in self.content:
            if x < limit:
                colour = theme.AMBER if note.urgent else theme.MUTED
                x += brush.write(note.text, x, baseline, 13, colour, room=limit - x) + SPACING
