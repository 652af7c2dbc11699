"""The released dialog of results, which lists them by the names that were typed."""

from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from app.control import jobs
from app.control.controller import Controller
from app.review.history import first_advice, outcome_of, remarks_on, results, score_of, write_class_csv
from app.ui.debrief.commands import prepare_and_show
from app.ui.kit.dialogs import fill_table, ok_and_cancel, on_accept, row_table, save_as
from app.ui.kit.waiting import in_background
from app.ui.records.chart import ScoreChart
from app.wording.figures import clock_text
from devices.sessions.library import Entry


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
        scores = [score_of(entry) for entry in self.listed]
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
                    first_advice(e),
                )
                for e, score in zip(self.listed, scores, strict=True)
            ],
        )
        self.progress.present([] if name is None else [score for score in reversed(scores) if score is not None])


def show_history(parent: QWidget, controller: Controller) -> None:
    def show(entries: list[Entry]) -> None:
        dialog = HistoryDialog(parent, entries)

        def reopen() -> None:
            if dialog.chosen:
                prepare_and_show(parent, controller, jobs.debriefing_again(dialog.chosen))

        on_accept(dialog, reopen)

    in_background(parent, "Gathering the results", results, show)
