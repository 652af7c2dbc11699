"""The debrief on A4 pages."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from PyQt6.QtCore import QBuffer, QMarginsF
from PyQt6.QtGui import QPageSize, QPainter, QPdfWriter

from app.ui.debrief.blocks import WIDTH, PageBreak, ReportBlock, Row
from app.ui.kit.panel import RIGHT, Brush
from app.ui.kit.theme import PRINT
from app.wording.disclaimer import WARNING
from devices.drafts import write_whole

MARGIN = 60.0
PAGE_WIDTH = WIDTH + 2 * MARGIN
PAGE_HEIGHT = PAGE_WIDTH * 297 / 210
ROOM = PAGE_HEIGHT - 2 * MARGIN - 10


def paginate(blocks: Sequence[ReportBlock]) -> Iterator[list[ReportBlock]]:
    """Divides the blocks into pages. A heading never ends a page, and a table that goes on repeats its own."""
    page: list[ReportBlock] = []
    for block in blocks:
        if isinstance(block, PageBreak) and page:
            yield page
            page = []
        if sum(one.height for one in page) + block.height > ROOM and page:
            cut = max((number for number, one in enumerate(page, 1) if not one.keeps_with_next), default=len(page))
            yield page[:cut]
            page = page[cut:] or _heading_above(block, page)
        page.append(block)
    if any(block.height for block in page):
        yield page


def _heading_above(block: ReportBlock, page: Sequence[ReportBlock]) -> list[ReportBlock]:
    """The heading of the table on this page that the block goes on with, if it does."""
    if not isinstance(block, Row) or block.is_heading:
        return []
    table = takewhile(lambda one: isinstance(one, Row), reversed(page))
    return next(([row] for row in table if isinstance(row, Row) and row.is_heading), [])


def write_pdf(
    blocks: Sequence[ReportBlock], path: Path, title: str = "cprscope debrief", numbered: bool = True
) -> None:
    """Writes the blocks on A4. Pages that each go to another person are not `numbered`."""
    write_whole(path, pdf_bytes(blocks, title, numbered))


def pdf_bytes(blocks: Sequence[ReportBlock], title: str = "cprscope debrief", numbered: bool = True) -> bytes:
    buffer = QBuffer()
    pages = list(paginate(blocks))
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("cprscope")
    with QPainter(writer) as painter:
        brush = Brush(painter)
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            painter.resetTransform()
            painter.scale(writer.width() / PAGE_WIDTH, writer.width() / PAGE_WIDTH)
            painter.translate(MARGIN, MARGIN)
            brush.write(f"cprscope. {WARNING}", 0, ROOM + 36, 11, PRINT.muted)
            brush.write(
                f"Page {number} of {len(pages)}" if numbered else "", WIDTH, ROOM + 36, 11, PRINT.muted, align=RIGHT
            )
            for block in page:
                block.draw(brush, PRINT)
                painter.translate(0, block.height)
    return buffer.data().data()
