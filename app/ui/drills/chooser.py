"""The drills with what each is about, for somebody who does not know them by name."""

from collections.abc import Sequence

from PyQt6.QtWidgets import QDialog, QVBoxLayout, QWidget

from app.drills.drill_file import Drill
from app.ui.kit.dialogs import fill_table, ok_and_cancel, plain_label, row_table

HINT = "The first is the one to begin with. Later, the Drills menu starts any of them."


class DrillChooser(QDialog):
    """A dialog for choosing one of these drills, of which there must be at least one."""

    def __init__(self, parent: QWidget, drills: Sequence[Drill]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run a drill")
        self.resize(1000, 500)
        self._drills = drills
        self.table = row_table(("Drill", "Case"))
        fill_table(self.table, [(drill.title, drill.description) for drill in drills])
        self.table.doubleClicked.connect(self.accept)
        layout = QVBoxLayout(self)
        for widget in (plain_label(HINT), self.table, ok_and_cancel(self, "Next")):
            layout.addWidget(widget)

    @property
    def chosen(self) -> Drill:
        return self._drills[self.table.currentRow()]
