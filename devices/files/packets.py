"""Finds the packets that were lost from a stream whose packets differ in size, and whose rows share a stamp.

The time from one packet to the next follows its size. Where it is longer by more than the stamps' jitter, and the next
few packets do not make that up, samples are missing.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d

from dsp.signals import Samples

FEWEST_PACKETS = 20
SMALLEST_PACKET = 4  # samples, as a rule; stamps that only jitter make smaller ones
EXACT = 0.1  # samples, within which stamps have no jitter, so that packets of any size can be told
MOST_JITTER = 0.15  # of a packet
MUCH = 0.002  # of all samples
LEAST_LIKENESS = 0.7  # the correlation of the whole packets' times with their sizes
LEAST_LOST = 1.5  # samples
JITTERS = 4.0  # times the usual misfit, beyond which a wait is no jitter
CATCH_UP = 8  # packets


def places_among_uneven_packets(stamps_s: Samples, ragged: NDArray[np.int_]) -> NDArray[np.int_] | None:
    """Each row's sample number, if the rows came in uneven packets of which some were lost; else None.

    `ragged` are the places that were found without this, which stand unless they miss much.
    """
    starts = np.flatnonzero(np.diff(stamps_s, prepend=-np.inf) > 0)
    sizes = np.diff(starts, append=len(stamps_s))
    if len(starts) < FEWEST_PACKETS or np.median(sizes) < 2:
        return None
    waits_s = np.diff(stamps_s[starts])
    # A packet has the time of its first sample, or else of its last.
    own = min((sizes[:-1], sizes[1:]), key=lambda own: np.median(np.abs(_surplus(waits_s, own))))
    surplus = _surplus(waits_s, own)
    exact = waits_s / np.median(waits_s / own) - own
    if exact.min() > -EXACT and (np.abs(exact) < EXACT).mean() > 0.5:
        surplus, least = exact, 0.5
    elif np.median(sizes) < SMALLEST_PACKET:
        return None
    else:
        least = max(LEAST_LOST, JITTERS * float(np.median(np.abs(surplus))))
    is_whole = np.abs(surplus) <= least
    if least > JITTERS * MOST_JITTER * np.median(sizes) or not (np.ptp(own[is_whole]) and np.ptp(waits_s[is_whole])):
        return None
    if np.corrcoef(waits_s[is_whole], own[is_whole])[0, 1] < LEAST_LIKENESS:
        return None
    late = np.cumsum(surplus)
    floor = minimum_filter1d(late, CATCH_UP, mode="nearest", origin=-(CATCH_UP // 2))  # over the packets ahead
    kept = floor - np.append(0, late[:-1])
    lost = np.where((surplus > least) & (kept > least / 2), np.rint(np.where(kept > surplus - least, surplus, kept)), 0)
    if lost.sum() - (ragged[-1] + 1 - len(ragged)) <= MUCH * len(ragged):
        return None
    return np.asarray(np.arange(len(stamps_s)) + np.repeat(np.append(0, np.cumsum(lost)), sizes), int)


def stamps_within_packets(stamps_s: Samples, places: NDArray[np.int_]) -> Samples:
    """A time for each row, from that of its packet. Rows that share one would bias the rate between frequent gaps."""
    starts = np.flatnonzero(np.diff(stamps_s, prepend=-np.inf) > 0)
    period_s = stamps_s[starts[-1]] / places[starts[-1]]
    late_s = stamps_s - places * period_s
    stamped = min((starts, starts[1:] - 1), key=lambda rows: np.abs(np.diff(late_s[rows])).mean())
    return np.asarray(places * period_s + np.interp(places, places[stamped], late_s[stamped] - late_s[stamped[0]]))


def _surplus(waits_s: Samples, sizes: NDArray[np.int_]) -> Samples:
    """By how many samples each wait is longer than its packet."""
    period_s = np.median(waits_s / sizes)
    for _ in range(2):
        misfit = np.abs(waits_s / period_s - sizes)
        is_whole = misfit <= max(LEAST_LOST, JITTERS * np.median(misfit))
        period_s = waits_s[is_whole].sum() / sizes[is_whole].sum()
    return np.asarray(waits_s / period_s - sizes)
