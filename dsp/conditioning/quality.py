"""Says when an ECG cannot be read."""

from enum import StrEnum

import numpy as np

from dsp.signals import RATE_HZ, Mask, Samples, to_samples

WINDOW = to_samples(4.0)
RECENT = to_samples(0.5)
MOST_MISSING = 0.2
STILL_MV = 1e-6
STILL_FOR = to_samples(0.8)  # even asystole has noise
RAIL_SPAN_MV = 1.0
RAIL_MARGIN = 0.15  # of the span: resampling overshoots a rail
MOST_ON_RAIL = 0.3
SHOCK_MV = 5.0
SHOCK_RATIO = 4.0


class Fault(StrEnum):
    NO_ECG = "no_ecg"  # the source has no such channel
    MISSING = "missing"
    FLAT = "flat"
    SATURATED = "saturated"
    SHOCK = "shock"


def find_fault(raw_mv: Samples, ecg_mv: Samples, compressing: bool) -> Fault | None:
    """What is wrong with the end of this `WINDOW` of signal, before and after conditioning."""
    if np.count_nonzero(np.isnan(raw_mv[-RECENT:])) > MOST_MISSING * RECENT:
        return Fault.MISSING
    still = np.abs(np.diff(raw_mv[-2 * RATE_HZ :])) < STILL_MV
    if still[-STILL_FOR:].all():
        return Fault.FLAT
    if np.count_nonzero(still) > MOST_ON_RAIL * len(still) and _is_railed(raw_mv[-len(still) :], still):
        return Fault.SATURATED
    peak_mv = np.fmax.reduce(np.abs(ecg_mv[-RECENT:]))
    if not compressing and peak_mv > SHOCK_MV and peak_mv > SHOCK_RATIO * np.fmax.reduce(np.abs(ecg_mv[:-RECENT])):
        return Fault.SHOCK
    return None


def _is_railed(raw_mv: Samples, still: Mask) -> bool:
    low, high = np.nanmin(raw_mv), np.nanmax(raw_mv)
    at_edge = np.minimum(raw_mv - low, high - raw_mv) < RAIL_MARGIN * (high - low)
    _, counts = np.unique(raw_mv[still & at_edge].round(5), return_counts=True)
    on_rails = np.sort(counts)[-2:].sum()  # a quiet baseline wanders over many levels; rails are two at most
    return bool(high - low > RAIL_SPAN_MV and on_rails > MOST_ON_RAIL * len(still))
