"""Shows one page of the manual, at a heading, with its pictures fitted and the words searched for marked."""

from collections.abc import Collection, Iterator

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QImage, QPalette, QResizeEvent, QTextCursor, QTextDocument
from PyQt6.QtWidgets import QScrollBar, QTextBrowser, QTextEdit

from app.ui.help.pages import ManualPage, manual_folder
from app.ui.help.typesetting import MARGIN_PX, heading_at, runs_in, typeset
from app.ui.kit import theme

ABOVE_HEADING_PX = 12


class PageView(QTextBrowser):
    """A view of one page of the manual. It follows no link by itself: it only says which was clicked."""

    def __init__(self, names: Collection[str]) -> None:
        super().__init__()
        self._names = names
        self.page = QTextDocument(self)
        self.bar = QScrollBar()
        self.setDocument(self.page)
        self.setVerticalScrollBar(self.bar)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setOpenLinks(False)
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Base, theme.PANEL)
        self.setPalette(palette)

    def present(self, page: ManualPage, anchor: str = "") -> None:
        typeset(self.page, page.text, self._names)
        self._fit_pictures()
        self.setTextCursor(QTextCursor(self.page))
        self.page.size()  # lays all of it out, so that the bar has its range
        self.bar.setValue(0)
        if heading := heading_at(self.page, anchor):
            self.setTextCursor(QTextCursor(heading))
            self.bar.setValue(self.bar.value() + self.cursorRect().top() - ABOVE_HEADING_PX)

    def mark(self, query: str) -> None:
        """Highlights the words searched for, and scrolls on to the first of them if that is out of sight."""
        found = [cursor for word in query.split() for cursor in self._places_of(word)]
        self.setExtraSelections([_marked(cursor) for cursor in found])
        start = self.textCursor().position()
        if ahead := [cursor.position() for cursor in found if cursor.position() >= start]:
            first = self.textCursor()
            first.setPosition(min(ahead))
            if (below_px := self.cursorRect(first).bottom()) > self.height() - MARGIN_PX:
                self.bar.setValue(self.bar.value() + below_px - self.height() // 2)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _places_of(self, word: str) -> Iterator[QTextCursor]:
        cursor = self.page.find(word)
        while not cursor.isNull():
            yield cursor
            cursor = self.page.find(word, cursor)

    def _fit_pictures(self) -> None:
        """Shrinks the pictures to the view's width, since the document would do it coarsely."""
        room_px = max(1, self.maximumViewportSize().width() - 2 * MARGIN_PX - 2)
        for cursor, style in [run for run in runs_in(self.page) if run[1].isImageFormat()]:
            shape = style.toImageFormat()
            picture = QImage(str(manual_folder() / shape.name()))
            if picture.isNull():
                continue
            width_px = min(room_px, picture.width())
            dots = round(width_px * self.devicePixelRatioF())
            fitted = picture.scaledToWidth(dots, Qt.TransformationMode.SmoothTransformation)
            self.page.addResource(QTextDocument.ResourceType.ImageResource.value, QUrl(shape.name()), fitted)
            shape.setWidth(width_px)
            shape.setHeight(round(width_px * picture.height() / picture.width()))
            cursor.setCharFormat(shape)


def _marked(cursor: QTextCursor) -> QTextEdit.ExtraSelection:
    selection = QTextEdit.ExtraSelection()
    selection.cursor = cursor
    selection.format.setBackground(theme.AMBER)
    selection.format.setForeground(theme.BACKGROUND)
    return selection
