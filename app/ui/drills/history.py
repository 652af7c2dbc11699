"""Each trainee's history and progress."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from app.review.history import outcome_of, remarks_on, write_class_csv
from app.ui.kit import theme
from app.ui.kit.dialogs import fill_table, ok_and_cancel, row_table, save_as
from app.ui.kit.panel import CENTRE, RIGHT, Brush, Panel
from app.wording.figures import clock_text
from devices.sessions.library import Entry

SHOWN = 30


class ScoreChart(Panel[Sequence[float]]):
    """One trainee's latest scores, the oldest first."""

    DESIGN = (600.0, 150.0)

    def draw(self, brush: Brush, width: float, height: float) -> None:
        brush.box(QRectF(0, 0, width, height), theme.BACKGROUND)
        plot = QRectF(60, 26, width - 90, height - 44)
        scores = self.content[-SHOWN:]
        for level in (0, 50, 100):
            y = plot.bottom() - plot.height() * level / 100
            brush.rule(QPointF(plot.left() - 20, y), QPointF(width - 10, y), theme.GRID)
            brush.write(str(level), plot.left() - 26, y + 4, 11, theme.MUTED, align=RIGHT)
        if not scores:
            brush.write(
                "Choose a trainee to see their scores over time",
                width / 2,
                height / 2 - 8,
                14,
                theme.MUTED,
                align=CENTRE,
            )
        points = [
            QPointF(
                plot.left() + plot.width() * n / max(len(scores) - 1, 5), plot.bottom() - plot.height() * score / 100
            )
            for n, score in enumerate(scores)
        ]
        for start, end in pairwise(points):
            brush.rule(start, end, theme.GREEN, 2)
        for point, score in zip(points, scores, strict=True):
            brush.box(QRectF(point.x() - 4, point.y() - 4, 8, 8), theme.GREEN, 4)
            brush.write(f"{score:.0f}", point.x(), point.y() - 9, 12, theme.TEXT, align=CENTRE)


class HistoryDialog(QDialog):
    """Lists the results of drills. Accepting it asks for the debrief of the `chosen` one."""

    def __init__(self, parent: QWidget, entries: list[Entry]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Trainees")
        self.resize(1100, 580)
        self._entries = entries
        self.listed = entries
        self.who = QComboBox()
        self.progress = ScoreChart(())
        self.table = row_table(("Started", "Trainee", "Drill", "Length", "Result", "Score", "Improve first"))
        self.who.addItem("The whole class", None)
        for name in sorted({str(entry.facts.get("trainee", "")) for entry in entries}, key=str.casefold):
            self.who.addItem(name or "(no name)", name)
        self.who.currentIndexChanged.connect(self._list)
        self.table.activated.connect(self.accept)
        self.progress.setFixedHeight(150)
        save = QPushButton("Save as CSV…")
        save.setAutoDefault(False)
        save.clicked.connect(
            lambda: save_as(self, "results.csv", "CSV (*.csv)", lambda path: write_class_csv(path, self.listed[::-1]))
        )
        layout = QVBoxLayout(self)
        row = QHBoxLayout()
        row.addWidget(self.who, 1)
        row.addWidget(save)
        layout.addLayout(row)
        for widget in (self.progress, self.table, ok_and_cancel(self, "Open its debrief")):
            layout.addWidget(widget)
        self._list()

    @property
    def chosen(self) -> Path | None:
        return self.listed[self.table.currentRow()].path if self.listed else None

    def _list(self) -> None:
        name = self.who.currentData()
        self.listed = [entry for entry in reversed(self._entries) if name in (None, entry.facts.get("trainee", ""))]
        scores = [entry.facts["result"]["score"] for entry in self.listed]
        fill_table(
            self.table,
            [
                (
                    e.started,
                    e.facts.get("trainee", ""),
                    ", ".join(filter(None, (e.facts["drill"], remarks_on(e)))),
                    clock_text(e.duration_s),
                    outcome_of(e).capitalize(),
                    "–" if score is None else score,
                    next(iter(e.facts["result"]["advice"]), ""),
                )
                for e, score in zip(self.listed, scores, strict=True)
            ],
        )
        self.progress.present([] if name is None else [score for score in reversed(scores) if score is not None])
