"""A case's tracks and landmarks over the stretch in view, with a cursor and calipers."""

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QTimer, pyqtSignal
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from app.resuscitation.spans import Span
from app.review.case_clock import CaseClock
from app.review.landmarks import LandmarkKind, Landmarks
from app.review.outline import Curve
from app.review.tracks import CLEANED, RAW, SECOND, Tracing, Track, is_close, tracks_of
from app.ui.kit import theme
from app.ui.replay.band import LandmarkBand, ink_of
from app.ui.replay.canvas import NARROWEST_S, TrackCanvas, colour_of
from app.ui.replay.scales import range_of
from app.wording.figures import method_title
from dsp.signals import Samples

SETTLE_MS = 60
GAINS = (0.125, 16.0)
CALIPERS_AT = (0.65, 0.75)  # of the width, clear of the cursor


class CaseView(QWidget):
    """Shows any stretch, from half a second to the whole case. The cursor is always in it."""

    changed = pyqtSignal(arguments=[])

    def __init__(self, tracing: Tracing, clock: CaseClock) -> None:
        super().__init__()
        self.tracing = tracing
        self.clock = clock
        self.tracks = tracks_of(tracing.case)
        self.landmarks = Landmarks()
        self._whole = Span(0.0, max(NARROWEST_S, tracing.case.duration_s))
        self._gain = 1.0
        self.band = LandmarkBand()
        self.canvas = TrackCanvas(list(self.tracks), self._whole.stop_s)
        self.calipers = pg.LinearRegionItem(brush=theme.faded(theme.AMBER, 0.1), pen=pg.mkPen(theme.AMBER, width=2))
        self.calipers.setRegion((-2, -1))
        self._measured = CLEANED if self.tracks[CLEANED] else next(one for one in self.tracks if self.tracks[one])
        self.canvas.plots[self._measured].addItem(self.calipers, ignoreBounds=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.band)
        layout.addWidget(self.canvas, 1)
        self._settle = QTimer(self)
        self._settle.setSingleShot(True)
        self._settle.timeout.connect(self.redraw)
        self.canvas.moved.connect(self._follow)
        self.canvas.pointed.connect(self.point_at)
        self.calipers.sigRegionChanged.connect(lambda: self.changed.emit())
        self.canvas.show_tracks([track for track, is_shown in self.tracks.items() if is_shown])

    @property
    def span(self) -> Span:
        return self.canvas.span

    @property
    def cursor_s(self) -> float:
        return self.canvas.cursor_s

    @property
    def reading(self) -> str:
        """What the calipers measure; empty while they are not shown."""
        if not self.calipers.isVisible() or self._measured not in self.canvas.shown:
            return ""
        span = Span(*self.calipers.getRegion())
        values = self._drawn(self._measured, span)
        known = values[np.isfinite(values)]
        length_s = max(span.length_s, 1e-3)
        unit = self._measured.shown_in
        size = f"  ·  {np.ptp(known) / unit.size:.2f} {unit.symbol}" if len(known) else ""
        return f"Calipers: {1000 * length_s:.0f} ms  ·  {60 / length_s:.0f} a minute{size}"

    def go_to(self, time_s: float, width_s: float | None = None) -> None:
        """Puts the cursor at this time, and as near the middle as the case's ends allow."""
        width_s = min(max(NARROWEST_S, width_s or self.span.length_s), self._whole.stop_s)
        start_s = min(max(0.0, time_s - width_s / 2), self._whole.stop_s - width_s)
        self.canvas.show_span(Span(start_s, start_s + width_s))
        self.point_at(min(max(0.0, time_s), self.tracing.case.duration_s))
        self.redraw()

    def point_at(self, time_s: float) -> None:
        self.canvas.cursor_s = time_s
        self.canvas.viewport().update()
        self.changed.emit()

    def move_by(self, widths: float) -> None:
        self.go_to(self.cursor_s + widths * self.span.length_s)

    def zoom_by(self, factor: float) -> None:
        self.go_to(self.cursor_s, self.span.length_s / factor)

    def enlarge_ecg(self, factor: float) -> None:
        self._gain = min(max(GAINS[0], self._gain * factor), GAINS[1])
        self.redraw()

    def set_caliper(self, side: int) -> None:
        """Moves the first or the second caliper to the cursor."""
        region = list(self.calipers.getRegion())
        region[side] = self.cursor_s
        self.calipers.setRegion(sorted(region))

    def show_track(self, track: Track, is_shown: bool) -> None:
        """Shows or hides a track. The last one stays."""
        if is_shown or self.canvas.shown != [track]:
            self.tracks[track] = is_shown
            self.canvas.show_tracks([one for one in self.tracks if self.tracks[one]])
            self.redraw()

    def use_clock(self, clock: CaseClock) -> None:
        self.clock = clock
        for plot in self.canvas.plots.values():
            plot.getAxis("bottom").use_clock(clock)
        self.changed.emit()

    def show_landmarks(self, landmarks: Landmarks) -> None:
        self.landmarks = landmarks
        lined = (one for one in landmarks.events if one.kind is not LandmarkKind.OTHER)
        self.canvas.event_lines = [(one.time_s, ink_of(one, theme.SCREEN)) for one in lined]
        self.canvas.viewport().update()
        self.band.present(self.span, landmarks)

    def redraw(self) -> None:
        self._settle.stop()
        span, canvas = self.span, self.canvas
        for track in canvas.shown:
            pen = pg.mkPen(colour_of(track), width=2 if is_close(span) else 1)
            canvas.curves[track].setData(*self.tracing.curve(track, span, canvas.columns), pen=pen)
            canvas.entitle(track, self._heading(track))
        for track in canvas.shown:  # both cleaned traces share one scale, or they could not be compared
            peers = [one for one in (CLEANED, SECOND) if one in canvas.shown] if track in (CLEANED, SECOND) else [track]
            lows, highs = zip(*(range_of(one, self._drawn(one, span), self._gain) for one in peers), strict=True)
            canvas.show_range(track, min(lows), max(highs))
        canvas.hatch({track: self.tracing.doubted(track, span) for track in (CLEANED, SECOND) if track in canvas.shown})
        self.calipers.setVisible(is_close(span))
        if is_close(span) and not all(map(span.holds, self.calipers.getRegion())):
            self.calipers.setRegion([span.start_s + share * span.length_s for share in CALIPERS_AT])
        self.changed.emit()

    def _follow(self) -> None:
        """Keeps up with a drag. The filters run again only once it rests."""
        if not self.span.holds(self.cursor_s):
            self.point_at(sum(self.span) / 2)
        self.band.present(self.span, self.landmarks)
        if not self._settle.isActive() or (is_close(self.span) and not self.tracing.has_close_up(self.span)):
            self._settle.start(SETTLE_MS)

    def _drawn(self, track: Track, span: Span) -> Samples:
        times_s, values = self.canvas.curves[track].getOriginalDataset()
        return np.empty(0) if times_s is None else Curve(times_s, values).within(span).values

    def _heading(self, track: Track) -> str:
        if track not in (CLEANED, SECOND):
            is_late = track.trace and track != RAW and not self.tracing.is_ready(self.span)
            return track.heading + (": still filling in" if is_late else "")
        heading = f"{CLEANED.heading} (filter: {method_title(self.tracing.filters[track.is_second])})"
        if track.is_second:
            return heading + ("" if is_close(self.span) else ": zoom in to see it")
        return heading + ("" if self.tracing.is_ready(self.span) else ": still filling in")
