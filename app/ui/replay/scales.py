"""The range of values that a track's height spans."""

import numpy as np

from app.monitor.sweep import PARTS, fitting_scale, waveform_range
from app.review.tracks import DEPTH, Track
from dsp.channels import WAVEFORMS
from dsp.signals import Channel, Samples

DEPTH_MM = (-5.0, 80.0)
USUAL = {Channel.BEDSIDE_SPO2: (80.0, 100.0), Channel.BEDSIDE_TEMPERATURE: (34.0, 40.0)}  # which are widened to fit
LEAST_MV = 0.5
OUTLYING_PERCENT = 1.0  # at each end, so that a shock runs off the scale and does not set it


def range_of(track: Track, values: Samples, gain: float = 1.0) -> tuple[float, float]:
    """The range for these values. `gain` enlarges an ECG."""
    known = values[np.isfinite(values)]
    if track == DEPTH:
        return DEPTH_MM
    if track.channel in USUAL:
        least, most = USUAL[track.channel]
        return float(known.min(initial=least)), float(known.max(initial=most))
    if track.unit == "mV":
        half_mv = (fitting_scale(known, LEAST_MV) if len(known) >= PARTS else LEAST_MV) / gain
        return -half_mv, half_mv
    if track.channel in WAVEFORMS and WAVEFORMS[track.channel].tops:
        return waveform_range(WAVEFORMS[track.channel], known, 0.0, 1.0)
    low, high = np.percentile(known, (OUTLYING_PERCENT, 100 - OUTLYING_PERCENT)).tolist() if len(known) else (0.0, 0.0)
    margin = 0.15 * (high - low) or 1.0
    return low - margin, high + margin
