"""The atrial rate: the first main peak of the atrial signal's spectrum (patent KR 10-1321290)."""

import numpy as np

from dsp.beats.shifting import vertex
from dsp.beats.terms import Spectrum
from dsp.signals import RATE_HZ, Samples, to_samples
from dsp.stream import zero_gaps

WINDOW = to_samples(12.0)
CELL = 5  # samples that are summed into one value
FFT = 1024
LEAST_KNOWN = 0.5  # the share of the window that must be free of gaps
SHOWN_HZ = (2.0, 15.0)
RATES_HZ = (3.4, 11.0)
_ALL_HZ = np.fft.rfftfreq(FFT, CELL / RATE_HZ).astype(float)
SHOWN = slice(*np.searchsorted(_ALL_HZ, SHOWN_HZ))
HERTZ = _ALL_HZ[SHOWN]
STEP_HZ = float(_ALL_HZ[1])
RATES = slice(*np.searchsorted(HERTZ, RATES_HZ))
TAPER = np.sin(np.pi * np.linspace(0, 1, WINDOW // CELL - 1)) ** 0.7
UNDO_STEPS = 1 / np.sin(np.pi * HERTZ * CELL / RATE_HZ) ** 2  # the inverse of a first difference's power gain
BLUR = np.hanning(13)  # an atrial rate wanders by a few tenths of a hertz
TILT = np.minimum(HERTZ / 6, 1) ** 2  # motion and what is left of T waves lie low
MAIN = 0.5  # of the highest peak
PEAK_WIDTH_HZ = 0.6


def spectrum_of(atrial_mv: Samples) -> Spectrum | None:
    """The spectrum of one `WINDOW` of the atrial signal, or None if too much of it is missing.

    It is taken from the first difference, so that drift and gaps do not leak into the band.
    """
    cells = atrial_mv.reshape(-1, CELL).sum(axis=1)
    steps = cells[1:] - cells[:-1]
    if np.count_nonzero(np.isfinite(steps)) < LEAST_KNOWN * len(steps):
        return None
    periodogram = np.abs(np.fft.rfft(zero_gaps(steps) * TAPER, FFT)[SHOWN]) ** 2 * UNDO_STEPS
    power = np.convolve(periodogram, BLUR, "same") + 1e-18
    peak = _first_main_peak(power * TILT)
    peak_hz = float(HERTZ[peak] + STEP_HZ * vertex(*power[peak - 1 : peak + 2].tolist()))
    near = np.minimum(np.abs(HERTZ - peak_hz), np.abs(HERTZ - 2 * peak_hz)) < PEAK_WIDTH_HZ
    return Spectrum(HERTZ, power / power.max(), peak_hz, float(power[near].sum() / power.sum()))


def _first_main_peak(power: Samples) -> int:
    """The index of the highest peak, unless that is the second harmonic of one nearly as high."""
    inner = power[RATES]
    is_peak = (inner > power[RATES.start - 1 : RATES.stop - 1]) & (inner >= power[RATES.start + 1 : RATES.stop + 1])
    heights = inner * is_peak
    highest = int(heights.argmax())
    at_half_rate = heights * (np.abs(HERTZ[RATES] - HERTZ[RATES][highest] / 2) < 0.2)
    return int(RATES.start + (at_half_rate.argmax() if at_half_rate.max() > MAIN * heights[highest] else highest))
