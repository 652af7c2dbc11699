"""Any stretch of a case as a strip, in a PDF or a picture."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QBuffer, QPointF, QRectF
from PyQt6.QtGui import QImage, QPainter

from app.resuscitation.spans import Span
from app.review.case_clock import CaseClock
from app.review.landmarks import LandmarkKind, Landmarks
from app.review.tracks import CLEANED, DEPTH, RAW, SECOND, Tracing, Track
from app.ui.debrief.blocks import WIDTH, Paragraph, ReportBlock, Text
from app.ui.debrief.paper import LEAD_IN_MM, MM, STRIP_S, PaperRow, PaperStrip
from app.ui.debrief.pdf import write_pdf
from app.ui.kit.lane_ground import MM_PER_S
from app.ui.kit.panel import CENTRE, RIGHT, Brush
from app.ui.kit.theme import PRINT, Inks
from app.ui.replay.axis import round_times_s
from app.ui.replay.band import BAND_HEIGHT, BandPainter
from app.ui.replay.scales import range_of
from app.wording.disclaimer import WARNING
from app.wording.doubts import Doubted
from app.wording.figures import isolated, method_title
from devices.drafts import write_whole
from devices.errors import InputError
from dsp.signals import RATE_HZ, to_samples

ON_PAPER_S = 9 * STRIP_S  # a longer stretch is condensed to the width of a page
LEFT = LEAD_IN_MM * MM
ACROSS = STRIP_S * MM_PER_S * MM
TRACK_HEIGHT = 62.0
AXIS_HEIGHT = 20.0
PICTURE_MARGIN = 24.0
PICTURE_ZOOM = 2


class Printout(NamedTuple):
    """What a strip is made from: all that the view shows."""

    tracing: Tracing
    tracks: Sequence[Track]
    landmarks: Landmarks
    clock: CaseClock
    span: Span


def save_strip(printout: Printout, path: Path) -> None:
    """Raises InputError if it cannot be written."""
    if path.suffix.lower() == ".pdf":
        write_pdf(list(blocks_of(printout)), path, "cprscope strip")
    elif path.suffix.lower() == ".png":
        write_whole(path, _png_bytes([*blocks_of(printout), Text(f"cprscope. {WARNING}", 11, above=8)]))
    else:
        raise InputError(path, "its name must end in .pdf or .png")


def blocks_of(printout: Printout) -> Iterator[ReportBlock]:
    tracing, tracks, _, clock, span = printout
    yield Text(isolated(tracing.case.path.stem), 18, bold=True)
    day = f" The recording began on {clock.started:%Y-%m-%d}." if clock.started else ""
    filters = " and ".join(map(method_title, tracing.filters))
    yield Paragraph(f"From {clock.both(span.start_s)} to {clock.both(span.stop_s)}.{day} Filter: {filters}.")
    ecgs = [track for track in tracks if track in (RAW, CLEANED, SECOND)]
    if span.length_s > ON_PAPER_S or not ecgs:
        yield TrackRows(printout._replace(tracks=[track for track in tracks if track != SECOND]), 1.6 * TRACK_HEIGHT)
        yield Paragraph("This is not at paper speed. Where the cleaned ECG is hatched, it is not to be trusted.")
        return
    others = [track for track in tracks if track not in ecgs]
    for row in range(math.ceil(span.length_s / STRIP_S - 1e-6)):
        part = Span(span.start_s + row * STRIP_S, span.start_s + (row + 1) * STRIP_S)
        paper = PaperStrip(clock.both(part.start_s, 1), [_paper_row(printout, track, part) for track in ecgs])
        paper.keeps_with_next = True
        yield paper
        yield TrackRows(printout._replace(tracks=others, span=part), TRACK_HEIGHT)


def _paper_row(printout: Printout, track: Track, span: Span) -> PaperRow:
    first = to_samples(span.start_s)
    doubted = [] if track == RAW else printout.tracing.doubted(track, span)
    return PaperRow(
        track.title,
        span.start_s,
        printout.tracing.curve(track, span, 0).within(span).values,
        [Doubted(one.start - first, one.stop - first, one.doubt) for one in doubted],
        is_faint=track == RAW and CLEANED in printout.tracks,
        shocks_s=[one.time_s for one in printout.landmarks.events if one.kind is LandmarkKind.SHOCK],
    )


class TrackRows(ReportBlock):
    """Tracks, landmarks and a time axis, as wide as the ECG paper above them."""

    def __init__(self, printout: Printout, track_height: float) -> None:
        tracing, tracks, self._landmarks, self._clock, self._span = printout
        self._curves = {one: tracing.curve(one, self._span, 2 * round(ACROSS)).within(self._span) for one in tracks}
        self._doubted = tracing.doubted(CLEANED, self._span) if CLEANED in tracks else []
        self._track_height = min(track_height, 1000 / max(1, len(tracks)))
        self.height = BAND_HEIGHT + len(tracks) * self._track_height + AXIS_HEIGHT

    def draw(self, brush: Brush, inks: Inks) -> None:
        BandPainter(brush, inks, self._span, LEFT, LEFT + ACROSS).draw(self._landmarks)
        step_s, times_s = round_times_s(self._clock, *self._span, ACROSS)
        foot = self.height - AXIS_HEIGHT
        for time_s in times_s:
            brush.rule(QPointF(self._x(time_s), BAND_HEIGHT), QPointF(self._x(time_s), foot + 3), inks.line, 0.6)
            text = self._clock.text(time_s, 2 if step_s < 1 else 0)
            brush.write(text, self._x(time_s), foot + 14, 10, inks.muted, align=CENTRE)
        for row, track in enumerate(self._curves):
            top = BAND_HEIGHT + row * self._track_height
            self._draw_track(brush, inks, track, QRectF(LEFT, top + 13, ACROSS, self._track_height - 15))

    def _x(self, time_s: float) -> float:
        return LEFT + ACROSS * (time_s - self._span.start_s) / self._span.length_s

    def _draw_track(self, brush: Brush, inks: Inks, track: Track, area: QRectF) -> None:
        times_s, values = self._curves[track]
        low, high = range_of(track, values)
        top, bottom = (low, high) if track == DEPTH else (high, low)
        for one in self._doubted if track == CLEANED else ():
            left, right = self._x(one.start / RATE_HZ), self._x(one.stop / RATE_HZ)
            brush.hatch(QRectF(left, area.top(), right - left, area.height()), inks.caution, 9)
        for value in (0.0, 50.0) if track == DEPTH else (low, high):
            y = area.top() + area.height() * (value - top) / (bottom - top)
            brush.rule(QPointF(area.left(), y), QPointF(area.right(), y), inks.line, 0.6)
            label = f"{value:.4g}" if track.shown_in.size == 1 else track.shown_in.limit(value)
            brush.write(label, LEFT - 4, y + 3, 10, inks.muted, align=RIGHT)
        xs = LEFT + ACROSS * (times_s - self._span.start_s) / self._span.length_s
        brush.curve(xs, area.top() + area.height() * np.clip((values - top) / (bottom - top), 0, 1), inks.text, 0.8)
        brush.write(track.heading, LEFT + 3, area.top() - 3, 11, inks.muted, bold=True)


def _png_bytes(blocks: Sequence[ReportBlock]) -> bytes:
    sizes = (WIDTH, sum(block.height for block in blocks))
    width, height = (round(PICTURE_ZOOM * (size + 2 * PICTURE_MARGIN)) for size in sizes)
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill(PRINT.paper)
    with QPainter(image) as painter:
        painter.scale(PICTURE_ZOOM, PICTURE_ZOOM)
        painter.translate(PICTURE_MARGIN, PICTURE_MARGIN)
        for block in blocks:
            block.draw(Brush(painter), PRINT)
            painter.translate(0, block.height)
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return buffer.data().data()
