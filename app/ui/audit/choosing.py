"""The row in which a user chooses an audit's dates, place, team and targets."""

from collections.abc import Sequence
from datetime import date

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QWidget

from app.resuscitation.guidelines import guidelines
from app.review.audit_cases import AuditCase, Selection
from app.review.audit_groups import by_particular
from app.ui.kit.room import narrow_box


class SelectionBar(QWidget):
    """Two days that are typed, two lists that offer what the cases have, and the targets."""

    changed = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.since = QLineEdit()
        self.until = QLineEdit()
        self.place = narrow_box(16)
        self.team = narrow_box(16)
        self.targets = narrow_box(12)
        self.targets.addItem("Default", None)
        for name, guideline in guidelines().items():
            self.targets.addItem(guideline.title, name)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for text, field in (
            ("S&ince", self.since),
            ("&Until", self.until),
            ("&Place", self.place),
            ("&Team", self.team),
            ("Tar&gets", self.targets),
        ):
            label = QLabel(text)
            label.setBuddy(field)
            row.addWidget(label)
            row.addWidget(field)
            row.addSpacing(12)
        row.addStretch(1)
        for day in (self.since, self.until):
            day.setPlaceholderText("YYYY-MM-DD")
            day.setMaximumWidth(150)
            day.textChanged.connect(self.changed)
        for box in (self.place, self.team):
            box.addItem("All", "")
            box.currentIndexChanged.connect(self.changed)

    def offer(self, cases: Sequence[AuditCase]) -> None:
        """Lists these cases' places and teams. What was chosen stays so."""
        for name, box in (("place", self.place), ("team", self.team)):
            chosen = box.currentData()
            box.blockSignals(True)
            box.clear()
            box.addItem("All", "")
            for text in by_particular([case for case in cases if case.particular(name)], name):
                box.addItem(text, text)
            if box.findData(chosen) < 0:
                box.addItem(chosen, chosen)
            box.setCurrentIndex(box.findData(chosen))
            box.blockSignals(False)

    def selection(self) -> Selection:
        """Raises ValueError, in words for the user, for days that make no sense."""
        since, until = map(_day, (self.since.text().strip(), self.until.text().strip()))
        if since and until and until < since:
            raise ValueError(f"{until} is before {since}, so no case can lie between them.")
        return Selection(since, until, self.place.currentData(), self.team.currentData())


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise ValueError(f"“{text[:20]}” is not a day such as 2026-03-31.") from None
