"""A drill's true vital signs as curves, each on a scale of its own."""

import math
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF, QRectF

from app.review.care_history import cuff_results
from app.review.care_record import NEED_A_PULSE, own_numbers
from app.review.drill_log import DrillLog
from app.ui.debrief.axis import TimeAxis
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import Inks
from app.wording.units import Unit, co2_unit
from dsp.signals import Samples

PLOT = 50.0
BETWEEN = 9.0
ROOM_FOR_WORDS = 60.0
ROOM_FOR_A_READING = 44.0


class VitalPlot(NamedTuple):
    """Its scale runs between multiples of `step`, and takes in at least the values `spans`."""

    title: str
    unit: Unit
    keys: tuple[str, ...]
    step: float
    spans: tuple[float, float]


class VitalPlots:
    """The plots, one under another."""

    def __init__(self, log: DrillLog, axis: TimeAxis) -> None:
        self._axis = axis
        self._plots = (
            VitalPlot("Heart rate", Unit("a minute"), ("heart_per_min",), 50, (0, 100)),
            VitalPlot("Pressure", Unit("mmHg"), ("systolic_mmhg", "diastolic_mmhg"), 50, (0, 150)),
            VitalPlot("SpO₂", Unit("%"), ("spo2_percent",), 10, (80, 100)),
            VitalPlot(
                "EtCO₂", co2_unit(), ("etco2_mmhg",), 3 * co2_unit().size if co2_unit().decimals else 20, (0, 40)
            ),
        )
        self.times_s, self.values = _curves(log)
        self.cuffs = [one for one in cuff_results(log) if math.isfinite(one.systolic_mmhg + one.diastolic_mmhg)]
        self._pulseless = list(log.pulseless.inside(log.whole))
        self.height = len(self._plots) * (PLOT + BETWEEN)

    def draw(self, brush: Brush, inks: Inks, top: float) -> None:
        for number, plot in enumerate(self._plots):
            area = QRectF(self._axis.left, top + BETWEEN / 2 + number * (PLOT + BETWEEN), self._axis.width, PLOT)
            brush.write(plot.title, 1, area.center().y() - 1, 12, inks.text, bold=True)
            brush.write(plot.unit.symbol, 1, area.center().y() + 12, 10, inks.muted)
            brush.box(area, inks.tint, 0)
            self._draw_plot(brush, inks, plot, area)

    def _draw_plot(self, brush: Brush, inks: Inks, plot: VitalPlot, area: QRectF) -> None:
        cuffs = self.cuffs if "systolic_mmhg" in plot.keys else []
        every = np.concatenate([plot.spans, *(self.values[key] for key in plot.keys), *(one[1:] for one in cuffs)])
        every = every[np.isfinite(every)]
        low = plot.step * math.floor(every.min() / plot.step)
        high = plot.step * math.ceil(every.max() / plot.step)

        def y(value: Samples | float) -> Samples:
            return np.asarray(area.bottom() - area.height() * (np.asarray(value) - low) / (high - low))

        for mark, baseline in ((low, 0), ((low + high) / 2, 3.5), (high, 7)):
            level = float(y(mark))
            brush.rule(QPointF(area.left(), level), QPointF(area.right(), level), inks.line, 0.5)
            brush.write(f"{mark / plot.unit.size:g}", area.left() - 4, level + baseline, 10, inks.muted, align=RIGHT)
        for start_s, stop_s in self._pulseless if plot.keys[0] in NEED_A_PULSE else ():
            left, right = self._axis.x(start_s), self._axis.x(stop_s)
            if right - left > ROOM_FOR_WORDS:
                brush.write("no pulse", (left + right) / 2, area.center().y() - 4, 11, inks.muted, align=CENTRE)
        for key in plot.keys:
            brush.curve(self._axis.xs(self.times_s), y(self.values[key]), inks.text, 1.4)
        written_x = -math.inf
        for time_s, systolic_mmhg, diastolic_mmhg in cuffs:
            x = self._axis.x(time_s)
            draw_cuff(brush, inks, x, float(y(systolic_mmhg)), float(y(diastolic_mmhg)))
            if x - written_x > ROOM_FOR_A_READING:
                written_x = min(x, area.right() - ROOM_FOR_A_READING / 2)
                baseline = min(float(y(diastolic_mmhg)) + 11, area.bottom() + 4)
                brush.write(
                    f"{systolic_mmhg:.0f}/{diastolic_mmhg:.0f}", written_x, baseline, 10, inks.text, align=CENTRE
                )


def draw_cuff(brush: Brush, inks: Inks, x: float, top: float, bottom: float) -> None:
    brush.rule(QPointF(x, top), QPointF(x, bottom), inks.good, 1.6)
    for y in (top, bottom):
        brush.rule(QPointF(x - 3, y), QPointF(x + 3, y), inks.good, 1.6)


def _curves(log: DrillLog) -> tuple[Samples, dict[str, Samples]]:
    """The times, and each vital sign at them. A picture holds until the next, where the rhythm or the pulse changes."""
    points: list[tuple[float, dict[str, float]]] = []
    for picture, following in zip(log.pictures, [*log.pictures[1:], None], strict=True):
        points.append((picture.time_s, own_numbers(picture)))
        if not following or (following.rhythm, following.has_pulse) != (picture.rhythm, picture.has_pulse):
            points.append((following.time_s if following else log.whole.stop_s, points[-1][1]))
    values = {key: np.array([numbers[key] for _, numbers in points]) for key in points[0][1]}
    values["heart_per_min"][values["heart_per_min"] < 1] = math.nan  # VF has no rate, and is no flat line
    return np.array([time_s for time_s, _ in points]), values
