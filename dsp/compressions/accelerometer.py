"""Depth from an accelerometer.

A leaky integral, which cannot drift but runs a little early, says when the chest turns. The true double integral,
anchored at those turns, says how far it went. Each half of a compression is drawn once it is over.
"""

import math

import numpy as np

from dsp.compressions.events import PAUSE_S, Compression, Movement
from dsp.compressions.integrator import LONGEST_PATH, Integrator
from dsp.compressions.strokes import SHALLOWEST_MM, Kind, StrokeFinder, Turn
from dsp.conditioning.quality import Alive
from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Samples, to_samples
from dsp.stream import Filter, Tape, butterworth, zero_gaps

LEAK_HZ = 0.3
LINGER = 0.25  # of a descent's duration, which covers the leaky integral's lead
REST_LAG = to_samples(0.25)  # a descent that began this long ago has been noticed
TOP_SEARCH = to_samples(0.12)
TOP_SPREAD_MM, REST_SPREAD_MM, BOTTOM_SPREAD_MM = 1.5, 1.0, 3.0
TRUSTED_MM_S = 70.0
TRACE_DELAY = to_samples(0.6)


class Accelerometer:
    def __init__(self) -> None:
        leak = math.exp(-2 * math.pi * LEAK_HZ / RATE_HZ)
        self._high_pass = butterworth(1, LEAK_HZ, "highpass")
        self._to_velocity, self._to_position = (Filter([0.5 / RATE_HZ] * 2, [1, -leak]) for _ in range(2))
        self._strokes, self._integrator = StrokeFinder(LINGER), Integrator()
        self._alive, self._given = Alive(), Tape(LONGEST_PATH, blank=0.0)
        self._last = Compression(-(10**9), 0)
        self._canvas, self._canvas_start = np.empty(0), 0

    def __call__(self, *channels: Samples) -> Movement:
        down_mm_s2 = (1 - self._alive(channels[0])) * GRAVITY_MM_S2
        missing = down_mm_s2 * 0
        self._given.append(down_mm_s2)
        velocity = self._to_velocity(self._high_pass(zero_gaps(down_mm_s2)))
        self._integrator.append(zero_gaps(down_mm_s2))
        self._canvas = np.concatenate((self._canvas, missing))
        compressions = [found for turn in self._strokes(velocity) if (found := self._follow(turn))]
        done = max(0, len(self._canvas) - TRACE_DELAY)
        depth_mm, self._canvas = self._canvas[:done], self._canvas[done:]
        self._canvas_start += done
        return Movement(depth_mm, self._to_position(velocity) + missing, velocity + missing, compressions)

    def _follow(self, turn: Turn) -> Compression | None:
        integrator = self._integrator
        if turn.known_at - integrator.anchored_at > LONGEST_PATH:
            integrator.restart(turn.known_at - LONGEST_PATH // 2)
        if len(lost := np.flatnonzero(np.isnan(self._given[integrator.anchored_at : turn.known_at + 1]))):
            integrator.restart(integrator.anchored_at + int(lost[-1]))
        if turn.kind is Kind.BOTTOM:
            return self._measure(turn)
        if turn.kind is Kind.REST:
            integrator.anchor_top(max(integrator.anchored_at, turn.known_at - REST_LAG), REST_SPREAD_MM)
        elif integrator.anchored_at == self._last.deepest_at:
            rise = integrator.path(turn.known_at + 1)
            self._draw(turn, rise[: rise.argmin() + 1], self._last.depth_mm, 0.0)
        return None

    def _measure(self, turn: Turn) -> Compression | None:
        integrator = self._integrator
        in_series = turn.ended_at - self._last.deepest_at <= to_samples(PAUSE_S)
        earliest = max(integrator.anchored_at, turn.began_at - TOP_SEARCH)
        before = integrator.path(max(earliest, (turn.began_at + turn.ended_at) // 2) + 1)
        top = earliest + int(before[earliest - integrator.anchored_at :].argmin())
        integrator.anchor_top(top, TOP_SPREAD_MM, learn=in_series)
        descent = integrator.path(turn.known_at + 1)
        trusted = integrator.doubt_mm_s < TRUSTED_MM_S
        deepest = int(descent.argmax()) if trusted else max(0, (turn.ended_at + turn.known_at) // 2 - top)
        if (min(descent[deepest], 2 * turn.travel_mm) if trusted else turn.travel_mm / 2) < SHALLOWEST_MM:
            return None
        depth_mm = integrator.anchor_bottom(
            top + deepest, self._last.depth_mm if in_series else math.nan, BOTTOM_SPREAD_MM
        )
        self._last = Compression(top + deepest, turn.known_at, depth_mm if trusted else math.nan)
        self._draw(turn, descent[: deepest + 1], 0.0, self._last.depth_mm, top)
        return self._last

    def _draw(self, turn: Turn, path: Samples, from_mm: float, to_mm: float, start: int | None = None) -> None:
        """Stretches a path between two depths, and draws the part of it that has not left yet."""
        start = self._integrator.anchored_at if start is None else start
        if path[-1] != path[0]:
            skip = max(0, turn.known_at - TRACE_DELAY - start)
            shape = np.clip((path[skip:] - path[0]) / (path[-1] - path[0]), 0, 1)
            first = start + skip - self._canvas_start
            part = self._canvas[first : first + len(shape)]
            part[:] = part * 0 + from_mm + (to_mm - from_mm) * shape
