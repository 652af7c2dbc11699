"""The blocks of a debrief that are pictures."""

from collections.abc import Callable, Sequence

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor

from app.resuscitation.guidelines import Grade, Target
from app.ui.debrief.axis import TimeAxis
from app.ui.debrief.blocks import WIDTH, ReportBlock
from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import Inks
from app.wording.units import Unit
from dsp.signals import Samples

LEFT_EDGE = 40.0
TIME_WIDTH = 700.0
BINS = 28
MOST_DOTS = 3000
AS_STORED = Unit("")

Labelled = tuple[float, float, str, QColor]
"""A stretch's start and stop in seconds, its name and its colour."""


class Series(ReportBlock):
    """One dot for each value from `start_s` to `duration_s`, and their distribution beside it on the same scale.

    `unjudged` are further times and values, such as a machine's. They are grey, and no part of the distribution.
    """

    height = 150.0

    def __init__(
        self,
        title: str,
        times_s: Samples,
        values: Samples,
        duration_s: float,
        target: Target | None,
        scale: Target,
        start_s: float = 0.0,
        unjudged: tuple[Samples, Samples] | None = None,
        unit: Unit = AS_STORED,
    ) -> None:
        self._title = title
        self._unit = unit
        self._axis = TimeAxis(start_s, duration_s, LEFT_EDGE, TIME_WIDTH)
        self._target = target
        self._scale = scale
        self._times_s, self._values = self._shown(times_s, values)
        self._unjudged = self._shown(*unjudged or (np.empty(0), np.empty(0)))
        self._plot = QRectF(LEFT_EDGE, 30, TIME_WIDTH, 100)

    def draw(self, brush: Brush, inks: Inks) -> None:
        plot = self._plot
        brush.write(self._title, 0, 18, 13, inks.text, bold=True)
        brush.box(plot, inks.tint, 0)
        if self._target and len(self._values):
            low_y, high_y = (float(self._y(value)) for value in self._target)
            brush.box(QRectF(plot.left(), high_y, WIDTH - plot.left(), low_y - high_y), theme.faded(inks.good, 0.16), 0)
        for value in {*self._scale, *(self._target or (self._scale.middle,))}:
            brush.write(
                self._unit.limit(value), plot.left() - 5, float(self._y(value)) + 4, 10, inks.muted, align=RIGHT
            )
        self._axis.draw_labels(brush, inks, plot.bottom() + 14)
        self._draw_dots(brush, *self._unjudged, lambda _: inks.muted)
        self._draw_dots(brush, self._times_s, self._values, lambda value: self._ink(value, inks))
        counts, edges = np.histogram(self._values, BINS, self._scale)
        for count, low, high in zip(counts.tolist(), edges[:-1].tolist(), edges[1:].tolist(), strict=True):
            if count:
                length = (WIDTH - plot.right() - 14) * count / counts.max()
                bar = QRectF(plot.right() + 14, float(self._y(high)), length, plot.height() / BINS - 0.5)
                brush.box(bar, self._ink((low + high) / 2, inks), 0)

    def moment_at(self, x: float, y: float) -> float | None:
        """The time under a click, or in the distribution that of the first compression with that value."""
        if x <= self._plot.right() or not len(self._values):
            return self._axis.time_s(x)
        return float(self._times_s[np.abs(self._y(self._values) - y).round().argmin()])

    def _shown(self, times_s: Samples, values: Samples) -> tuple[Samples, Samples]:
        shown = np.isfinite(values) & (times_s >= self._axis.start_s) & (times_s <= self._axis.stop_s)
        return times_s[shown], values[shown].clip(*self._scale)

    def _y(self, value: Samples | float) -> Samples:
        share = (np.asarray(value) - self._scale.low) / (self._scale.high - self._scale.low)
        return np.asarray(self._plot.bottom() - self._plot.height() * share)

    def _ink(self, value: float, inks: Inks) -> QColor:
        if self._target is None:
            return inks.text
        return inks.good if self._target.grade(value) is Grade.GOOD else inks.caution

    def _draw_dots(self, brush: Brush, times_s: Samples, values: Samples, ink_of: Callable[[float], QColor]) -> None:
        every = max(1, len(values) // MOST_DOTS)
        radius = 1.9 if len(values) < 500 else 1.1
        for x, y, value in zip(self._axis.xs(times_s[::every]), self._y(values[::every]), values[::every], strict=True):
            brush.box(QRectF(x - radius, y - radius, 2 * radius, 2 * radius), ink_of(value), radius)


def draw_band(brush: Brush, axis: TimeAxis, top: float, stretches: Sequence[Labelled]) -> None:
    """Draws a row of coloured stretches, 20 high. Each has its name if that fits."""
    for start_s, stop_s, name, colour in stretches:
        left = axis.x(start_s)
        width = axis.x(stop_s) - left
        if width > 0:
            brush.box(QRectF(left, top, max(0.6, width), 20), colour, 0)
        if width > 7 * len(name) + 4:
            brush.write(name, left + width / 2, top + 14, 11, theme.TEXT, bold=True, align=CENTRE)


class Band(ReportBlock):
    """Labelled stretches on the same time axis as a series."""

    height = 44.0

    def __init__(self, title: str, stretches: Sequence[Labelled], duration_s: float) -> None:
        self._title = title
        self._stretches = stretches
        self._axis = TimeAxis(0.0, duration_s, LEFT_EDGE, TIME_WIDTH)

    def draw(self, brush: Brush, inks: Inks) -> None:
        brush.write(self._title, 0, 15, 13, inks.text, bold=True)
        draw_band(brush, self._axis, 21, self._stretches)

    def moment_at(self, x: float, y: float) -> float | None:
        return self._axis.time_s(x)
