"""VF's amplitude spectrum area over a case, from those windows alone that hold nothing but VF."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from app.resuscitation.proposal import Observations
from app.resuscitation.readings import READ_WITHIN_S, spells_of
from app.resuscitation.spans import ALWAYS, Span
from app.review.gatherer import Gatherer
from dsp.amsa import WINDOW, WINDOW_S
from dsp.rhythm.terms import Rhythm
from dsp.signals import RATE_HZ, Mask, Samples

MARGIN_S = 1.0  # round a compression or a shock; and within which a fault is told


class AmsaTrend(NamedTuple):
    """The middle of each window of undisturbed VF, and its AMSA by `dsp.amsa.CONVENTION`."""

    times_s: Samples
    amsa_mv_hz: Samples


def amsa_trend(gathered: Gatherer, seen: Observations) -> AmsaTrend:
    amsa_mv_hz = np.array(gathered.amsa.figures)
    starts_s = WINDOW_S * np.arange(len(amsa_mv_hz), dtype=np.float64)
    is_vf = np.zeros(len(starts_s), bool)
    for start_s, stop_s in spells_of(Rhythm.VF, seen.stretches):
        is_vf |= (starts_s >= start_s) & (starts_s + WINDOW_S + MARGIN_S <= stop_s)
    if is_vf.any():
        is_vf &= np.isfinite(amsa_mv_hz) & ~_touched(starts_s, _disturbances(gathered, seen))
    return AmsaTrend(starts_s[is_vf] + WINDOW_S / 2, amsa_mv_hz[is_vf])


def _disturbances(gathered: Gatherer, seen: Observations) -> Iterable[Span]:
    moments_s = (*seen.shocks_s, *gathered.proposed_shocks_s, *(one.time_s for one in gathered.compressions))
    yield from (Span(time_s - MARGIN_S, time_s + MARGIN_S) for time_s in moments_s)
    yield from (*seen.sets, *gathered.sensor_gaps, *gathered.moving.inside(ALWAYS))
    for doubted in gathered.doubts.within(0, WINDOW * len(gathered.amsa.figures)):
        yield Span(doubted.start / RATE_HZ, doubted.stop / RATE_HZ)
    # These are told some seconds after they begin.
    others = (one.span for one in seen.stretches if one.rhythm not in (Rhythm.VF, Rhythm.UNKNOWN))
    for start_s, stop_s in (*gathered.cpr_in_ecg.inside(ALWAYS), *others):
        yield Span(start_s - READ_WITHIN_S, stop_s)


def _touched(starts_s: Samples, spans: Iterable[Span]) -> Mask:
    """Which of the windows that begin at these times overlap any of the spans."""
    touched = np.zeros(len(starts_s), bool)
    for start_s, stop_s in spans:
        touched[starts_s.searchsorted(start_s - WINDOW_S, "right") : starts_s.searchsorted(stop_s)] = True
    return touched
