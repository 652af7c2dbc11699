"""What the breaths say: their rate, over-ventilation, and a rise in EtCO₂ that suggests a return of circulation."""

import math
import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from app.resuscitation.guidelines import RISE_MMHG, ROSC_ETCO2_MMHG
from app.resuscitation.spans import Periods, Span
from dsp.airflow import Inflation
from dsp.capnography import Breath

RATE_OVER_S = 30.0
STALE_S = 30.0  # longer than a set of 30 compressions and its pause
JUDGED_OVER_S = 60.0
FEWEST_BREATHS = 3
ROUNDING_PER_MIN = 0.5  # the screen shows a whole number, so a rate is too fast only this far past its limit
LONGEST_WITHOUT_S = 60.0

AnyBreath = Breath | Inflation  # in a capnogram, or else measured as flow or counted
B = TypeVar("B", bound=AnyBreath)


class Rise(NamedTuple):
    """An abrupt and lasting rise in EtCO₂."""

    time_s: float
    from_mmhg: float
    to_mmhg: float


def breaths_in(breaths: Sequence[B], span: Span) -> Sequence[B]:
    first = bisect_left(breaths, span.start_s, key=lambda breath: breath.time_s)
    return breaths[first : bisect_right(breaths, span.stop_s, key=lambda breath: breath.time_s)]


def rate_per_min(breaths: Sequence[AnyBreath], now_s: float) -> float:
    """The rate of breaths over the last half minute; NaN if there were too few.

    It counts from the last breath before that, so that pairs of breaths do not read as fast ones.
    """
    stop = bisect_right(breaths, now_s, key=lambda breath: breath.time_s)
    first = max(0, bisect_right(breaths, now_s - RATE_OVER_S, key=lambda breath: breath.time_s) - 1)
    if stop - first < FEWEST_BREATHS or now_s - breaths[stop - 1].time_s > STALE_S:
        return math.nan
    if now_s - breaths[first].time_s > RATE_OVER_S + STALE_S:  # that one was before a break
        first += 1
    since_s = breaths[stop - 1].time_s - breaths[first].time_s
    return 60 * (stop - first - 1) / since_s if since_s >= RATE_OVER_S / 3 else math.nan


def mean_rate_per_min(breaths: Sequence[AnyBreath], spans: Sequence[Span]) -> float:
    """The mean rate of breaths within these spans, less the times without a capnogram or without breaths."""
    intervals_s = np.concatenate([[], *(np.diff([one.time_s for one in breaths_in(breaths, span)]) for span in spans)])
    intervals_s = intervals_s[intervals_s <= STALE_S]
    return float(60 / intervals_s.mean()) if len(intervals_s) >= FEWEST_BREATHS else math.nan


def over_ventilation(breaths: Sequence[AnyBreath], arrests: Sequence[Span], most_per_min: float) -> list[Span]:
    """The times in arrest at which breaths came faster than this for half a minute or more."""
    too_fast = Periods()
    for one, following in pairwise(breaths):
        # The rate that the screen showed a quarter of a minute later is the one that is centred here.
        rate = rate_per_min(breaths, following.time_s + RATE_OVER_S / 2)
        if rate > most_per_min + ROUNDING_PER_MIN and following.time_s - one.time_s < RATE_OVER_S / 3:
            too_fast.add(Span(one.time_s, following.time_s))
    return [part for arrest in arrests for part in too_fast.inside(arrest) if part.length_s >= RATE_OVER_S]


def without_breaths(breaths: Sequence[AnyBreath], arrests: Sequence[Span]) -> list[Span]:
    """The times in arrest, once a capnogram has begun, at which it showed no breath for over a minute."""
    times_s = [*(breath.time_s for breath in breaths), math.inf]
    lulls = (Span(*pair) for pair in pairwise(times_s) if pair[1] - pair[0] > LONGEST_WITHOUT_S)
    parts = (Span(max(lull.start_s, one.start_s), min(lull.stop_s, one.stop_s)) for lull in lulls for one in arrests)
    return [part for part in parts if part.length_s > LONGEST_WITHOUT_S]


def rises(etco2: Sequence[Breath], arrests: Sequence[Span]) -> list[Rise]:
    """The rises of EtCO₂ in arrest: a minute well above the minute before, and at the level of a beating heart."""
    found: list[Rise] = []
    for breath in (breath for arrest in arrests for breath in breaths_in(etco2, arrest)):
        time_s = breath.time_s
        before = [one.etco2_mmhg for one in breaths_in(etco2, Span(time_s - JUDGED_OVER_S, time_s - 1e-3))]
        after = [one.etco2_mmhg for one in breaths_in(etco2, Span(time_s, time_s + JUDGED_OVER_S))]
        if min(len(before), len(after)) < 2 or (found and time_s - found[-1].time_s < 2 * JUDGED_OVER_S):
            continue
        least_mmhg = max(statistics.median(before) + RISE_MMHG, ROSC_ETCO2_MMHG)
        if min(after) >= least_mmhg:  # it lasts if no breath of that minute falls back
            found.append(Rise(time_s, statistics.median(before), statistics.median(after)))
    return found
