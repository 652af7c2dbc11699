"""A whole case's signals in little memory: the least and the most of each in every short bin of time."""

import math
from typing import NamedTuple

import numpy as np

from app.resuscitation.spans import Span
from app.review.case import Case, run_through
from app.wording.doubts import DoubtLog
from devices.progress import Progress
from devices.recording import CHUNK_S, RecordingFeed
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Channel, Samples, Trace

BIN_S = 0.04
MOST_BINS = 200_000
STEP_S = 30.0  # filtered between two chances to stop


class Curve(NamedTuple):
    """Points to draw. A value is NaN where there is none."""

    times_s: Samples
    values: Samples

    def within(self, span: Span) -> "Curve":
        kept = (self.times_s >= span.start_s) & (self.times_s <= span.stop_s)
        return Curve(self.times_s[kept], self.values[kept])


NO_CURVE = Curve(np.empty(0), np.empty(0))


class Envelope:
    """The outline of one signal. One thread may add to it while another draws it."""

    def __init__(self, duration_s: float, rate_hz: float) -> None:
        self._bin_s = max(BIN_S, duration_s / MOST_BINS)
        self._rate_hz = rate_hz
        self._lows = np.full(int(duration_s / self._bin_s) + 2, np.nan, np.float32)
        self._highs = self._lows.copy()
        self._count = 0

    @property
    def filled_s(self) -> float:
        return self._count / self._rate_hz

    def add(self, samples: Samples) -> None:
        if not len(samples):
            return
        per_bin = self._bin_s * self._rate_hz
        stop = min(math.ceil((self._count + len(samples)) / per_bin), len(self._lows))
        bins = np.arange(min(int(self._count / per_bin), stop - 1), stop)
        firsts = ((bins * per_bin).astype(int) - self._count).clip(0, len(samples) - 1)
        samples = samples.clip(-1e9, 1e9)
        self._lows[bins] = np.fmin(self._lows[bins], np.fmin.reduceat(samples, firsts))
        self._highs[bins] = np.fmax(self._highs[bins], np.fmax.reduceat(samples, firsts))
        self._count += len(samples)

    def curve(self, span: Span, columns: int) -> Curve:
        """A stroke from the least to the most for each column, so that no peak is lost however wide the span."""
        start, stop = max(0, int(span.start_s / self._bin_s)), min(len(self._lows), int(span.stop_s / self._bin_s) + 1)
        if start >= stop:
            return NO_CURVE
        firsts = np.unique(np.linspace(start, stop, columns, endpoint=False).astype(int))
        lows, highs = np.fmin.reduceat(self._lows[:stop], firsts), np.fmax.reduceat(self._highs[:stop], firsts)
        return Curve(np.repeat((firsts + 0.5) * self._bin_s, 2), np.column_stack((lows, highs)).ravel().astype(float))


class MeasuredOutline:
    """Every channel as the file has it. That needs no analysis, so it is there first."""

    def __init__(self, case: Case) -> None:
        self._recording = case.recording
        self.channels = {channel: Envelope(case.duration_s, hz) for channel, hz in case.recording.rates_hz.items()}

    def fill(self, progress: Progress) -> None:
        feed = RecordingFeed(self._recording)
        while (block := feed.take(CHUNK_S)) is not None:
            for channel, samples in block.items():
                self.channels[channel].add(centred(samples) if channel is Channel.ECG else samples)
            progress(min(one.filled_s for one in self.channels.values()) / self._recording.duration_s)


class CleanedOutline:
    """The pipeline's traces and the hatching, by one filter."""

    def __init__(self, case: Case, canceller: str) -> None:
        self._recording = case.recording
        self._pipeline = Pipeline(case.recording.rates_hz, canceller, is_polled=case.recording.is_polled)
        wanted = (Trace.ECG, Trace.CLEAN, Trace.DEPTH, *self._pipeline.vitals)
        self.traces = {trace: Envelope(case.duration_s, RATE_HZ) for trace in wanted}
        self.doubts = DoubtLog()
        self.filled_s = 0.0

    def fill(self, progress: Progress) -> None:
        doubted = 0
        for results in run_through(self._recording, self._pipeline, STEP_S):
            self.doubts.add(results.traces[Trace.DOUBT])
            doubted += len(results.traces[Trace.DOUBT])
            for trace, envelope in self.traces.items():
                envelope.add(results.traces[trace])
            self.filled_s = doubted / RATE_HZ  # which comes last, and no cleaned trace is shown without it
            progress(self.filled_s / self._recording.duration_s)
        self.filled_s = math.inf


def centred(samples: Samples) -> Samples:
    """The samples less their median, since an amplifier's offset would put them off the scale."""
    known = samples[np.isfinite(samples)]
    return samples - np.median(known) if len(known) else samples
