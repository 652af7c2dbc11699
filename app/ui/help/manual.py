"""Help → Manual: the list of pages, a search, and the page."""

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QDesktopServices, QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from app.ui.help.page_view import PageView
from app.ui.help.pages import read_pages, search
from app.ui.kit import theme

LINK = Qt.ItemDataRole.UserRole
LIST_WIDTH_PX = 270
LIST_STYLE = (
    f"QListWidget {{ background: {theme.PANEL.name()}; }} QListWidget::item {{ padding: 6px; }}"
    f"QListWidget::item:selected {{ background: palette(highlight); color: {theme.TEXT.name()}; }}"
)


class ManualWindow(QDialog):
    """The manual's window, which stays open beside the monitor.

    While words are searched for, the list holds the sections that have them.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("cprscope: manual")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.pages = {page.name: page for page in read_pages()}
        self.name = next(iter(self.pages))
        self._trail: list[tuple[str, int]] = []  # the pages that were left, and how far each was scrolled
        self.query = QLineEdit()
        self.entries = QListWidget()
        self.view = PageView(self.pages)
        self.back_button = QPushButton("← Back")
        self._lay_out()
        self._connect()
        self._fill_list()
        self._present(self.name)

    def follow(self, link: QUrl) -> None:
        """Opens a link: one to a page here, and one to the internet in the user's browser."""
        if not link.isRelative():
            QDesktopServices.openUrl(link)
            return
        self._trail.append((self.name, self.view.bar.value()))
        self._present(link.path() or self.name, link.fragment())

    def go_back(self) -> None:
        if self._trail:
            name, scrolled_px = self._trail.pop()
            self._present(name)
            self.view.bar.setValue(scrolled_px)

    def _lay_out(self) -> None:
        self.query.setPlaceholderText("Search")
        self.query.setClearButtonEnabled(True)
        self.entries.setFixedWidth(LIST_WIDTH_PX)
        self.entries.setWordWrap(True)
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries.setStyleSheet(LIST_STYLE)
        self.back_button.setAutoDefault(False)  # Enter belongs to the search
        grid = QGridLayout(self)
        grid.addWidget(self.back_button, 0, 0)
        grid.addWidget(self.query, 0, 1)
        grid.addWidget(self.entries, 1, 0, 1, 2)
        grid.addWidget(self.view, 0, 2, 2, 1)
        grid.setColumnStretch(2, 1)
        room = screen.availableSize() if (screen := self.screen()) else self.size()
        self.resize(min(1200, round(0.92 * room.width())), min(900, round(0.88 * room.height())))

    def _connect(self) -> None:
        self.view.anchorClicked.connect(self.follow)
        self.back_button.clicked.connect(self.go_back)
        self.query.textChanged.connect(self._fill_list)
        self.query.returnPressed.connect(self._next_entry)
        self.entries.currentItemChanged.connect(self._open_entry)
        QShortcut(QKeySequence.StandardKey.Back, self).activated.connect(self.go_back)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.query.setFocus)

    def _present(self, name: str, anchor: str = "") -> None:
        self.name = name
        self.view.present(self.pages[name], anchor)
        self.view.mark(self.query.text())
        self.back_button.setEnabled(bool(self._trail))
        self._point_at_page()

    def _fill_list(self) -> None:
        self.entries.blockSignals(True)
        self.entries.clear()
        for text, link in self._listed() or [("Nothing was found", "")]:
            entry = QListWidgetItem(text, self.entries)
            entry.setData(LINK, link)
        self.entries.blockSignals(False)
        self.view.setExtraSelections([])
        self._point_at_page()

    def _listed(self) -> list[tuple[str, str]]:
        """Each entry's text and link."""
        if not self.query.text().strip():
            return [(page.title, name) for name, page in self.pages.items()]
        found = search(list(self.pages.values()), self.query.text())
        return [(": ".join(dict.fromkeys((one.page.title, one.heading))), one.link) for one in found]

    def _point_at_page(self) -> None:
        if not self.query.text().strip():
            self.entries.blockSignals(True)
            self.entries.setCurrentRow(list(self.pages).index(self.name))
            self.entries.blockSignals(False)

    def _next_entry(self) -> None:
        self.entries.setCurrentRow((self.entries.currentRow() + 1) % self.entries.count())

    def _open_entry(self, entry: QListWidgetItem | None) -> None:
        if entry and (link := entry.data(LINK)):
            self.follow(QUrl(link))


def show_manual(parent: QWidget) -> None:
    """Opens the manual. If it is open already, it comes to the front as it was left."""
    manual = parent.findChild(ManualWindow) or ManualWindow(parent)
    manual.show()
    manual.raise_()
    manual.activateWindow()
    manual.view.setFocus()
