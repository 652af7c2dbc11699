"""The pictures of the majority beat and the atrial spectrum, on screen and on paper."""

import math

import numpy as np
from PyQt6.QtCore import QPointF, QRectF

from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import Inks
from dsp.beats.terms import Majority, Spectrum
from dsp.signals import Samples

LARGE_BOX_MS = 200
LARGE_BOX_MV = 0.5


def draw_beat(brush: Brush, area: QRectF, majority: Majority, inks: Inks) -> None:
    """Draws the majority beat on ECG paper's large boxes.

    Each wave has its letter, and ticks mark where P and QRS begin and end, and where T ends.
    """
    beat = majority.measurements
    first_ms = np.fmin(-0.3 * min(beat.interval_ms, 1000), beat.p.start_ms - 40)
    last_ms = np.fmax(0.62 * min(beat.interval_ms, 1000), beat.t.end_ms + 40)
    shown = (majority.time_ms >= first_ms) & (majority.time_ms <= last_ms)
    time_ms = majority.time_ms[shown]
    shape_mv = majority.shape_mv[shown]
    low_mv = min(-0.15, shape_mv.min())
    high_mv = max(0.35, shape_mv.max())
    plot = area.adjusted(0, 16, 0, -30)

    def x(at_ms: Samples | float) -> Samples:
        return np.asarray(plot.left() + plot.width() * (at_ms - time_ms[0]) / (time_ms[-1] - time_ms[0]))

    def y(at_mv: Samples | float) -> Samples:
        return np.asarray(plot.bottom() - plot.height() * (at_mv - low_mv) / (high_mv - low_mv))

    def point(at_ms: float, down: float = 0.0) -> QPointF:
        return QPointF(float(x(at_ms)), float(y(float(np.interp(at_ms, time_ms, shape_mv)))) + down)

    for line in x(LARGE_BOX_MS * np.arange(math.ceil(time_ms[0] / LARGE_BOX_MS), time_ms[-1] / LARGE_BOX_MS)):
        brush.rule(QPointF(line, plot.top()), QPointF(line, plot.bottom()), inks.line, 0.6)
    for line in y(LARGE_BOX_MV * np.arange(math.ceil(low_mv / LARGE_BOX_MV), high_mv / LARGE_BOX_MV)):
        brush.rule(QPointF(plot.left(), line), QPointF(plot.right(), line), inks.line, 0.6)
    brush.curve(x(time_ms[::2]), y(shape_mv[::2]), inks.good, 1.8)
    for edge_ms in (beat.p.start_ms, beat.p.end_ms, beat.qrs.start_ms, beat.qrs.end_ms, beat.t.end_ms):
        if math.isfinite(edge_ms):
            brush.rule(point(edge_ms, -6), point(edge_ms, 6), inks.text, 1.2)
    for letter, wave in zip("PQRST", (beat.p, beat.q, beat.r, beat.s, beat.t), strict=True):
        if wave.found:
            place = point(wave.peak_ms, -6 if wave.amplitude_mv > 0 else 17)
            brush.write(letter, place.x(), place.y(), 12, inks.text, bold=True, align=CENTRE)
    brush.write("boxes: 0.2 s, 0.5 mV", area.right(), area.bottom() - 1, 10, inks.muted, align=RIGHT)


def draw_spectrum(brush: Brush, area: QRectF, spectrum: Spectrum, rate_hz: float, inks: Inks) -> None:
    """Draws the atrial spectrum, with a line at the atrial rate if there is one."""
    plot = area.adjusted(0, 0, 0, -14)
    low_hz, high_hz = spectrum.hertz[[0, -1]]
    xs = plot.left() + plot.width() * (spectrum.hertz - low_hz) / (high_hz - low_hz)
    for mark_hz in range(4, int(high_hz), 2):
        line = float(np.interp(mark_hz, spectrum.hertz, xs))
        brush.rule(QPointF(line, plot.top()), QPointF(line, plot.bottom()), inks.line, 0.6)
        brush.write(f"{mark_hz}", line, area.bottom(), 11, inks.muted, align=CENTRE)
    brush.write("Hz", area.right(), area.bottom(), 11, inks.muted, align=RIGHT)
    if math.isfinite(rate_hz):
        peak = float(np.interp(rate_hz, spectrum.hertz, xs))
        brush.box(QRectF(peak - 3, plot.top(), 6, plot.height()), theme.faded(inks.caution, 0.3), 0)
    brush.curve(xs, plot.bottom() - plot.height() * spectrum.power, inks.caution, 1.5)
