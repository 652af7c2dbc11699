"""The signals that a case has to show, and what to draw of each for any stretch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.resuscitation.spans import Span
from app.review.case import Case
from app.review.outline import NO_CURVE, CleanedOutline, Curve, MeasuredOutline
from app.wording.doubts import Doubted, doubted_in
from app.wording.units import Unit, unit_of
from devices.recording import Trend, TrendReading, sample_at
from devices.simulator.bedside import PROBE_OF
from dsp.channels import CHANNELS
from dsp.compressions.tracker import TIMING_ONLY, sensor_channels
from dsp.signals import RATE_HZ, Block, Channel, Samples, Trace, to_samples
from dsp.vitals import VITALS

CLOSE_S = 40.0  # up to this length, a stretch is drawn sample by sample
MARGIN_S = 4.0  # filtered on each side of it, so that a small move needs no new run
MOTION = ("ACC", "GYRO")  # of which the depth says more


class Track(NamedTuple):
    """One signal on the time axis: the pipeline's `trace`, or while there is none, the file's `channel`."""

    title: str
    unit: str
    channel: Channel | None = None
    trace: Trace | None = None
    is_second: bool = False  # cleaned by the second filter
    trend: Trend | None = None  # in the place of both

    @property
    def shown_in(self) -> Unit:
        return unit_of(self.channel, self.unit)

    @property
    def heading(self) -> str:
        return f"{self.title}, {self.shown_in.symbol}" if self.unit else self.title


RAW = Track("ECG as measured", "mV", Channel.ECG, Trace.ECG)
CLEANED = Track("ECG cleaned", "mV", trace=Trace.CLEAN)
SECOND = Track("ECG by the second filter", "mV", trace=Trace.CLEAN, is_second=True)
DEPTH = Track("Depth", "mm", Channel.DEPTH, Trace.DEPTH)
TRENDS = (Track("SpO₂", "%", trend=Trend.SPO2), Track("Release velocity", "mm/s", trend=Trend.RELEASE_VELOCITY))
HELD_S = 0.4  # a reading is drawn as a dash, since nothing is known between two


def tracks_of(case: Case) -> dict[Track, bool]:
    """All tracks in their order, each with whether it is worth its room at first."""
    channels = case.recording.rates_hz
    sensor = sensor_channels(channels)
    has_ecg = Channel.ECG in channels
    has_depth = bool(sensor) and sensor[0] not in TIMING_ONLY
    tracks = {RAW: has_ecg, CLEANED: has_ecg, SECOND: False, DEPTH: has_depth}
    unattached = _unattached(case)
    for channel, row in CHANNELS.items():
        if channel in channels and channel not in (Channel.ECG, Channel.DEPTH):
            is_motion = channel.name.startswith(MOTION)
            title = f"{row.title} {channel.name.partition('_')[2]}".strip() if is_motion else row.title
            tracks[Track(title, row.unit, channel)] = not (is_motion and has_depth) and channel not in unattached
            if channel in VITALS:
                tracks[Track(f"{title}, cleaned", row.unit, trace=VITALS[channel])] = True
    return tracks | {track: False for track in TRENDS if track.trend and case.recording.trends.get(track.trend)}


def _unattached(case: Case) -> set[Channel]:
    """The channels of a drill's sensors that were never attached. None comes off again, so the end tells."""
    if Channel.BEDSIDE_PLETH not in case.recording.rates_hz:
        return set()
    last = case.recording.read(max(0.0, case.duration_s - CLOSE_S), case.duration_s)
    used = {probe for channel, probe in PROBE_OF.items() if np.isfinite(last.get(channel, np.nan)).any()}
    return {channel for channel, probe in PROBE_OF.items() if probe not in used}


class _CloseUp(NamedTuple):
    span: Span
    block: Block
    traces: list[dict[Trace, Samples]]  # by each filter


class Tracing:
    """Gives the curve of any track over any stretch. The outlines are for another thread to fill."""

    def __init__(self, case: Case, canceller: str) -> None:
        self.case = case
        self.filters = [canceller]
        self.measured = MeasuredOutline(case)
        self.cleaned = CleanedOutline(case, canceller)
        self._close: _CloseUp | None = None

    def use_filters(self, names: list[str]) -> None:
        if names[0] != self.filters[0]:
            self.cleaned = CleanedOutline(self.case, names[0])
        self.filters = names
        self._close = None

    def is_ready(self, span: Span) -> bool:
        return is_close(span) or span.stop_s <= self.cleaned.filled_s

    def has_close_up(self, span: Span) -> bool:
        held = self._close.span if self._close else None
        return bool(held and held.start_s <= span.start_s and min(span.stop_s, self.case.duration_s) <= held.stop_s)

    def curve(self, track: Track, span: Span, columns: int) -> Curve:
        """What is known so far. A close one reaches beyond the span."""
        if track.is_second and not (is_close(span) and self.filters[1:]):
            return NO_CURVE
        if track.trend:
            return _dashes(self.case.recording.trends[track.trend], max(HELD_S, 2 * span.length_s / max(1, columns)))
        return self._samples(track, span) if is_close(span) else self.outline(track, span, columns)

    def outline(self, track: Track, span: Span, columns: int) -> Curve:
        measured = self.measured.channels.get(track.channel) if track.channel else None
        if not track.trace:
            return measured.curve(span, columns) if measured else NO_CURVE
        filled_s = self.cleaned.filled_s
        times_s, values = self.cleaned.traces[track.trace].curve(span, columns)
        meanwhile = measured.curve(span, columns).values if measured else np.nan
        return Curve(times_s, np.where(times_s < filled_s, values, meanwhile))

    def doubted(self, track: Track, span: Span) -> list[Doubted]:
        """Where a cleaned ECG is not to be trusted, in samples from the case's start.

        A run from the start knows more than a close-up, which looks back only a little, so it is preferred.
        """
        if track.is_second and not (is_close(span) and self.filters[1:]):
            return []
        if is_close(span) and (track.is_second or span.stop_s > self.cleaned.filled_s):
            close = self._close_up(span)
            found = doubted_in(close.traces[track.is_second][Trace.DOUBT], to_samples(close.span.start_s))
        else:
            found = self.cleaned.doubts.within(0, to_samples(span.stop_s))
        start, stop = map(to_samples, span)
        inside = (one for one in found if one.start < stop and one.stop > start)
        return [Doubted(max(one.start, start), min(one.stop, stop), one.doubt) for one in inside]

    def _samples(self, track: Track, span: Span) -> Curve:
        close = self._close_up(span)
        if track.trace:
            values, rate_hz = close.traces[track.is_second][track.trace], float(RATE_HZ)
        else:
            assert track.channel
            values, rate_hz = close.block[track.channel], self.case.recording.rates_hz[track.channel]
        return Curve((sample_at(close.span.start_s, rate_hz) + np.arange(len(values))) / rate_hz, values)

    def _close_up(self, span: Span) -> _CloseUp:
        if not (self._close and self.has_close_up(span)):
            wider = Span(max(0.0, span.start_s // 1 - MARGIN_S), min(self.case.duration_s, span.stop_s + MARGIN_S))
            traces = [self.case.traces(*wider, name) for name in self.filters]
            self._close = _CloseUp(wider, self.case.recording.read(*wider), traces)
        return self._close


def _dashes(readings: Sequence[TrendReading], length_s: float) -> Curve:
    times_s, values = np.array(readings, float).T
    return Curve((times_s[:, None] + (0, length_s, length_s)).ravel(), (values[:, None] * (1, 1, np.nan)).ravel())


def is_close(span: Span) -> bool:
    return bool(span.length_s <= CLOSE_S + 1e-6)
