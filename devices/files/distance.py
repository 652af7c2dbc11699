"""Reads a file's channel of depth or distance as serial profiles do: without error codes, and from the chest's rest."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from devices.files.adjusted import Adjusted
from devices.recording import Recording
from dsp.compressions.accelerometer import DEEPEST_MM
from dsp.compressions.strokes import SHALLOWEST_MM
from dsp.signals import Block, Channel, Samples

LIFT_MM = 20  # no chest is pulled further above its rest
ERROR_CODES = (-1, 0, 255, 8190, 8191, 65535)
CODE_APART_MM = 15  # a value among those that has a reading this near is a reading too
FEWEST_LEVELS = 5  # different readings, beside which a code can be told
APART_MM = 60  # a chest passes through every depth, so no true reading lies this far from all others
FARTHEST_MM = 10_000  # larger values are counted as this, which bounds the survey
STILL_S = 1.0
STILL_MM = 2.5  # the standard deviation over that time
NOISY_STILL_MM = 6.0  # the same, for a sensor that is never stiller
FASTEST_MM_S = 1000.0  # no chest moves faster
LEAST_JUMP_MM = 15.0
MOST_JUMPS = 0.1  # of all changes; with more, the sensor is just slower than its file's rows
AT_ZERO_MM = 3  # a rest this near to zero needs no correction
RARE = 0.002  # of the readings, which may be strays


class DepthScale(NamedTuple):
    """How a channel's values become depth."""

    valid_mm: tuple[float, float] = (-math.inf, math.inf)
    errors: int = 0  # the values outside it
    rest_mm: float = 0.0
    sign: int = 1

    @property
    def changes_anything(self) -> bool:
        return bool(self.errors or self.rest_mm or self.sign < 0)

    def depth_mm(self, values_mm: Samples) -> Samples:
        is_valid = (values_mm >= self.valid_mm[0]) & (values_mm <= self.valid_mm[1])
        return np.where(is_valid, self.sign * (values_mm - self.rest_mm), np.nan)

    def remarks(self) -> Iterator[str]:
        if self.errors:
            yield f"its depth holds error codes or impossible values ({self.errors} in all), which are read as gaps"
        if self.rest_mm:
            way = "rises" if self.sign > 0 else "falls"
            yield f"its depth is read as a distance that {way} from {self.rest_mm:.0f} mm at rest"


class AsDepth(Adjusted):
    """A view of a recording, with its depth as a `DepthScale` says."""

    def __init__(self, original: Recording, reading: DepthScale) -> None:
        super().__init__(original)
        self.origin_s = original.origin_s
        self._reading = reading

    def read(self, start_s: float, stop_s: float) -> Block:
        block = super().read(start_s, stop_s)
        return {**block, Channel.DEPTH: self._reading.depth_mm(block[Channel.DEPTH])}


class DistanceSurvey:
    """Counts a channel's values, and the levels at which it lay still, to the millimetre."""

    def __init__(self, rate_hz: float) -> None:
        self._window = max(1, round(STILL_S * rate_hz))
        self._values = Counter[int]()
        self._stills = Counter[int]()
        self._noisy_stills = Counter[int]()
        self._arrivals = Counter[int]()  # at each level, from another
        self._jumps = Counter[int]()  # those of them that no chest could have made
        self._jump_mm = max(LEAST_JUMP_MM, FASTEST_MM_S / rate_hz)

    def add(self, values_mm: Samples) -> None:
        values_mm = values_mm.clip(-FARTHEST_MM, FARTHEST_MM)
        self._values.update(_counted(values_mm))
        windows = values_mm[: len(values_mm) // self._window * self._window].reshape(-1, self._window)
        lows_mm, levels_mm, highs_mm = np.quantile(windows, (0.16, 0.5, 0.84), axis=1).reshape(3, -1)
        self._stills.update(_counted(levels_mm[highs_mm - lows_mm < 2 * STILL_MM]))
        self._noisy_stills.update(_counted(levels_mm[highs_mm - lows_mm < 2 * NOISY_STILL_MM]))
        changes_mm = np.abs(np.diff(values_mm))
        self._arrivals.update(_counted(values_mm[1:][changes_mm > 0]))
        self._jumps.update(_counted(values_mm[1:][changes_mm > self._jump_mm]))

    def reading(self) -> DepthScale:
        if not self._values:
            return DepthScale()
        levels = self._true_levels()
        counts = np.array([self._values[level] for level in levels])
        low_mm, high_mm = (levels[at] for at in counts.cumsum().searchsorted(counts.sum() * np.array([RARE, 1 - RARE])))
        rest_mm, sign = self._rest(low_mm, high_mm)
        # Far above its rest, the sensor has been taken off the chest.
        levels = [level for level in levels if sign * (rest_mm - level) < APART_MM] or levels
        errors = self._values.total() - sum(self._values[level] for level in levels)
        valid_mm = (levels[0] - 0.5, levels[-1] + 0.5) if errors else DepthScale().valid_mm
        return DepthScale(valid_mm, errors, rest_mm if abs(rest_mm) > AT_ZERO_MM else 0.0, sign)

    def _true_levels(self) -> list[int]:
        """The values that are readings, in order: the fullest group of them, less any codes."""
        levels = np.array(sorted(self._values))
        if self._jumps.total() < MOST_JUMPS * self._arrivals.total():
            levels = self._between_smooth_levels(levels)
        others = levels[~np.isin(levels, ERROR_CODES)]
        if len(others) >= FEWEST_LEVELS:
            is_code = [one in ERROR_CODES and np.abs(others - one).min() > CODE_APART_MM for one in levels.tolist()]
            levels = levels[~np.array(is_code)]
        groups = np.split(levels, np.flatnonzero(np.diff(levels) > APART_MM) + 1)
        return list(max(groups, key=lambda group: (self._fullness(group.tolist()), -abs(group[0]))).tolist())

    def _between_smooth_levels(self, levels: NDArray[np.int_]) -> NDArray[np.int_]:
        """Leaves out the levels at either end that are mostly reached by a jump, as any code is."""
        smooth = [level for level in levels.tolist() if 2 * self._jumps[level] <= self._arrivals[level]]
        return np.array([level for level in levels.tolist() if smooth[0] <= level <= smooth[-1]])

    def _fullness(self, levels: Iterable[int]) -> float:
        """It grows with both the readings and their variety: a code has only the one, and a stray beam the other."""
        return sum(math.sqrt(self._values[level]) for level in levels)

    def _rest(self, low_mm: int, high_mm: int) -> tuple[float, int]:
        """The level at rest, and the sign of a press from there. Readings run from `low_mm` to `high_mm`."""
        if high_mm - low_mm < SHALLOWEST_MM:  # it was never pressed, so nothing shows what its level means
            return 0.0, 1
        stills = _within(self._stills, low_mm, high_mm) or _within(self._noisy_stills, low_mm, high_mm)
        if any(abs(level) <= AT_ZERO_MM for level in stills):
            return 0.0, -1 if -low_mm > max(LIFT_MM, high_mm) else 1
        if stills:
            return self._rest_among(stills, low_mm)
        if abs(low_mm) <= LIFT_MM:
            return 0.0, 1
        if abs(high_mm) <= LIFT_MM:
            return 0.0, -1
        return self._usual_top_mm(high_mm), -1  # never at rest and never near zero, it can only be a distance

    def _usual_top_mm(self, high_mm: int) -> float:
        """The commonest value near the top, where the chest lingers. The very highest is noise."""
        return max(range(high_mm - 2 * AT_ZERO_MM, high_mm + 1), key=lambda level: self._values[level])

    def _rest_among(self, stills: dict[int, int], low_mm: int) -> tuple[float, int]:
        """The level at rest and the sign of a press, from how often the channel lay still at each level."""
        usual_mm = statistics.median_low(Counter(stills).elements())
        presses_mm = range(round(SHALLOWEST_MM) + 1, round(DEEPEST_MM))  # a few millimetres are a breath, or noise
        falls, rises = (self._fullness(usual_mm + way * mm for mm in presses_mm) for way in (-1, 1))
        sign = -1 if falls > rises else 1
        if abs(low_mm) <= AT_ZERO_MM and sign > 0:
            return 0.0, 1  # it is a depth already, and somebody leant on the chest
        # Hands may lie on the chest for most of the time, so a level that is plainly less pressed is the rest.
        highest_mm = sign * min(sign * level for level in stills)
        return (highest_mm if AT_ZERO_MM < abs(highest_mm - usual_mm) < LIFT_MM else usual_mm), sign


def _within(counts: Counter[int], low_mm: int, high_mm: int) -> dict[int, int]:
    return {level: count for level, count in counts.items() if low_mm - 1 <= level <= high_mm + 1}


def _counted(values_mm: Samples) -> dict[int, int]:
    levels, counts = np.unique(np.rint(values_mm[np.isfinite(values_mm)]).astype(int), return_counts=True)
    return dict(zip(levels.tolist(), counts.tolist(), strict=True))
