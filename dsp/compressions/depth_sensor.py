"""Compressions from a sensor that measures depth itself, and so also sees leaning."""

import math

import numpy as np

from dsp.compressions.events import PAUSE_S, Compression, Movement
from dsp.compressions.strokes import SHALLOWEST_MM, StrokeFinder, Turn, TurnKind
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import Filter, HighPass, Hold, SampleBuffer, Steps

SMOOTHING = np.hanning(13)[1:-1] / np.hanning(13).sum()  # steadies the millimetre noise of a distance sensor
SMOOTHING_LAG = len(SMOOTHING) // 2
SEARCH = to_samples(0.15)
DRIFT_HZ = 0.3


class DepthSensor:
    """A `Sensor` for one channel of depth in millimetres, positive into the chest."""

    def __init__(self) -> None:
        self._hold = Hold(0.0)
        self._steps = Steps()
        self._high_pass = HighPass(DRIFT_HZ)
        self._smooth_depth = Filter(SMOOTHING)
        self._smooth_steps = Filter(SMOOTHING)
        self._strokes = StrokeFinder(linger=0.03)
        self._smoothed = SampleBuffer(to_samples(2 * PAUSE_S), blank=0.0)
        self._began_at = -to_samples(2 * PAUSE_S)

    def __call__(self, *channels: Samples) -> Movement:
        (depth_mm,) = channels
        self._smoothed.append(self._smooth_depth(self._hold(depth_mm)))
        velocity = self._smooth_steps(self._steps(depth_mm)) * RATE_HZ
        bottoms = [turn for turn in self._strokes(velocity) if turn.kind is TurnKind.BOTTOM]
        compressions = [found for turn in bottoms if (found := self._measure(turn))]
        missing = depth_mm * 0  # zero, or NaN in a gap: adding it carries the gaps through
        return Movement(depth_mm, self._high_pass(depth_mm) + missing, velocity + missing, compressions)

    def _measure(self, turn: Turn) -> Compression | None:
        start = turn.began_at - SEARCH
        path = self._smoothed[start : turn.known_at + 1]
        deepest = SEARCH + int(path[SEARCH:].argmax())
        depth_mm = float(path[deepest])
        top_mm = float(path[:deepest].min())
        if depth_mm - max(top_mm, 0.0) < SHALLOWEST_MM:  # a breath lifts the chest above its rest, and lets it fall
            return None
        previous = self._began_at
        self._began_at = turn.began_at
        in_series = turn.began_at - previous <= to_samples(PAUSE_S)
        return Compression(
            deepest_at=max(0, start + deepest - SMOOTHING_LAG),
            reported_at=turn.known_at,
            depth_mm=depth_mm,
            leaning_mm=max(0.0, top_mm) if in_series else math.nan,
            duty_cycle=_duty_cycle(self._smoothed[previous : turn.began_at]) if in_series else math.nan,
        )


def _duty_cycle(cycle_mm: Samples) -> float:
    """The share of one cycle that is spent deeper than halfway."""
    return float(np.mean(cycle_mm > (cycle_mm.max() + cycle_mm.min()) / 2))
