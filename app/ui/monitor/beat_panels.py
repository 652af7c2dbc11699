"""The panels for an organised rhythm: the majority beat, and the atrial rate."""

import math

import numpy as np
from PyQt6.QtCore import QPointF, QRectF

from app.monitor.state import TREND_POINTS, TREND_S
from app.ui.kit import theme
from app.ui.kit.beat_figures import draw_beat, draw_spectrum
from app.ui.kit.panel import CENTRE, RIGHT, Brush, Panel
from app.wording.beats import atrial_verdict, interval_rows, origin_of, wave_rows, without_codes
from app.wording.figures import NOT_MEASURED, Missing
from dsp.beats.minnesota import CAVEAT, codes_of
from dsp.beats.terms import Findings

MARGIN = 14
ROW = 18
TREND_HZ = (3.0, 11.0)
WAITING = "Needs an organised rhythm, hands off"


class BeatPanel(Panel[Findings]):
    """The majority beat, with its measurements and codes."""

    DESIGN = (280.0, 520.0)

    def __init__(self) -> None:
        super().__init__(Findings())

    def draw(self, brush: Brush, width: float, height: float) -> None:
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        taken = brush.write("Majority beat", MARGIN, 27, 16, theme.TEXT, bold=True)
        if not (majority := self.content.majority):
            brush.write(WAITING, width / 2, height / 2, 13, theme.FAINT, align=CENTRE)
            return
        brush.write(origin_of(majority), width - MARGIN, 27, 12, theme.MUTED, align=RIGHT, room=width - taken - 36)
        top = height - 310
        draw_beat(brush, QRectF(MARGIN, 36, width - 2 * MARGIN, top - 50), majority, theme.SCREEN)
        beat = majority.measurements
        for rows, left, right in (
            (interval_rows(beat), MARGIN, 0.43 * width),
            (wave_rows(beat), 0.48 * width, width - MARGIN),
        ):
            for number, (name, text) in enumerate(rows.items()):
                baseline = top + 8 + ROW * number
                ink = theme.FAINT if isinstance(text, Missing) else theme.TEXT
                taken = brush.write(name, left, baseline, 12, theme.MUTED, bold=True)
                brush.write(text, right, baseline, 13, ink, align=RIGHT, room=right - left - taken - 5)
        self._draw_codes(brush, QRectF(MARGIN, top + 96, width - 2 * MARGIN, height - top - 132))
        brush.paragraph(CAVEAT, QRectF(MARGIN, height - 35, width - 2 * MARGIN, 34), 11, theme.MUTED)

    def _draw_codes(self, brush: Brush, area: QRectF) -> None:
        brush.rule(area.topLeft(), area.topRight(), theme.LINE)
        codes = codes_of(self.content)
        if not codes and self.content.majority:
            brush.write(without_codes(self.content.majority), area.left(), area.top() + 22, 13, theme.MUTED)
        for number, code in enumerate(codes):
            top = area.top() + number * min(35, area.height() / len(codes))
            brush.write(code.number, area.left(), top + 19, 13, theme.AMBER, bold=True)
            brush.write(code.meaning, area.left() + 48, top + 19, 13, theme.TEXT, room=area.width() - 48)
            brush.write(code.evidence, area.left() + 48, top + 32, 11, theme.MUTED, room=area.width() - 48)


class AtrialPanel(Panel[tuple[Findings, tuple[float, ...]]]):
    """Shows the findings, and the trend of the atrial rate."""

    DESIGN = (680.0, 96.0)

    def __init__(self) -> None:
        super().__init__((Findings(), ()))

    def draw(self, brush: Brush, width: float, height: float) -> None:
        findings = self.content[0]
        rate_hz = self.content[0].atrial_rate_hz
        brush.box(QRectF(0, 0, width, height), theme.PANEL)
        brush.write("Atrial rate", MARGIN, 22, 14, theme.MUTED, bold=True)
        if math.isfinite(rate_hz):
            taken = brush.write(f"{rate_hz:.1f} Hz", MARGIN, height / 2 + 10, 28, theme.TEXT, bold=True)
            brush.write(f"{60 * rate_hz:.0f} a minute", MARGIN + taken + 8, height / 2 + 10, 12, theme.MUTED)
        else:
            why = "no fibrillatory waves" if findings.af_suspected is False else NOT_MEASURED
            brush.write(why, MARGIN, height / 2 + 6, 15, theme.FAINT)
        ink = theme.AMBER if findings.af_suspected else theme.MUTED
        brush.write(atrial_verdict(findings), MARGIN, height - 12, 15, ink, bold=bool(findings.af_suspected))
        each = (width - 250 - MARGIN) / 2
        brush.write("Spectrum", 215, 19, 12, theme.MUTED, bold=True)
        if findings.spectrum:
            draw_spectrum(brush, QRectF(215, 26, each, height - 34), findings.spectrum, rate_hz, theme.SCREEN)
        self._draw_trend(brush, QRectF(250 + each, 26, each, height - 36))

    def _draw_trend(self, brush: Brush, plot: QRectF) -> None:
        brush.write(f"The rate in the last {TREND_S / 60:g} minutes", plot.left(), 19, 12, theme.MUTED, bold=True)
        for mark_hz in (4, 7, 10):
            line = float(np.interp(mark_hz, TREND_HZ, (plot.bottom(), plot.top())))
            brush.rule(QPointF(plot.left(), line), QPointF(plot.right(), line), theme.LINE, 0.6)
            brush.write(f"{mark_hz}", plot.left() - 4, line + 4, 11, theme.MUTED, align=RIGHT)
        rates_hz = np.array(self.content[1])
        xs = plot.right() - plot.width() * np.arange(len(rates_hz))[::-1] / TREND_POINTS
        brush.curve(xs, np.interp(rates_hz, TREND_HZ, (plot.bottom(), plot.top())), theme.AMBER, 1.5)
