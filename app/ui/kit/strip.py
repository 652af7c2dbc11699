"""The rhythm over time: a band of labelled colours, over a line that marks compressions."""

from itertools import groupby

from PyQt6.QtCore import QRectF, pyqtSignal
from PyQt6.QtGui import QColor, QMouseEvent

from app.monitor.headline import Sign
from app.resuscitation.guidelines import Grade
from app.review.overview import Overview
from app.ui.kit import theme
from app.ui.kit.icons import draw_icon
from app.ui.kit.lane import GUTTER
from app.ui.kit.panel import CENTRE, RIGHT, Brush, Panel
from app.wording.figures import clock_text
from devices.events import EventKind
from dsp.rhythm.terms import Advice, Rhythm

NAMES = {
    Rhythm.VF: "VF",
    Rhythm.VT: "VT",
    Rhythm.ASYSTOLE: "Asystole",
    Rhythm.EMD: "PEA?",
    Rhythm.ORGANISED: "Organised",
}
ABBREVIATIONS = {Rhythm.ORGANISED: "Beats", Rhythm.ASYSTOLE: "Asys"}
COLOURS = {Rhythm.ORGANISED: theme.PULSE_GROUND, Rhythm.ASYSTOLE: QColor("#4b3f78"), Rhythm.UNKNOWN: theme.LINE}


def rhythm_colour(rhythm: Rhythm, advice: Advice) -> QColor:
    return theme.SHOCK_GROUND if advice is Advice.SHOCK else COLOURS.get(rhythm, theme.NO_SHOCK_GROUND)


def _fitting_name(rhythm: Rhythm, letters: float) -> str:
    """The rhythm's name, or else the field's own short word for it, or else nothing. It is never cut."""
    return next((one for one in (NAMES.get(rhythm, "?"), ABBREVIATIONS.get(rhythm, "")) if len(one) < letters), "")


class RhythmStrip(Panel[Overview]):
    """The strip that shows the rhythm over time. On a recording's overview, a click emits the time under it."""

    DESIGN = (1010.0, 44.0)
    sought = pyqtSignal(float, arguments=["time_s"])

    def __init__(self) -> None:
        super().__init__(Overview())

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        span = self.content
        if event and span.cursor_s is not None:
            share = (event.position().x() / self.zoom - GUTTER) / (self.width() / self.zoom - GUTTER - 10)
            self.sought.emit(span.start_s + min(max(share, 0.0), 1.0) * (span.stop_s - span.start_s))

    def draw(self, brush: Brush, width: float, height: float) -> None:
        span = self.content
        band = QRectF(GUTTER, 2, width - GUTTER - 10, height - 25)

        def area(start_s: float, stop_s: float, top: float, tall: float) -> QRectF:
            left, right = (
                max(0.0, t - span.start_s) / (span.stop_s - span.start_s) * band.width() for t in (start_s, stop_s)
            )
            return QRectF(band.left() + left, top, right - left, tall)

        brush.box(band, theme.PANEL, 2)
        brush.write("Rhythm", GUTTER - 6, band.center().y() + 4, 12, theme.MUTED, align=RIGHT, room=GUTTER - 7)
        brush.write("CPR", GUTTER - 6, band.bottom() + 9, 10, theme.CYAN, align=RIGHT)
        for (rhythm, advice), group in groupby(span.stretches, lambda stretch: (stretch.rhythm, stretch.advice)):
            run = list(group)
            place = area(run[0].start_s, run[-1].stop_s, band.top(), band.height())
            brush.box(place, rhythm_colour(rhythm, advice), 0)
            if name := _fitting_name(rhythm, place.width() / 8):
                brush.write(name, place.center().x(), place.center().y() + 4, 12, theme.TEXT, bold=True, align=CENTRE)
        for stretch in span.stretches:
            if stretch.compressing:
                brush.box(area(stretch.start_s, stretch.stop_s, band.bottom() + 3, 4), theme.CYAN, 0)
        for event in span.events:
            foot = area(event.time_s, event.time_s, band.bottom() + 6, 0).topLeft()
            icon, colour = (Sign.SHOCK, theme.TEXT) if event.kind is EventKind.SHOCK else (Grade.LOW, theme.AMBER)
            draw_icon(brush.painter, icon, foot, 9 if icon is Sign.SHOCK else 6, colour)
        if span.cursor_s is not None:
            cursor = area(span.cursor_s, span.cursor_s, 0, band.bottom() + 8)
            brush.rule(cursor.topLeft(), cursor.bottomLeft(), theme.TEXT, 2)
        for share in (0.0, 0.5, 1.0):
            time_s = span.start_s + share * (span.stop_s - span.start_s)
            brush.write(
                clock_text(time_s), band.left() + share * band.width(), height - 2, 11, theme.MUTED, align=share
            )
