"""One picture of a whole case: its episodes, rhythm, CPR, EtCO₂ and shocks, on one time axis."""

import math
from itertools import groupby

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor

from app.monitor.headline import Sign
from app.resuscitation.episodes import Stage
from app.resuscitation.spans import Span
from app.resuscitation.ventilation import over_ventilation, rises
from app.review.debrief import Debrief
from app.review.drill_log import DrillLog
from app.ui.debrief.axis import TimeAxis
from app.ui.debrief.blocks import WIDTH, ReportBlock
from app.ui.debrief.charts import Labelled, draw_band
from app.ui.debrief.interruptions import Interruptions
from app.ui.kit import theme
from app.ui.kit.icons import draw_icon
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.strip import rhythm_colour
from app.ui.kit.theme import Inks
from app.wording.episodes import STAGES, reading_of
from app.wording.units import co2_unit
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import PAUSE_S
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import Channel

GUTTER = 66.0
ROW = 26.0
CO2_HEIGHT = 90.0
MARGIN = 0.15  # of the arrests' span, shown before and after them
LEAST_MARGIN_S = 60.0
STAGE_COLOURS = {
    Stage.BEFORE: QColor("#6b7887"),
    Stage.ARREST: QColor("#8f1d27"),
    Stage.ROSC: theme.PULSE_GROUND,
    Stage.END: QColor("#6b7887"),
}
BY_HAND = QColor("#1178a8")
BY_MACHINE = QColor("#7a5a1e")


def shown_span(debrief: Debrief) -> Span:
    """The time that the charts show. A real case is cut down to its arrests, with some time either side."""
    arrests = debrief.course.arrests
    duration_s = debrief.case.duration_s
    if not arrests or debrief.is_drill:
        return Span(0.0, duration_s)
    margin_s = max(LEAST_MARGIN_S, MARGIN * (arrests[-1].stop_s - arrests[0].start_s))
    return Span(max(0.0, arrests[0].start_s - margin_s), min(duration_s, arrests[-1].stop_s + margin_s))


class CaseTimeline(ReportBlock):
    """The timeline of a case, with a row for each thing that was measured."""

    def __init__(self, debrief: Debrief, span: Span | None = None) -> None:
        self.axis = TimeAxis(*(span or shown_span(debrief)), GUTTER, WIDTH - GUTTER - 12)
        self._course = debrief.course
        has_ecg = Channel.ECG in debrief.case.recording.rates_hz
        self._rhythms = _rhythms(debrief) if has_ecg else []
        self._cpr = cpr_stretches(debrief) if debrief.knows_cpr else []
        self._bands = {"Episode": _episodes(debrief)}
        if has_ecg:
            self._bands["Rhythm"] = self._rhythms
        if debrief.knows_cpr:
            self._bands["CPR"] = self._cpr
        self._co2_top = 24 + ROW * len(self._bands)
        self._foot = self._co2_top + (CO2_HEIGHT + 6 if self._course.seen.etco2 else 0)
        self._interruptions = Interruptions(debrief.log, self.axis)
        self.height = self._interruptions.height + self._foot + 54

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.painter.save()
        brush.painter.translate(0, self._interruptions.height)
        self._draw_rows(brush, inks)
        brush.painter.restore()
        self._interruptions.draw_through(brush, inks, self._interruptions.height + self._foot - 6)

    def _draw_rows(self, brush: Brush, inks: Inks) -> None:
        for number, (title, stretches) in enumerate(self._bands.items()):
            top = 24 + ROW * number
            brush.write(title, 1, top + 14, 12, inks.text, bold=True)
            brush.box(QRectF(GUTTER, top, self.axis.width, 20), inks.tint, 0)
            draw_band(brush, self.axis, top, stretches)
        if self._course.seen.etco2:
            self._draw_etco2(brush, inks, QRectF(GUTTER, self._co2_top, self.axis.width, CO2_HEIGHT))
        self._draw_shocks(brush, inks)
        self.axis.draw_labels(brush, inks, self._foot + 8)
        self._draw_rhythm_key(brush, inks, self._foot + 28)
        self._draw_key(brush, inks, self._foot + 45)

    def moment_at(self, x: float, y: float) -> float | None:
        return self.axis.time_s(x)

    def _is_shown(self, time_s: float) -> bool:
        return self.axis.start_s <= time_s <= self.axis.stop_s

    def _draw_shocks(self, brush: Brush, inks: Inks) -> None:
        for time_s in filter(self._is_shown, self._course.seen.shocks_s):
            x = self.axis.x(time_s)
            draw_icon(brush.painter, Sign.SHOCK, QPointF(x, 12), 9, inks.alarm)
            brush.rule(QPointF(x, 20), QPointF(x, self._foot - 6), theme.faded(inks.text, 0.7), 0.8)

    def _draw_etco2(self, brush: Brush, inks: Inks, plot: QRectF) -> None:
        course = self._course
        shown = [one for one in course.seen.etco2 if self._is_shown(one.time_s)]
        top_mmhg = 20 * math.ceil(max([40.0, *(one.etco2_mmhg for one in shown)]) / 20)
        brush.write("EtCO₂", 1, plot.top() + 36, 12, inks.text, bold=True)
        unit = co2_unit()
        brush.write(unit.symbol, 1, plot.top() + 50, 10, inks.muted)
        brush.box(plot, inks.tint, 0)

        def y(mmhg: float) -> float:
            return plot.bottom() - plot.height() * mmhg / top_mmhg

        for mmhg in unit.marks(20 if top_mmhg <= 100 else 40, top_mmhg):
            brush.rule(QPointF(plot.left(), y(mmhg)), QPointF(plot.right(), y(mmhg)), inks.line, 0.5)
            brush.write(f"{mmhg / unit.size:g}", plot.left() - 4, y(mmhg) + 4, 10, inks.muted, align=RIGHT)
        for start_s, stop_s in over_ventilation(course.breaths, course.arrests, course.guideline.most_breaths_per_min):
            left = self.axis.x(start_s)
            brush.hatch(QRectF(left, plot.top(), self.axis.x(stop_s) - left, plot.height()), inks.caution, 6)
        for x, breath in zip(self.axis.xs(np.array([one.time_s for one in shown])), shown, strict=True):
            brush.box(QRectF(x - 1, y(breath.etco2_mmhg) - 1, 2, 2), inks.text, 1)
        for rise in rises(course.seen.etco2, course.arrests):
            brush.write(
                "↑ rise", self.axis.x(rise.time_s) + 14, plot.bottom() - 5, 11, inks.good, bold=True, align=CENTRE
            )

    def _draw_rhythm_key(self, brush: Brush, inks: Inks, baseline: float) -> None:
        """Draws the key to the rhythms' colours, for the stretches that are too short to hold their names."""
        names: dict[str, list[str]] = {}  # by colour
        for start_s, stop_s, name, colour in self._rhythms:
            if self.axis.x(stop_s) > self.axis.x(start_s) and name not in names.setdefault(colour.name(), []):
                names[colour.name()].append(name)
        x = GUTTER
        for colour_name, own in names.items():
            brush.box(QRectF(x, baseline - 9, 10, 10), QColor(colour_name), 0)
            x += 34 + brush.write(" or ".join(own), x + 15, baseline, 11, inks.muted)

    def _draw_key(self, brush: Brush, inks: Inks, baseline: float) -> None:
        colours = {"by hand": BY_HAND, "by machine": BY_MACHINE}
        shown = [colour for _, _, _, colour in self._cpr]
        x = GUTTER
        for words, colour in colours.items():
            if colour in shown:
                brush.box(QRectF(x, baseline - 9, 10, 10), colour, 0)
                x += 34 + brush.write(f"CPR {words}", x + 15, baseline, 11, inks.muted)
        course = self._course
        if theme.RAW in shown:
            brush.box(QRectF(x, baseline - 9, 10, 10), theme.RAW, 0)
            x += 34 + brush.write(
                "not measured" if course.unmeasured else "sensor lost", x + 15, baseline, 11, inks.muted
            )
        if over_ventilation(course.breaths, course.arrests, course.guideline.most_breaths_per_min):
            brush.hatch(QRectF(x, baseline - 9, 10, 10), inks.caution, 3)
            x += 34 + brush.write("over-ventilation", x + 15, baseline, 11, inks.muted)
        if course.shocks:
            draw_icon(brush.painter, Sign.SHOCK, QPointF(x + 5, baseline - 4), 6, inks.alarm)
            brush.write("shock", x + 15, baseline, 11, inks.muted)


def _episodes(debrief: Debrief) -> list[Labelled]:
    return [(*span, STAGES[stage], STAGE_COLOURS[stage]) for span, stage, _ in debrief.course.episodes]


def _rhythms(debrief: Debrief) -> list[Labelled]:
    """The stretches of the rhythm's row. Where the monitor named none, the row is empty."""
    runs = [list(run) for _, run in groupby(debrief.stretches, lambda stretch: (stretch.rhythm, stretch.advice))]
    return [
        (run[0].start_s, run[-1].stop_s, reading_of(run[0]), rhythm_colour(run[0].rhythm, run[0].advice))
        for run in runs
        if run[0].rhythm is not Rhythm.UNKNOWN
    ]


def true_rhythms(log: DrillLog) -> list[Labelled]:
    grounds = {name: theme.SHOCK_GROUND if one.shockable else theme.PULSE_GROUND for name, one in RHYTHMS.items()}
    grounds |= {"pea": theme.NO_SHOCK_GROUND, "asystole": rhythm_colour(Rhythm.ASYSTOLE, Advice.NO_SHOCK)}
    return [(*span, RHYTHMS[truth].title, grounds[truth]) for span, truth in log.rhythms]


def cpr_stretches(debrief: Debrief) -> list[Labelled]:
    lost = [(*span, "", theme.RAW) for span in debrief.course.without_sensor if span.length_s > PAUSE_S]
    sets = [
        (*one.span, "Machine" if one.by_machine else "", BY_MACHINE if one.by_machine else BY_HAND)
        for one in debrief.course.sets
    ]
    return [*lost, *sets]
