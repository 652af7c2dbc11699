"""Proposes breaths from the chest's impedance, which rises by a few tenths of an ohm as the lungs fill.

Compressions and handling move it by more, so peaks are trusted only where they are alike in size and rhythm.
It looks back over a whole recording, and is no stage of the pipeline.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.signal import butter, find_peaks, sosfiltfilt

from dsp.signals import RATE_HZ, Mask, Samples

STEP = 50  # samples of which one mean is kept
SLOW_HZ = RATE_HZ / STEP
BAND_HZ = (0.06, 0.6)
SHORTEST_S = 20.0  # of impedance without a gap
SIZES_OHM = (0.1, 5.0)
WIDTHS_S = (0.7, 4.0)  # at half the height
RUN = 5  # peaks that must be alike
RIPPLE = 0.35  # of the highest neighbour; a lower peak is no breath
ALIKE = 1.8  # the most by which the sizes, or the intervals, of sure breaths differ
LONGEST_APART_S = 15.0


class ProposedBreath(NamedTuple):
    """A peak of the impedance that may be a breath."""

    time_s: float
    size_ohm: float
    is_sure: bool


def slowed(impedance_ohm: Samples) -> Samples:
    """An impedance at `SLOW_HZ`, from a whole number of `STEP`s."""
    return np.asarray(impedance_ohm.reshape(-1, STEP).mean(axis=1))


def propose_breaths(slow_ohm: Samples) -> list[ProposedBreath]:
    """The breaths in an impedance at `SLOW_HZ`."""
    edges = np.flatnonzero(np.diff(np.isfinite(slow_ohm), prepend=False, append=False)).reshape(-1, 2)
    parts = ((start, stop) for start, stop in edges.tolist() if stop - start >= SHORTEST_S * SLOW_HZ)
    return [breath for start, stop in parts for breath in _breaths_in(slow_ohm[start:stop], start / SLOW_HZ)]


def _breaths_in(slow_ohm: Samples, start_s: float) -> list[ProposedBreath]:
    band_pass = butter(3, BAND_HZ, "bandpass", fs=SLOW_HZ, output="sos")
    # Mirrored at its ends, since the usual padding makes a step of a compression that is cut off there.
    band_ohm = sosfiltfilt(band_pass, slow_ohm, padtype="even", padlen=round(SHORTEST_S * SLOW_HZ) - 1)
    widths = tuple(width_s * SLOW_HZ for width_s in WIDTHS_S)
    peaks, shapes = find_peaks(band_ohm, prominence=SIZES_OHM, width=widths, wlen=round(2 * WIDTHS_S[1] * SLOW_HZ))
    sizes_ohm = shapes["prominences"]
    if not len(peaks):
        return []
    stands_out = sizes_ohm >= RIPPLE * maximum_filter1d(sizes_ohm, 3)
    times_s = start_s + (peaks[stands_out] + 0.5) / SLOW_HZ
    sizes_ohm = sizes_ohm[stands_out]
    return list(map(ProposedBreath, times_s.tolist(), sizes_ohm.tolist(), _are_sure(times_s, sizes_ohm).tolist()))


def _are_sure(times_s: Samples, sizes_ohm: Samples) -> Mask:
    """Whether each peak is one of a run of even size and rhythm, as a bag or a ventilator gives."""
    is_sure = np.zeros(len(times_s), bool)
    for first in range(len(times_s) - RUN + 1):
        sizes = sizes_ohm[first : first + RUN]
        apart_s = np.diff(times_s[first : first + RUN])
        if sizes.max() <= ALIKE * sizes.min() and apart_s.max() <= min(ALIKE * apart_s.min(), LONGEST_APART_S):
            is_sure[first : first + RUN] = True
    return is_sure
