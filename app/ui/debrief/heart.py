"""The part of a debrief that describes an organised rhythm."""

import math
from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import QRectF

from app.resuscitation.guidelines import Target
from app.review.cached_strips import strip_traces
from app.review.debrief import Debrief
from app.ui.debrief.blocks import WIDTH, Figure, Figures, Paragraph, ReportBlock, Row, heading, show
from app.ui.debrief.charts import Series
from app.ui.debrief.paper import STRIP_S, EcgStrip
from app.ui.kit.beat_figures import draw_beat, draw_spectrum
from app.ui.kit.panel import RIGHT, Brush
from app.ui.kit.theme import Inks
from app.wording.beats import atrial_verdict, interval_rows, origin_of, wave_rows, without_codes
from app.wording.figures import Missing, clock_text
from dsp.beats.minnesota import CAVEAT, codes_of
from dsp.rhythm.terms import Assessment
from dsp.signals import Trace

FEWEST_BEATS = 10


class MajorityBlock(ReportBlock):
    """The majority beat, its measurements, and the atrial spectrum of the same moment."""

    height = 225.0

    def __init__(self, assessment: Assessment) -> None:
        self._time_s = assessment.time_s
        self._findings = assessment.findings

    def draw(self, brush: Brush, inks: Inks) -> None:
        majority = self._findings.majority
        spectrum = self._findings.spectrum
        assert majority is not None
        brush.write(
            f"{clock_text(self._time_s)}: the majority beat, from {origin_of(majority)}",
            0,
            20,
            13,
            inks.text,
            bold=True,
        )
        brush.box(QRectF(0, 27, WIDTH, 192), inks.tint, 0)
        draw_beat(brush, QRectF(12, 31, 330, 184), majority, inks)
        beat = majority.measurements
        for rows, left, right in ((interval_rows(beat), 370, 490), (wave_rows(beat), 515, 660)):
            for number, (name, text) in enumerate(rows.items()):
                brush.write(name, left, 66 + 30 * number, 13, inks.muted, bold=True)
                brush.write(
                    text,
                    right,
                    66 + 30 * number,
                    13,
                    inks.muted if isinstance(text, Missing) else inks.text,
                    align=RIGHT,
                )
        brush.write("Atrial spectrum", 690, 50, 12, inks.muted, bold=True)
        brush.write(atrial_verdict(self._findings), WIDTH - 12, 50, 12, inks.text, align=RIGHT)
        if spectrum:
            draw_spectrum(brush, QRectF(690, 60, WIDTH - 702, 148), spectrum, self._findings.atrial_rate_hz, inks)

    def moment_at(self, x: float, y: float) -> float | None:
        return self._time_s


def heart_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    beats = debrief.heartbeats
    figures = beats.figures
    times_s = beats.trend("time_s")
    if figures["beats"] < FEWEST_BEATS:
        return
    yield heading("The organised rhythm")
    yield Figures(
        [
            Figure(
                "Heart rate", show(figures["heart_rate_per_min"], "{:.0f} a minute"), "median; electrical, not a pulse"
            ),
            Figure("Ventricular beats", f"{figures['ventricular_beats']:.0f}", f"of {figures['beats']:.0f} beats"),
            Figure("AF suspected", show(figures["af_suspected"], "{:.0%}"), "of the time judged"),
            Figure("Atrial rate", show(figures["atrial_rate_hz"], "{:.1f} Hz"), "median, in fibrillatory waves"),
        ]
    )
    for title, name, scale in (
        (
            "Heart rate, a minute",
            "heart_rate_per_min",
            Target(0, 300 if (beats.trend("heart_rate_per_min") > 200).any() else 200),
        ),
        ("Atrial rate, Hz", "atrial_rate_hz", Target(3, 11)),
    ):
        if np.isfinite(values := beats.trend(name)).any():
            yield Series(title, times_s, values, debrief.case.duration_s, None, scale)
    if not (moment := beats.quiet_example):
        yield Paragraph("No organised stretch was long and quiet enough for a majority beat and its codes.")
        return
    yield from _example(moment)
    if math.isfinite(moment.findings.atrial_rate_hz):
        start_s = max(0.0, moment.time_s - STRIP_S - 2)
        traces = strip_traces(debrief.case, start_s, start_s + STRIP_S, "auto", debrief.atrial)
        title = f"{clock_text(start_s)}: atrial waves at {moment.findings.atrial_rate_hz:.1f} Hz"
        yield EcgStrip(title, start_s, {"ECG": traces[Trace.CLEAN], "atrial": traces[Trace.ATRIAL]})


def _example(assessment: Assessment) -> Iterator[ReportBlock]:
    codes = codes_of(assessment.findings)
    widths = (1, 3, 3)
    yield MajorityBlock(assessment)
    majority = assessment.findings.majority
    yield Paragraph(f"{without_codes(majority)} {CAVEAT}" if majority and not codes else CAVEAT)
    if codes:
        yield Row(("Code", "Indication", "Measured"), widths)
    yield from (Row(code, widths, assessment.time_s) for code in codes)
