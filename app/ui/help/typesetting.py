"""Turns a page into a document in the program's colours. Qt's own Markdown has no anchors, and little spacing."""

from collections.abc import Collection, Iterator

from PyQt6.QtCore import QUrl
from PyQt6.QtGui import (
    QFont,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)

from app.ui.help.pages import anchor_of
from app.ui.kit import theme

TEXT_PX = 15
CODE_PX = 14
HEADINGS_PX = {1: 28, 2: 21}
LESSER_HEADING_PX = 17
MARGIN_PX = 24
LINE_PERCENT = 125
PROPORTIONAL = 1  # QTextBlockFormat.LineHeightTypes.ProportionalHeight, which is wanted as a number
CODE_FAMILIES = ["Consolas", "Menlo", "DejaVu Sans Mono", "monospace"]


def typeset(document: QTextDocument, markdown: str, pages: Collection[str]) -> None:
    """Fills the document with styled Markdown. `pages` are the names to which a link can lead."""
    document.setUndoRedoEnabled(False)
    document.setDefaultFont(theme.font(TEXT_PX))
    # Qt would put the end of a listing into the first cell of a table that follows it directly.
    document.setMarkdown(markdown.replace("```\n\n|", "```\n\n&nbsp;\n\n|"))
    document.setDocumentMargin(MARGIN_PX)
    edit = QTextCursor(document)
    edit.beginEditBlock()  # or the page is laid out anew after each change
    for cursor, style in list(runs_in(document)):
        cursor.setCharFormat(_styled(style, pages))
    for block in blocks_in(document):
        _style_block(block)
    if root := document.rootFrame():
        for table in root.childFrames():
            if isinstance(table, QTextTable):
                _style_table(table)
    edit.endEditBlock()


def blocks_in(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def runs_in(document: QTextDocument) -> Iterator[tuple[QTextCursor, QTextCharFormat]]:
    """Each stretch of one style, as a selection."""
    for block in blocks_in(document):
        place = block.begin()
        while not place.atEnd():
            run = place.fragment()
            cursor = QTextCursor(document)
            cursor.setPosition(run.position())
            cursor.setPosition(run.position() + run.length(), QTextCursor.MoveMode.KeepAnchor)
            yield cursor, run.charFormat()
            place += 1


def heading_at(document: QTextDocument, anchor: str) -> QTextBlock | None:
    headings = (block for block in blocks_in(document) if block.blockFormat().headingLevel())
    return next((block for block in headings if anchor_of(block.text()) == anchor), None)


def _styled(style: QTextCharFormat, pages: Collection[str]) -> QTextCharFormat:
    if style.fontFixedPitch():
        _set_code_font(style)
        style.setForeground(theme.AMBER.lighter(140))
    if style.isAnchor() and _leads_somewhere(QUrl(style.anchorHref()), pages):
        style.setForeground(theme.CYAN)
        style.setFontUnderline(True)
    elif style.isAnchor():  # to a file of the source tree, which an installed program lacks
        style.setAnchor(False)
        style.clearProperty(QTextFormat.Property.AnchorHref)
        style.clearForeground()
        style.setFontUnderline(False)
    return style


def _leads_somewhere(link: QUrl, pages: Collection[str]) -> bool:
    return link.scheme() == "https" or (link.isRelative() and (not link.path() or link.path() in pages))


def _set_code_font(style: QTextCharFormat) -> None:
    style.setFontFamilies(CODE_FAMILIES)
    _set_size(style, CODE_PX)


def _set_size(style: QTextCharFormat, pixels: int) -> None:
    style.clearProperty(QTextFormat.Property.FontPointSize)
    style.clearProperty(QTextFormat.Property.FontSizeAdjustment)
    style.setProperty(QTextFormat.Property.FontPixelSize, pixels)


def _style_block(block: QTextBlock) -> None:
    cursor = QTextCursor(block)
    shape = block.blockFormat()
    if level := shape.headingLevel():
        _style_heading(block, level)
        _space(shape, 0 if level == 1 else 24, 8)
    elif _is_code(block):
        _style_code(block, shape)
    elif not cursor.currentTable():
        _space(shape, 0, 4 if block.textList() and block.next().textList() else 12)
        if "\ufffc" not in block.text():  # a picture, whose line is high enough
            shape.setLineHeight(LINE_PERCENT, PROPORTIONAL)
    cursor.setBlockFormat(shape)


def _is_code(block: QTextBlock) -> bool:
    return block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeFence)


def _style_heading(block: QTextBlock, level: int) -> None:
    style = QTextCharFormat()
    style.setFontWeight(QFont.Weight.DemiBold)
    _set_size(style, HEADINGS_PX.get(level, LESSER_HEADING_PX))
    _restyle(block, style)


def _style_code(block: QTextBlock, shape: QTextBlockFormat) -> None:
    """Styles one line of a code listing, each of which is a block of its own."""
    style = QTextCharFormat()
    _set_code_font(style)
    _restyle(block, style)
    shape.setBackground(theme.GRID)
    shape.setNonBreakableLines(False)  # or one long line would make the whole page scroll sideways
    _space(shape, 0, 0 if _is_code(block.next()) else 14)


def _restyle(block: QTextBlock, style: QTextCharFormat) -> None:
    cursor = QTextCursor(block)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.setCharFormat(style)


def _space(shape: QTextBlockFormat | QTextFrameFormat, above_px: int, below_px: int) -> None:
    shape.setTopMargin(above_px)
    shape.setBottomMargin(below_px)


def _style_table(table: QTextTable) -> None:
    shape = table.format()
    shape.setBorderCollapse(True)
    shape.setBorder(1)
    shape.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    shape.setBorderBrush(theme.LINE)
    shape.setCellSpacing(0)
    shape.setCellPadding(6)
    _space(shape, 4, 16)
    table.setFormat(shape)
    for column in range(table.columns()):
        heading = table.cellAt(0, column)
        style = heading.format()
        style.setBackground(theme.GRID)
        heading.setFormat(style)
