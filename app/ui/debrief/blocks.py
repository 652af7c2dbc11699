"""The plain blocks of a debrief: headings, text, figures and rows of tables."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor

from app.monitor.headline import Sign
from app.resuscitation.guidelines import Grade
from app.ui.kit.icons import draw_icon
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import Inks
from app.wording.figures import NOT_MEASURED, clock_text

WIDTH = 900.0


def show(value: float, layout: str, otherwise: str = NOT_MEASURED) -> str:
    """The value in this format, or other words if it is NaN."""
    return layout.format(value) if math.isfinite(value) else otherwise


class ReportBlock:
    """A part of a debrief that is `WIDTH` wide and draws itself from its own top left corner."""

    height = 0.0
    keeps_with_next = False

    def draw(self, brush: Brush, inks: Inks) -> None:
        raise NotImplementedError

    def moment_at(self, x: float, y: float) -> float | None:
        """The time that a click here should replay."""
        return None


class Text(ReportBlock):
    """One line of text. It stays on the same page as what follows it."""

    def __init__(self, text: str, size: int = 13, bold: bool = False, above: float = 0.0) -> None:
        self._text = text
        self._size = size
        self._bold = bold
        self._above = above
        self.height = above + 1.55 * size
        self.keeps_with_next = True

    def draw(self, brush: Brush, inks: Inks) -> None:
        ink = inks.text if self._bold else inks.muted
        brush.write(self._text, 0, self._above + 1.1 * self._size, self._size, ink, bold=self._bold, room=WIDTH)


def heading(text: str) -> Text:
    return Text(text, 18, bold=True, above=20)


class Paragraph(ReportBlock):
    """A remark of a line or two, in small type."""

    LETTERS_A_LINE = 140  # fewer than fit, whatever the font

    def __init__(self, text: str, urgent: bool = False) -> None:
        self._text = text
        self._urgent = urgent
        self.height = 6 + 16.0 * math.ceil(len(text) / self.LETTERS_A_LINE)

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.paragraph(self._text, QRectF(0, 5, WIDTH, self.height), 12, inks.caution if self._urgent else inks.muted)


class PageBreak(ReportBlock):
    """A block after which a new page begins, on paper."""

    def draw(self, brush: Brush, inks: Inks) -> None:
        """Draws nothing."""


class ScoreBox(ReportBlock):
    """What to improve, each line with its moment; and beside it the score, unless that is empty."""

    LINE = 42.0
    LETTERS_A_LINE = 72  # beside a score; fewer than fit
    ALARM_BELOW = 0.5  # the marks at which the score changes colour
    CAUTION_BELOW = 0.8

    def __init__(
        self, score: str, mark: float, lines: Sequence[str], title: str, moments_s: Sequence[float] = ()
    ) -> None:
        self._score = score
        self._mark = mark
        self._lines = lines
        self._title = title
        self._moments_s = moments_s
        letters = self.LETTERS_A_LINE if score else 1.3 * self.LETTERS_A_LINE
        heights = (max(self.LINE, 4 + 18.0 * math.ceil(len(line) / letters)) for line in lines)
        self._tops = list(accumulate(heights, initial=52.0))
        self.height = 2 + max(self._tops[-1], 52 + 3 * self.LINE if score else 0)

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.box(QRectF(0, 12, WIDTH, self.height - 12), inks.tint)
        left = 215 if self._score else 16
        if self._score:
            brush.write(self._score, 105, 116, 80, self._ink(inks), bold=True, align=CENTRE)
            brush.write("out of 100" if self._mark >= 0 else "no score", 105, 144, 15, inks.muted, align=CENTRE)
        brush.write(self._title, left, 40, 16, inks.text, bold=True)
        for number, line in enumerate(self._lines):
            top, bottom = self._tops[number : number + 2]
            brush.paragraph(line, QRectF(left, top, WIDTH - left - 110, bottom - top), 14, inks.text)
            if (moment_s := self.moment_at(0, top + 1)) is not None:
                brush.write(f"at {clock_text(moment_s)}", WIDTH - 16, top + 14, 14, inks.text, bold=True, align=RIGHT)

    def moment_at(self, x: float, y: float) -> float | None:
        number = bisect_right(self._tops, y) - 1
        is_known = 0 <= number < len(self._moments_s) and math.isfinite(self._moments_s[number])
        return self._moments_s[number] if is_known else None

    def _ink(self, inks: Inks) -> QColor:
        if self._mark < 0:  # there is no score
            return inks.muted
        if self._mark < self.ALARM_BELOW:
            return inks.alarm
        return inks.caution if self._mark < self.CAUTION_BELOW else inks.good


class Figure(NamedTuple):
    """One tile. A click on it replays `moment_s`."""

    title: str
    value: str
    note: str = ""
    moment_s: float | None = None
    target: str = ""
    is_met: bool | None = None  # None if it is not judged


class Figures(ReportBlock):
    """A row of up to four tiles."""

    ACROSS = 4

    def __init__(self, figures: Sequence[Figure]) -> None:
        self._figures = figures
        self.height = 104.0 if any(figure.target for figure in figures) else 86.0

    def draw(self, brush: Brush, inks: Inks) -> None:
        pitch = (WIDTH + 8) / self.ACROSS
        for number, figure in enumerate(self._figures):
            x = number * pitch + 12
            room = pitch - 30
            brush.box(QRectF(number * pitch, 8, pitch - 8, self.height - 8), inks.tint)
            brush.write(figure.title, x, 27, 12, inks.muted, bold=True, room=room)
            is_number = any(character.isdigit() for character in figure.value)  # words need smaller type
            brush.write(
                figure.value,
                x,
                57,
                26 if is_number else 16,
                inks.text if is_number else inks.muted,
                bold=is_number,
                room=room,
            )
            brush.write(figure.note, x, 77, 12, inks.muted, room=room)
            target = f"Target: {figure.target}" if figure.target else ""
            if figure.is_met is None:
                brush.write(target, x, 95, 12, inks.muted, room=room)
            else:
                ink = inks.good if figure.is_met else inks.caution
                draw_icon(brush.painter, Grade.GOOD if figure.is_met else Sign.WARNING, QPointF(x + 6, 90), 6, ink)
                brush.write(target, x + 18, 95, 12, ink, bold=True, room=room - 18)

    def moment_at(self, x: float, y: float) -> float | None:
        number = int(x / WIDTH * self.ACROSS)
        return self._figures[number].moment_s if number < len(self._figures) else None


class Row(ReportBlock):
    """One row of a table. A row without a moment is the table's heading; one with NaN leads nowhere."""

    height = 23.0

    def __init__(
        self, cells: Sequence[str], widths: Sequence[float], moment_s: float | None = None, urgent: bool = False
    ) -> None:
        self._cells = cells
        self._widths = widths
        self._moment_s = moment_s
        self._urgent = urgent
        self.is_heading = self.keeps_with_next = moment_s is None

    def draw(self, brush: Brush, inks: Inks) -> None:
        x = 0.0
        if self.is_heading:
            ink = inks.muted
        elif self._urgent:
            ink = inks.caution
        else:
            ink = inks.text
        for cell, share in zip(self._cells, self._widths, strict=True):
            room = WIDTH * share / sum(self._widths)
            brush.write(cell, x, 16, 12 if self.is_heading else 13, ink, bold=self.is_heading, room=room - 8)
            x += room
        brush.box(QRectF(0, self.height - 1, WIDTH, 0.7), inks.line, 0)

    def moment_at(self, x: float, y: float) -> float | None:
        return self._moment_s if self._moment_s is not None and math.isfinite(self._moment_s) else None
