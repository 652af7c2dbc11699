"""Methods that judge the rhythm.

Each public module here is one method, offered under the module's name. It sets `DETECTOR` to its class.
"""

import math
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from dsp.catalog import Catalog
from dsp.rhythm.terms import Verdict
from dsp.signals import RATE_HZ, Samples

FLAT_MV = 0.1  # peak to peak; below it, asystole


class Window(NamedTuple):
    """The last seconds of readable signal, without gaps."""

    ecg_mv: Samples
    clean_mv: Samples
    idle_s: float  # since the last compression
    flat_seen_s: float = math.inf  # since the last pause, if that showed a flat line
    has_sensor: bool = True  # otherwise any compressions were taken from the ECG
    is_paced: bool = False  # a pacemaker has just fired, and its spikes have been taken out


class Detector(Protocol):
    """What a method implements. It is given a window of `shortest_s` to `longest_s`, once in `every_s`.

    A detector is made anew after every fault, so it may remember its earlier windows.
    """

    every_s: float
    shortest_s: float
    longest_s: float
    reads_default: bool  # the default canceller's trace, not the one on screen
    needs_reference: bool  # it would take uncleaned compressions for VF

    def __call__(self, window: Window) -> Verdict: ...


def verdicts(detector: Detector, windows: Sequence[Window]) -> list[Verdict]:
    """A detector's verdicts on windows that follow one another.

    A detector that is quicker with many at once has a method `judge_all`.
    """
    judge_all = getattr(detector, "judge_all", None)
    return judge_all(windows) if judge_all else [detector(window) for window in windows]


def typical_size_mv(ecg_mv: Samples) -> float:
    """The median second's size, peak to peak."""
    seconds = ecg_mv[len(ecg_mv) % RATE_HZ :].reshape(-1, RATE_HZ)
    return float(statistics.median((seconds.max(axis=1) - seconds.min(axis=1)).tolist())) + 1e-9


DETECTORS: Catalog[Callable[[], Detector]] = Catalog(__name__, "DETECTOR")
