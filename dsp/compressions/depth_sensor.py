"""Compressions from a sensor that measures depth itself, and so also sees leaning."""

import math

import numpy as np

from dsp.compressions.events import PAUSE_S, SLOWEST_S, Compression, Movement
from dsp.compressions.runs import CompressionRun
from dsp.compressions.strokes import LONGEST_DESCENT, SHALLOWEST_MM, StrokeFinder, Turn, TurnKind
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import Filter, HighPass, Hold, SampleBuffer, Steps, ticks

SMOOTHING = np.hanning(13)[1:-1] / np.hanning(13).sum()  # steadies the millimetre noise of a distance sensor
SMOOTHING_LAG = len(SMOOTHING) // 2
SEARCH = to_samples(0.15)
DRIFT_HZ = 0.3
HISTORY = to_samples(2 * SLOWEST_S + PAUSE_S)
LOOK_EVERY = to_samples(0.1)  # for a slow stroke
SLOW_STROKE = to_samples(1.8)  # from a top until the chest is plainly rising again
RISEN = 0.3  # of a slow stroke, by which the chest must have come back
SLOW_MM_S = 130.0
GRADUAL_S = 0.2  # that a descent would take at its top speed
SLOWING = 0.7  # of that speed
SPEED_OVER = to_samples(0.12)
BRISK_INTERVAL = to_samples(1.15)
LEAST_RISE_MM = 4.0
NEAR_AN_END = 0.1  # of a slow stroke


class DepthSensor:
    """A `Sensor` for one channel of depth in millimetres, positive into the chest.

    A brisk stroke is reported as soon as it stops, and a slow one once the chest is plainly rising again.
    """

    def __init__(self) -> None:
        self._hold = Hold(0.0)
        self._steps = Steps()
        self._high_pass = HighPass(DRIFT_HZ)
        self._smooth_depth = Filter(SMOOTHING)
        self._smooth_steps = Filter(SMOOTHING)
        self._strokes = StrokeFinder(linger=0.03)
        self._smoothed = SampleBuffer(HISTORY, blank=0.0)
        self._run = CompressionRun()
        self._began_at = -HISTORY
        self._deepest_at = -HISTORY

    def __call__(self, *channels: Samples) -> Movement:
        (depth_mm,) = channels
        start = self._smoothed.end
        self._smoothed.append(self._smooth_depth(self._hold(depth_mm)))
        velocity = self._smooth_steps(self._steps(depth_mm)) * RATE_HZ
        bottoms = {turn.known_at: turn for turn in self._strokes(velocity) if turn.kind is TurnKind.BOTTOM}
        looks = (tick - 1 for tick in ticks(start, self._smoothed.end, LOOK_EVERY))
        compressions = [
            found
            for now in sorted({*bottoms, *looks})
            if (found := self._brisk(bottoms[now]) if now in bottoms else self._slow(now))
        ]
        missing = depth_mm * 0  # zero, or NaN in a gap: adding it carries the gaps through
        return Movement(depth_mm, self._high_pass(depth_mm) + missing, velocity + missing, compressions)

    def _brisk(self, turn: Turn) -> Compression | None:
        start = turn.began_at - SEARCH
        path = self._smoothed[start : turn.known_at + 1]
        deepest = SEARCH + int(path[SEARCH:].argmax())
        is_in_brisk_series = start + deepest - self._deepest_at <= BRISK_INTERVAL and turn.in_rhythm
        if turn.began_at <= self._deepest_at or not self._has_stopped(turn.known_at, is_in_brisk_series):
            return None
        return self._measure(turn.began_at, start + deepest, float(path[:deepest].min()), turn.known_at)

    def _has_stopped(self, now: int, is_in_brisk_series: bool) -> bool:
        """Whether a descent has surely ended. In a slow one, noise can pass for its end."""
        path = self._smoothed[max(self._deepest_at, now - LONGEST_DESCENT) : now + 1]
        if len(path) <= SPEED_OVER:
            return False
        speeds_mm_s = (path[SPEED_OVER:] - path[:-SPEED_OVER]) * RATE_HZ / SPEED_OVER
        fastest_mm_s = speeds_mm_s.max()
        is_gradual = path[-1] - path.min() > GRADUAL_S * fastest_mm_s
        is_slowing = speeds_mm_s[-1] < SLOWING * fastest_mm_s
        return bool((is_in_brisk_series or fastest_mm_s > SLOW_MM_S) and (is_slowing or not is_gradual))

    def _slow(self, now: int) -> Compression | None:
        """The stroke since the last compression from which the chest has now begun to rise, if there is one."""
        start = max(self._deepest_at, now - SLOW_STROKE, 0)
        path = self._smoothed[start : now + 1]
        if path.max() < SHALLOWEST_MM:
            return None
        deepest = int((path - np.minimum.accumulate(path)).argmax())
        top_mm = float(path[: deepest + 1].min())
        travel_mm = path[deepest] - top_mm
        if travel_mm < SHALLOWEST_MM or path[deepest] - path[-1] < RISEN * travel_mm:
            return None
        began = int(np.flatnonzero(path[:deepest] < top_mm + NEAR_AN_END * travel_mm)[-1])
        return self._measure(start + began, start + deepest, top_mm, now)

    def _measure(self, began_at: int, deepest_at: int, top_mm: float, now: int) -> Compression | None:
        depth_mm = float(self._smoothed[deepest_at : deepest_at + 1][0])
        if depth_mm - max(top_mm, 0.0) < SHALLOWEST_MM:  # a breath lifts the chest above its rest, and lets it fall
            return None
        since_mm = self._smoothed[max(self._deepest_at, now - SLOW_STROKE) : deepest_at + 1]
        if self._deepest_at > now - SLOW_STROKE and since_mm[0] - since_mm.min() < LEAST_RISE_MM:
            return None  # it is the last compression, pressed further
        previous = self._began_at
        in_series = began_at - previous <= to_samples(self._run.longest_wait_s)
        self._began_at = began_at
        self._deepest_at = deepest_at
        self._run.add(began_at / RATE_HZ)
        cycle_mm = self._smoothed[previous:began_at] if in_series else None
        return Compression(
            deepest_at=max(0, deepest_at - SMOOTHING_LAG),
            reported_at=now,
            depth_mm=depth_mm,
            leaning_mm=max(0.0, top_mm) if in_series else math.nan,
            duty_cycle=math.nan if cycle_mm is None else _duty_cycle(cycle_mm),
        )


def _duty_cycle(cycle_mm: Samples) -> float:
    """The share of one cycle that is spent deeper than halfway."""
    return float(np.mean(cycle_mm > (cycle_mm.max() + cycle_mm.min()) / 2))
