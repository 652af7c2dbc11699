"""A table of text that stays quick with thousands of rows, and a list to tick."""

from collections.abc import Collection, Mapping, Sequence
from typing import Generic, TypeVar

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QListWidget, QListWidgetItem, QTableView

T = TypeVar("T")

MEASURED_ROWS = 40  # by which the columns' widths are set
WIDEST_COLUMN = 230
NO_PARENT = QModelIndex()


class TextModel(QAbstractTableModel):
    """Rows of text under their headings."""

    def __init__(self) -> None:
        super().__init__()
        self.headings: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self.inks: Mapping[tuple[int, int], QColor] = {}

    def rowCount(self, parent: QModelIndex = NO_PARENT) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex = NO_PARENT) -> int:
        return len(self.headings)

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        return self.inks.get((index.row(), index.column())) if role == Qt.ItemDataRole.ForegroundRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        is_heading = orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.headings[section] if is_heading and section < len(self.headings) else None


class ChoiceTable(QTableView, Generic[T]):
    """A table whose rows stand for things, of which the user chooses whole ones."""

    def __init__(self, is_multiple: bool = False) -> None:
        super().__init__()
        self.things: Sequence[T] = ()
        self.texts = TextModel()
        self.setModel(self.texts)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        modes = QTableView.SelectionMode
        self.setSelectionMode(modes.ExtendedSelection if is_multiple else modes.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        across = self.horizontalHeader()
        down = self.verticalHeader()
        assert across is not None
        assert down is not None
        across.setStretchLastSection(True)
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        across.setResizeContentsPrecision(MEASURED_ROWS)
        down.hide()

    @property
    def chosen(self) -> list[T]:
        return [self.things[row] for row in sorted({index.row() for index in self.selectedIndexes()})]

    def present(
        self,
        things: Sequence[T],
        table: Sequence[Sequence[str]],
        inks: Mapping[tuple[int, int], QColor] | None = None,
    ) -> None:
        """Shows a row for each thing, under the headings with which `table` begins. `inks` colours some cells."""
        self.texts.beginResetModel()
        self.things = things
        self.texts.headings, *self.texts.rows = table
        self.texts.inks = inks or {}
        self.texts.endResetModel()
        for column in range(len(self.texts.headings) - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column) + 16, WIDEST_COLUMN))


class TickList(QListWidget, Generic[T]):
    """A list of things, each with a box to tick."""

    def __init__(self, titles: Mapping[T, str], ticked: Collection[T]) -> None:
        super().__init__()
        self.rows = {thing: QListWidgetItem(title, self) for thing, title in titles.items()}
        for thing, row in self.rows.items():
            row.setCheckState(Qt.CheckState.Checked if thing in ticked else Qt.CheckState.Unchecked)

    @property
    def ticked(self) -> list[T]:
        return [thing for thing, row in self.rows.items() if row.checkState() is Qt.CheckState.Checked]
