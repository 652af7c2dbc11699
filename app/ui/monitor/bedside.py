"""The figures of a bedside monitor, and the face of its defibrillator."""

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QGridLayout, QWidget

from app.monitor.bedside import BedsideReadout
from app.monitor.defibrillator_face import DefibrillatorFace
from app.monitor.readout import Mood, Reading
from app.ui.kit import theme
from app.ui.kit.panel import RIGHT, Brush, Panel

MARGIN = 14
LOOKS = {  # each in the colour of its trace, in the order of `BedsideReadout`
    "heart_rate": ("Heart rate", theme.GREEN),
    "cuff": ("Cuff", theme.TEXT),
    "arterial": ("Arterial line", theme.RED),
    "spo2": ("SpO₂", theme.VIOLET),
    "etco2": ("EtCO₂", theme.AMBER),
    "breathing": ("Breathing", theme.AMBER),
    "temperature": ("Temperature", theme.TEXT),
}
EVERY_FIGURE = (("heart_rate",), ("cuff",), ("arterial",), ("spo2", "etco2"), ("temperature", "breathing"))
BESIDE_GAUGES = (("cuff",), ("arterial",), ("spo2",), ("temperature",))  # which have the others among them


class VitalTile(Panel[Reading]):
    """One vital sign, as large as its room allows. A wide one has its title and its note beside the figure."""

    DESIGN = (150.0, 88.0)

    def __init__(self, title: str, colour: QColor) -> None:
        super().__init__(Reading())
        self._title = title
        self._colour = colour

    def draw(self, brush: Brush, width: float, height: float) -> None:
        reading = self.content
        colour = theme.FAINT if reading.mood is Mood.IDLE else self._colour
        room = width - 2 * MARGIN
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        brush.write(self._title, MARGIN, 21, 14, self._colour, bold=True, room=room)
        if width < 1.7 * self.DESIGN[0]:
            size = 44 if len(reading.text) <= 4 else 36
            brush.write(reading.text, MARGIN, height / 2 + 18, size, colour, bold=True, room=room)
            brush.write(reading.note, MARGIN, height - 9, 13, theme.MUTED, room=room)
        else:
            brush.write(reading.note, width - MARGIN, 21, 14, theme.MUTED, align=RIGHT, room=room - 100)
            brush.write(reading.text, MARGIN, height / 2 + 34, 64, colour, bold=True, room=room)


class BedsideFigures(QWidget):
    """A tile for each sensor that is attached. Each has a place of its own, so that none moves when another comes."""

    def __init__(self, rows: tuple[tuple[str, ...], ...] = EVERY_FIGURE) -> None:
        super().__init__()
        self.tiles: dict[str, VitalTile] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        across = max(map(len, rows))
        for row, names in enumerate(rows):
            for column, name in enumerate(names):
                tile = self.tiles[name] = VitalTile(*LOOKS[name])
                policy = tile.sizePolicy()
                policy.setRetainSizeWhenHidden(True)
                tile.setSizePolicy(policy)
                grid.addWidget(tile, row, column, 1, across // len(names))

    def present(self, readout: BedsideReadout | None) -> None:
        readings = {name: getattr(readout, name, None) for name in self.tiles}
        self.setVisible(any(readings.values()))
        for name, reading in readings.items():
            self.tiles[name].setVisible(reading is not None)
            self.tiles[name].present(reading or Reading())


class DefibrillatorPanel(Panel[DefibrillatorFace | None]):
    """One line with the energy, the sign for Sync, what the defibrillator is doing, and the pacer's settings."""

    DESIGN = (720.0, 44.0)

    def __init__(self) -> None:
        super().__init__(None)

    def draw(self, brush: Brush, width: float, height: float) -> None:
        if not (face := self.content):
            return
        baseline = height / 2 + 9
        brush.box(QRectF(0, 0, width, height), theme.SHOCK_GROUND if face.is_charged else theme.PANEL)
        x = 2 * MARGIN + brush.write(f"{face.energy_j:g} J", MARGIN, baseline + 1, 28, theme.TEXT, bold=True)
        if face.is_synchronised:
            brush.box(QRectF(x, height / 2 - 16, 90, 32), theme.AMBER, 5)
            brush.write("SYNC", x + 12, baseline, 24, theme.BACKGROUND, bold=True, room=68)
            x += 90 + MARGIN
        x += MARGIN + brush.write(face.words, x, baseline, 24, theme.TEXT, bold=True)
        if pacer := face.pacer:
            words = f"Pacer  {pacer.rate_per_min:g} a minute  ·  {pacer.current_ma:g} mA"
            brush.write(
                words, width - MARGIN, baseline, 24, theme.CYAN, bold=True, align=RIGHT, room=width - x - MARGIN
            )
