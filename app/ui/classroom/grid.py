"""The trainees' tiles, in rows."""

import math
from collections.abc import Sequence
from functools import partial

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QGridLayout, QWidget

from app.control.seat import SeatView
from app.ui.classroom.tile import SeatTile


class TileGrid(QWidget):
    """Lays out up to `places` tiles, in as many columns as makes them largest."""

    clicked = pyqtSignal(int, arguments=["number"])

    def __init__(self, places: int) -> None:
        super().__init__()
        self.tiles = [SeatTile() for _ in range(places)]
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._arranged: tuple[int, int] | None = None
        for number, tile in enumerate(self.tiles):
            self._grid.addWidget(tile)
            tile.clicked.connect(partial(self.clicked.emit, number))

    def present(self, seats: Sequence[SeatView]) -> None:
        self._arrange(len(seats))
        for tile, seat in zip(self.tiles, seats, strict=False):
            tile.present(seat)

    def _zoom(self, count: int, across: int) -> float:
        width, height = SeatTile.DESIGN
        return min(self.width() / across / width, self.height() / math.ceil(count / across) / height)

    def _arrange(self, count: int) -> None:
        across = max(range(1, count + 1), key=partial(self._zoom, count), default=1)
        if self._arranged == (count, across):
            return
        self._arranged = (count, across)
        for number, tile in enumerate(self.tiles):
            self._grid.removeWidget(tile)
            if number < count:
                self._grid.addWidget(tile, *divmod(number, across))
            tile.setVisible(number < count)
