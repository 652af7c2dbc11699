"""The blocks of a debrief that are pictures."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor

from app.resuscitation.guidelines import Target
from app.ui.debrief.blocks import WIDTH, ReportBlock
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.strip import fitting_name
from app.ui.kit.theme import Inks
from app.wording.doubts import Doubted
from app.wording.figures import clock_text
from dsp.signals import RATE_HZ, Samples

LEFT_EDGE = 40.0
TIME_WIDTH = 700.0
STRIP_S = 8.0
BINS = 28
MOST_DOTS = 3000
TICKS_S = (5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400)


def _time_x(time_s: Samples | float, duration_s: float) -> Samples:
    return np.asarray(LEFT_EDGE + TIME_WIDTH * np.asarray(time_s) / duration_s)


def _moment(x: float, duration_s: float) -> float:
    return min(max((x - LEFT_EDGE) / TIME_WIDTH, 0.0), 1.0) * duration_s


class Series(ReportBlock):
    """One dot for each value over time, and their distribution beside it on the same scale."""

    height = 150.0

    def __init__(
        self, title: str, times_s: Samples, values: Samples, duration_s: float, target: Target | None, scale: Target
    ) -> None:
        known = np.isfinite(values)
        self._title = title
        self._times_s = times_s[known]
        self._values = values[known].clip(*scale)
        self._duration_s = duration_s
        self._target = target or scale
        self._scale = scale
        self._plot = QRectF(LEFT_EDGE, 30, TIME_WIDTH, 100)

    def _y(self, value: Samples | float) -> Samples:
        share = (np.asarray(value) - self._scale.low) / (self._scale.high - self._scale.low)
        return np.asarray(self._plot.bottom() - self._plot.height() * share)

    def _is_good(self, values: Samples) -> Samples:
        return np.asarray((values.round() >= self._target.low) & (values.round() <= self._target.high))

    def draw(self, brush: Brush, inks: Inks) -> None:
        plot = self._plot
        low_y, high_y = (float(self._y(value)) for value in self._target)
        brush.write(self._title, 0, 18, 13, inks.text, bold=True)
        brush.box(plot, inks.tint, 0)
        if self._target != self._scale:
            brush.box(QRectF(plot.left(), high_y, WIDTH - plot.left(), low_y - high_y), theme.faded(inks.good, 0.16), 0)
        inner_marks = (self._scale.middle,) if self._target == self._scale else self._target
        for value in {*self._scale, *inner_marks}:
            brush.write(f"{value:g}", plot.left() - 5, float(self._y(value)) + 4, 10, inks.muted, align=RIGHT)
        tick_s = next((tick for tick in TICKS_S if self._duration_s / tick <= 10), TICKS_S[-1])
        for time_s in range(0, int(self._duration_s) + 1, tick_s):
            brush.write(
                clock_text(time_s),
                float(_time_x(time_s, self._duration_s)),
                plot.bottom() + 14,
                10,
                inks.muted,
                align=CENTRE,
            )
        every = max(1, len(self._values) // MOST_DOTS)
        radius = 1.9 if len(self._values) < 500 else 1.1
        values = self._values[::every]
        for x, y, good in zip(
            _time_x(self._times_s[::every], self._duration_s), self._y(values), self._is_good(values), strict=True
        ):
            brush.box(
                QRectF(x - radius, y - radius, 2 * radius, 2 * radius), inks.good if good else inks.caution, radius
            )
        counts, edges = np.histogram(self._values, BINS, self._scale)
        for count, top, good in zip(
            counts, self._y(edges[1:]), self._is_good((edges[1:] + edges[:-1]) / 2), strict=True
        ):
            bar = QRectF(
                plot.right() + 14, top, (WIDTH - plot.right() - 14) * count / counts.max(), plot.height() / BINS - 0.5
            )
            if count:
                brush.box(bar, inks.good if good else inks.caution, 0)

    def moment_at(self, x: float, y: float) -> float | None:
        """In the distribution, the first compression with that value."""
        if x <= self._plot.right():
            return _moment(x, self._duration_s)
        return float(self._times_s[np.abs(self._y(self._values) - y).round().argmin()])


class Band(ReportBlock):
    """Labelled stretches on the same time axis as a series."""

    height = 44.0

    def __init__(self, title: str, stretches: Sequence[tuple[float, float, str, QColor]], duration_s: float) -> None:
        self._title = title
        self._stretches = stretches
        self._duration_s = duration_s

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.write(self._title, 0, 15, 13, inks.text, bold=True)
        for start_s, stop_s, name, colour in self._stretches:
            left, right = (float(_time_x(time_s, self._duration_s)) for time_s in (start_s, stop_s))
            brush.box(QRectF(left, 21, max(0.5, right - left - 1), 20), colour, 0)
            if label := fitting_name(name, (right - left) / 7):
                brush.write(label, (left + right) / 2, 35, 11, theme.TEXT, bold=True, align=CENTRE)

    def moment_at(self, x: float, y: float) -> float | None:
        return _moment(x, self._duration_s)


class EcgStrip(ReportBlock):
    """Two named traces, on paper with a line every 0.2 s. The second is hatched where it is doubted."""

    def __init__(
        self,
        title: str,
        start_s: float,
        traces_mv: dict[str, Samples],
        least_mv: float = 0.5,
        doubted: Sequence[Doubted] = (),
    ) -> None:
        self._title = title
        self._start_s = start_s
        self._traces_mv = traces_mv
        self._least_mv = least_mv
        self._doubted = doubted
        self.height = 206.0 if doubted else 190.0

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.write(self._title, 0, 20, 13, inks.text, bold=True, room=WIDTH)
        brush.box(QRectF(0, 27, WIDTH, 160), inks.tint, 0)
        for one in self._doubted:
            left, right = (at / RATE_HZ / STRIP_S * WIDTH for at in (one.start, one.stop))
            brush.hatch(QRectF(left, 107, right - left, 80), inks.caution, 9)
        if reasons := dict.fromkeys(one.why for one in self._doubted):
            brush.write(f"Hatched: {'. '.join(reasons)}.", 0, 201, 11, inks.caution, bold=True, room=WIDTH)
        for number, x in enumerate(np.arange(0, STRIP_S, 0.2) / STRIP_S * WIDTH):
            brush.rule(QPointF(x, 27), QPointF(x, 187), inks.line, 0.3 if number % 5 else 0.8)
        for row, (name, trace_mv) in enumerate(self._traces_mv.items()):
            half_mv = float(np.fmax.reduce(np.abs(trace_mv), initial=self._least_mv))
            ink = (inks.muted, inks.good)[row]
            xs = np.arange(len(trace_mv)) / RATE_HZ / STRIP_S * WIDTH
            brush.curve(xs, 67 + 80 * row - 37 * trace_mv / half_mv, ink, 1.2)
            brush.write(f"{name}, ±{half_mv:.1f} mV", WIDTH if row else WIDTH - 130, 20, 11, ink, align=RIGHT)

    def moment_at(self, x: float, y: float) -> float | None:
        return self._start_s + STRIP_S * x / WIDTH
