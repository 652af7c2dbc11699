"""The dialog that joins further files to a case."""

from collections.abc import Sequence
from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QDialog, QDoubleSpinBox, QFileDialog, QHBoxLayout, QVBoxLayout, QWidget

from app.ui.kit.buttons import button_row
from app.ui.kit.dialogs import fill_table, ok_and_cancel, plain_label, row_table
from devices.files import file_patterns
from devices.recording import LONGEST_S, Beside


class JoinDialog(QDialog):
    """Lists the files that go with a case, each with how it lines up. `beside` holds the answers."""

    def __init__(self, parent: QWidget, first: Path, beside: Sequence[Beside]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Join files into one case")
        self.resize(600, 340)
        self.beside = tuple(beside)
        self._first = first
        self.table = row_table(("Lined up", "File"))
        self.by_offset = QCheckBox("Not by their clocks: it &began this long after the first file")
        self.offset = QDoubleSpinBox()
        self.offset.setRange(-LONGEST_S, LONGEST_S)
        self.offset.setDecimals(3)
        self.offset.setSingleStep(0.1)
        self.offset.setSuffix(" s")
        self.offset.setToolTip("Below zero if it began before the first file")
        self._lay_out()
        self._list(0)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self.by_offset.clicked.connect(self._change_chosen)
        self.offset.valueChanged.connect(self._change_chosen)

    def add(self, path: Path) -> None:
        self.beside = (*self.beside, Beside(path))
        self._list(len(self.beside) - 1)

    def _lay_out(self) -> None:
        timing = QHBoxLayout()
        timing.addWidget(self.by_offset)
        timing.addWidget(self.offset, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(f"These files add their channels to {self._first.name}. None is changed."))
        layout.addWidget(self.table)
        layout.addLayout(button_row({"&Add a file…": self._choose_file, "&Remove": self._remove}))
        layout.addLayout(timing)
        layout.addWidget(ok_and_cancel(self, "Join"))

    def _choose_file(self) -> None:
        kinds = f"Recordings ({' '.join(file_patterns())});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self, "Join", str(self._first.parent), kinds)
        if name:
            self.add(Path(name))

    def _remove(self) -> None:
        self.beside = tuple(one for row, one in enumerate(self.beside) if row != self.table.currentRow())
        self._list(0)

    def _list(self, chosen: int) -> None:
        self.table.blockSignals(True)
        fill_table(self.table, [(_lined_up(one), one.path.name) for one in self.beside])
        self.table.selectRow(chosen)
        self.table.blockSignals(False)
        self._show_chosen()

    def _show_chosen(self) -> None:
        offset_s = self.beside[self.table.currentRow()].offset_s if self.beside else None
        self.by_offset.setEnabled(bool(self.beside))
        self.by_offset.setChecked(offset_s is not None)
        self.offset.setEnabled(offset_s is not None)
        if offset_s is not None and offset_s != self.offset.value():  # or it would rewrite what is being typed
            self.offset.setValue(offset_s)

    def _change_chosen(self) -> None:
        row = self.table.currentRow()
        offset_s = self.offset.value() if self.by_offset.isChecked() else None
        self.beside = tuple(one._replace(offset_s=offset_s) if n == row else one for n, one in enumerate(self.beside))
        self._list(row)


def _lined_up(one: Beside) -> str:
    return "by their clocks" if one.offset_s is None else f"by {one.offset_s:+.3f} s"
