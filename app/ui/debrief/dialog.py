"""The debrief on screen. A click on anything in it replays that moment."""

from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from PyQt6.QtCore import QPointF, Qt, pyqtSignal
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from app.ui.debrief.blocks import WIDTH, ReportBlock
from app.ui.debrief.pdf import write_pdf
from app.ui.kit.dialogs import plain_label, save_as
from app.ui.kit.panel import Brush
from app.ui.kit.theme import SCREEN

MARGIN = 24.0


class DebriefSheet(QWidget):
    """Paints the blocks one under another, scaled to its width."""

    sought = pyqtSignal(float, arguments=["time_s"])

    def __init__(self, blocks: Sequence[ReportBlock]) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.present(blocks)

    def present(self, blocks: Sequence[ReportBlock]) -> None:
        self.blocks = blocks
        self.tops = [0.0, *accumulate(block.height for block in blocks)]
        self.resizeEvent(None)
        self.update()

    @property
    def zoom(self) -> float:
        return self.width() / (WIDTH + 2 * MARGIN)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.setMinimumHeight(round(self.zoom * (self.tops[-1] + 2 * MARGIN)))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        assert event is not None
        first, last = (y / self.zoom - MARGIN for y in (event.rect().top(), event.rect().bottom()))
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), SCREEN.paper)
            painter.scale(self.zoom, self.zoom)
            painter.translate(MARGIN, MARGIN)
            for block, top in zip(self.blocks, self.tops, strict=False):
                if top <= last and top + block.height >= first:
                    block.draw(Brush(painter), SCREEN)
                painter.translate(0, block.height)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event:
            leads = self._moment_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.PointingHandCursor if leads else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and (moment_s := self._moment_at(event.position())) is not None:
            self.sought.emit(moment_s)

    def _moment_at(self, place: QPointF) -> float | None:
        x = place.x() / self.zoom - MARGIN
        y = place.y() / self.zoom - MARGIN
        for block, top in zip(self.blocks, self.tops, strict=False):
            if 0 <= x < WIDTH and 0 <= y - top < block.height:
                return block.moment_at(x, y - top)
        return None


class DebriefDialog(QDialog):
    """A scrolling debrief. `name` is suggested for its PDF."""

    def __init__(self, parent: QWidget, blocks: Sequence[ReportBlock], name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Debrief")
        self.resize(min(parent.width(), round(1.45 * parent.height())), round(0.94 * parent.height()))
        self.name = name
        self.sheet = DebriefSheet(blocks)
        scroll = QScrollArea()
        scroll.setWidget(self.sheet)
        scroll.setWidgetResizable(True)
        scroll.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        save = QPushButton("Save as PDF…")
        close = QPushButton("Close")
        save.clicked.connect(lambda: save_as(self, f"{self.name}.pdf", "PDF (*.pdf)", self.save))
        close.clicked.connect(self.reject)
        close.setDefault(True)
        layout = self._layout = QVBoxLayout(self)
        row = QHBoxLayout()
        self.hint = plain_label("Click a figure, a dot or a row to replay that moment. B brings you back here.")
        row.addWidget(self.hint, 1)
        self.episodes_button = QPushButton("Episodes…")
        self.episodes_button.setAutoDefault(False)
        self.episodes_button.hide()  # until somebody connects it
        self.assess_button = QPushButton("&Assess…")
        self.assess_button.setAutoDefault(False)
        self.assess_button.hide()
        row.addWidget(self.episodes_button)
        row.addWidget(self.assess_button)
        row.addWidget(save)
        row.addWidget(close)
        layout.addWidget(scroll)
        layout.addLayout(row)

    def add_bar(self, bar: QWidget) -> None:
        self._layout.insertWidget(1, bar)

    def save(self, path: Path) -> None:
        write_pdf(self.sheet.blocks, path)
        self.hint.setText(f"Saved {path}")
