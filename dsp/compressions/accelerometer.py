"""Depth from an accelerometer.

A leaky integral, which cannot drift but runs a little early, says when the chest turns. The true double integral,
anchored at those turns, says how far it went. Strokes that this misses are found once they are over, as round trips.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from dsp.compressions.events import PAUSE_S, Compression, Movement
from dsp.compressions.gravity import SlowMean
from dsp.compressions.integrator import LONGEST_PATH, Integrator
from dsp.compressions.round_trips import RoundTripFinder
from dsp.compressions.series import SeriesMerger
from dsp.compressions.sketch import Sketch
from dsp.compressions.strokes import PERIODS, SHALLOWEST_MM, StrokeFinder, Turn, TurnKind
from dsp.conditioning.quality import Alive
from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Samples, to_samples
from dsp.stream import Filter, SampleBuffer, butterworth, is_whole, zero_gaps

LEAK_HZ = 0.3
LARGEST_BIAS_MM_S2 = 0.12 * GRAVITY_MM_S2
LINGER = 0.2  # of a descent's duration, which covers the leaky integral's lead
REST_LAG = to_samples(0.25)  # a descent that began this long ago has been noticed
TOP_SEARCH = to_samples(0.1)
TOP_SPREAD_MM = 1.0  # the standard deviations of the three kinds of anchor
REST_SPREAD_MM = 1.0
BOTTOM_SPREAD_MM = 2.0
USUAL_FOLLOWS = 0.4  # of the way to each new depth
AFTER_A_GAP = to_samples(1.8)  # no depth is given for this long after a gap
DEEPEST_MM = 110.0  # a deeper stroke by itself is the sensor being put down
PLAINLY_WILD_MM = 80.0  # of travel by the leaky integral, which shows that a deeper one is no drift
LATEST_REPORT = to_samples(0.15)
PLAIN_MM_S = 130.0  # on the beat, this speed is a compression even where impacts have spoiled the integral
STILL_FALLING = 0.5  # of the descent's top speed


class Accelerometer:
    """A `Sensor` for acceleration. `vertical` turns its channels into upward acceleration in g, gravity included."""

    def __init__(self, vertical: Callable[[Sequence[Samples]], Samples]) -> None:
        leak = math.exp(-2 * math.pi * LEAK_HZ / RATE_HZ)
        self._vertical = vertical
        self._alive = Alive()
        self._bias = SlowMean()
        self._high_pass = butterworth(1, LEAK_HZ, "highpass")
        self._to_velocity = Filter([0.5 / RATE_HZ] * 2, [1, -leak])
        self._to_position = Filter([0.5 / RATE_HZ] * 2, [1, -leak])
        self._strokes = StrokeFinder(LINGER)
        self._round_trips = RoundTripFinder()
        self._series = SeriesMerger()
        self._integrator = Integrator()
        self._depth_trace = Sketch()
        self._missing = SampleBuffer(LONGEST_PATH, blank=0.0)
        self._last = Compression(-(10**9), 0)
        self._in_a_row = 0
        self._usual_mm = math.nan  # the running mean of the last few depths

    def __call__(self, *channels: Samples) -> Movement:
        # Zero, or NaN where an axis is missing or the sensor is stuck. Adding it carries the gaps into other signals.
        missing = self._alive(sum(channels[1:3], channels[0])) * 0
        down_mm_s2 = (1 - self._vertical([channel + missing for channel in channels])) * GRAVITY_MM_S2
        unbiased = down_mm_s2 - self._bias(down_mm_s2).clip(-LARGEST_BIAS_MM_S2, LARGEST_BIAS_MM_S2)
        velocity = self._to_velocity(self._high_pass(zero_gaps(unbiased)))
        self._missing.append(missing)
        self._integrator.append(zero_gaps(down_mm_s2))
        self._depth_trace.extend(missing)
        quick = [found for turn in self._strokes(velocity) if (found := self._follow(turn))]
        trips = [
            trip if self._is_clear_of_gaps(trip.known_at) else trip._replace(depth_mm=math.nan)
            for trip in self._round_trips(unbiased)
        ]
        compressions = self._series(quick, trips, self._missing.end)
        position = self._to_position(velocity)
        return Movement(self._depth_trace.release(), position + missing, velocity + missing, compressions)

    def _is_clear_of_gaps(self, now: int) -> bool:
        return is_whole(self._missing[now - AFTER_A_GAP : now + 1])

    def _follow(self, turn: Turn) -> Compression | None:
        """Anchors the integral at a turn, and returns the compression if the turn is the bottom of one."""
        integrator = self._integrator
        now = turn.known_at
        if now - integrator.anchored_at > LONGEST_PATH:
            integrator.restart(now - LONGEST_PATH // 2)
        if not is_whole(missing := self._missing[integrator.anchored_at : now + 1]):
            integrator.restart(integrator.anchored_at + int(np.flatnonzero(np.isnan(missing))[-1]))
        if turn.kind is TurnKind.BOTTOM:
            return self._measure(turn)
        if turn.kind is TurnKind.REST:
            integrator.anchor_top(max(integrator.anchored_at, now - REST_LAG), REST_SPREAD_MM)
        elif integrator.anchored_at == self._last.deepest_at:
            # The chest is back at its top after a compression, so the rise can be drawn.
            rise = integrator.path(now + 1)
            self._depth_trace.draw(now, integrator.anchored_at, rise[: rise.argmin() + 1], self._last.depth_mm, 0.0)
        return None

    def _measure(self, turn: Turn) -> Compression | None:
        """The compression that ends at this bottom, if it is one. Its depth is NaN until the integral has settled."""
        integrator = self._integrator
        in_a_row = self._in_a_row if turn.ended_at - self._last.deepest_at <= to_samples(PAUSE_S) else 0
        top = self._top_before(turn)
        integrator.anchor_top(top, TOP_SPREAD_MM, learn=in_a_row > 0)
        self._strokes.drifting = integrator.wobbles
        descent = integrator.path(turn.known_at + 1)
        trusted = integrator.settled
        on_beat = turn.ended_at - self._last.deepest_at in PERIODS and turn.fastest_mm_s > PLAIN_MM_S and in_a_row > 1
        clear = on_beat or turn.travel_mm > 1.5 * SHALLOWEST_MM
        if trusted and not _is_compression(descent, turn):
            if not (on_beat or (turn.in_rhythm and clear)):
                return None
            integrator.restart(top)  # the rhythm goes on, so it is the integral that went astray
            trusted = False
        if not (trusted or clear):
            return None
        deepest = int(descent.argmax()) if trusted else max(0, (turn.ended_at + turn.known_at) // 2 - top)
        if not in_a_row:
            integrator.expect_new_bias()
        expected_mm = self._usual_mm if in_a_row > 1 else math.nan  # a series' first is often shallow
        depth_mm = integrator.anchor_bottom(top + deepest, expected_mm, BOTTOM_SPREAD_MM)
        trusted = trusted and self._is_clear_of_gaps(turn.known_at)
        usual_mm = depth_mm if math.isnan(expected_mm) else expected_mm + USUAL_FOLLOWS * (depth_mm - expected_mm)
        self._usual_mm = usual_mm if trusted else math.nan
        self._last = Compression(top + deepest, turn.known_at, depth_mm if trusted else math.nan)
        self._in_a_row = in_a_row + 1
        self._depth_trace.draw(turn.known_at, top, descent[: deepest + 1], 0.0, self._last.depth_mm)
        return self._last

    def _top_before(self, turn: Turn) -> int:
        """The sample at which the chest was highest before this descent."""
        anchored_at = self._integrator.anchored_at
        earliest = max(anchored_at, turn.began_at - TOP_SEARCH)
        if not self._integrator.settled:
            return max(anchored_at, turn.began_at)
        path = self._integrator.path(max(earliest, (turn.began_at + turn.ended_at) // 2) + 1)
        return earliest + int(path[earliest - anchored_at :].argmin())


def _is_compression(descent_mm: Samples, turn: Turn) -> bool:
    """Whether a descent has the depth of a compression, and has just come to a stop.

    After a knock the integral goes on falling; under a rescuer's hands the chest stops.
    """
    deepest = int(descent_mm.argmax())
    most_mm = math.inf if turn.in_rhythm and turn.travel_mm > PLAINLY_WILD_MM else DEEPEST_MM
    if not SHALLOWEST_MM <= min(descent_mm[deepest], 2 * turn.travel_mm) <= most_mm:
        return False
    speeds = descent_mm[1:] - descent_mm[:-1]
    return bool(speeds[-1] < STILL_FALLING * speeds[speeds.argmax()] and len(descent_mm) - deepest <= LATEST_REPORT)
