"""Detects VF and EMD with two filters, without beat detection (patent KR 10-2020-0036384).

In VF the QRS band falls quiet while the fibrillation band stays busy. In the source's EMD both stay small. The source
describes its four features in two ways, per segment and running, and both sets are computed.

Departures: the source names no bands, thresholds or rule. Here each feature casts a vote that turns at its threshold,
and `tools/fit_published.py` fitted the bands, thresholds and votes. The start-up scale is bounded, and a test in
millivolts keeps a faint signal from being VF. The two running sizes vote as ratios, which need no scale. Waves of
both signs are counted, so that reversed leads change nothing.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.special import expit

from dsp.rhythm.detectors import FLAT_MV, Window, typical_size_mv
from dsp.rhythm.terms import Advice, Feature, Rhythm, Verdict
from dsp.signals import RATE_HZ, Mask, Samples, to_samples
from dsp.stream import butterworth
from dsp.weights import Matrix, load_weights

SEGMENT = to_samples(2.0)
RUNNING = to_samples(0.3)
SCALE_MV = (0.1 / 64, 0.4 / 64)  # the bounds of the source's scale C
QUIET = 64  # in units of C
HIGH_RATIO = 2.0
FAINT_MV = 0.2
LONE_BEATS = 3.0  # times the typical second's size
EMD_AFTER_S = 2.0
VF_AFTER_S = 4.0


class Measures(NamedTuple):
    """The eight features of a window. `TITLES` describes them, in the same order."""

    lopsided_peaks: float
    crossings: float
    unsteady_waves: float
    lopsided_area: float
    qrs_share: float
    steadiness: float
    faint_s: float
    fibrillating_s: float


TITLES = (  # with the top of each one's scale, and its unit
    ("Highest against lowest peak", 3, "×"),
    ("Zero crossings in 2 s", 40, ""),
    ("Change in the count of waves", 6, ""),
    ("Area above against below", 2, "×"),
    ("QRS band against VF band", 2, "×"),
    ("Steadiness of the VF band", 1, ""),
    ("Time with both bands faint", EMD_AFTER_S, "s"),
    ("Time with only the VF band busy", VF_AFTER_S, "s"),
)


def start_up_scale_mv(ecg_mv: Samples) -> float:
    """The scale C: a 64th of the largest step between samples in the first four seconds."""
    return float(np.clip(np.abs(np.diff(ecg_mv[: 2 * SEGMENT])).max() / 64, *SCALE_MV))


def measure(ecg_mv: Samples, scale_mv: float, bands_hz: Matrix) -> Measures:
    """The features of a window. Those per segment are means over its segments.

    `bands_hz` is (2, 2): the edges of the QRS band, then of the VF band.
    """
    whole = len(ecg_mv) // SEGMENT * SEGMENT
    qrs, vf_band = (
        butterworth(2, (float(low), float(high)), "bandpass")(ecg_mv)[-whole:] / scale_mv for low, high in bands_hz
    )
    qrs_size, vf_size = (
        ndimage.maximum_filter1d(x, RUNNING) - ndimage.minimum_filter1d(x, RUNNING) + 1e-6 for x in (qrs, vf_band)
    )
    segments = vf_band.reshape(-1, SEGMENT)
    high = vf_size > HIGH_RATIO * qrs_size
    above = segments.clip(min=1e-6)
    below = (-segments).clip(min=1e-6)
    waves = np.diff(np.abs(segments) > 0.3 * np.abs(segments).max(axis=1, keepdims=True)).sum(axis=1) / 4
    peaks = [size.reshape(-1, SEGMENT).max(axis=1) for size in (qrs_size, vf_size)]
    return Measures(
        _lopsided(above.max(axis=1), below.max(axis=1)),
        float(np.diff(segments > 0).sum(axis=1).mean()),
        float(np.abs(np.diff(waves)).mean()),
        _lopsided((above**2).sum(axis=1), (below**2).sum(axis=1)),
        float(np.median(peaks[0] / peaks[1])),
        float(np.mean(np.quantile(vf_size.reshape(-1, SEGMENT), 0.2, axis=1) / peaks[1])),
        min(EMD_AFTER_S, _longest_s((qrs_size < QUIET) & (vf_size < FAINT_MV / scale_mv))),
        min(VF_AFTER_S, _longest_s((np.abs(qrs) < 2 * QUIET) & high)),
    )


def votes(measures: Samples, thresholds: Samples | Matrix, widths: Samples | Matrix) -> Samples:
    """Each feature's vote: between −1 and 1, and 0 at its threshold."""
    return np.asarray(np.tanh((measures - thresholds) / widths))


def _lopsided(above: Samples, below: Samples) -> float:
    """The geometric mean ratio of the larger side to the smaller, so that the lead's polarity does not matter."""
    return float(np.exp(np.abs(np.log(above / below)).mean()))


def _longest_s(holds: Mask) -> float:
    """The duration of the longest run of true samples."""
    return float(np.diff(np.flatnonzero(~holds), prepend=-1, append=len(holds)).max() - 1) / RATE_HZ


class FilterBank:
    """Advises a shock when the weighted votes of the `Measures` are for VF, and the signal is not faint."""

    every_s = 2.0
    shortest_s = 4.0
    longest_s = 8.5
    reads_default = False
    needs_reference = True

    def __init__(self) -> None:
        self._fit = load_weights("filter_bank")
        self._scale_mv = 0.0

    def __call__(self, window: Window) -> Verdict:
        fit = self._fit
        size_mv = typical_size_mv(window.clean_mv)
        self._scale_mv = self._scale_mv or start_up_scale_mv(window.clean_mv)
        measures = measure(window.clean_mv, self._scale_mv, fit["bands_hz"])
        odds = float(votes(np.array(measures), fit["thresholds"], fit["widths"]) @ fit["votes"] + fit["offset"])
        features = (
            Feature("Sum of the votes", odds, 0, -10, 10),
            *(
                Feature(title, value, float(threshold), 0, top, unit, bool(vote > 0))
                for (title, top, unit), value, threshold, vote in zip(
                    TITLES, measures, fit["thresholds"], fit["votes"], strict=True
                )
            ),
        )
        if size_mv < FLAT_MV and np.ptp(window.clean_mv) < FAINT_MV:
            return Verdict(Rhythm.ASYSTOLE, Advice.NO_SHOCK, 1 - size_mv / FLAT_MV / 2, features)
        lone_beats = measures.faint_s >= EMD_AFTER_S and np.ptp(window.clean_mv) > LONE_BEATS * size_mv
        if odds > 0 and size_mv >= FLAT_MV and not lone_beats:
            return Verdict(Rhythm.VF, Advice.SHOCK, float(expit(odds)), features)
        rhythm = Rhythm.EMD if measures.faint_s >= EMD_AFTER_S else Rhythm.ORGANISED
        return Verdict(rhythm, Advice.NO_SHOCK, max(0.5, float(expit(-odds))), features)


DETECTOR = FilterBank
