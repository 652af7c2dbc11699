"""The amplitude spectrum area (AMSA) of an ECG: each frequency's amplitude times that frequency, summed.

Published values differ with the band, the window and the scaling, so `CONVENTION` goes wherever a value does.
"""

import numpy as np
from scipy.signal.windows import tukey

from dsp.signals import RATE_HZ, Samples

WINDOW = 512
WINDOW_S = WINDOW / RATE_HZ
BAND_HZ = (2.0, 48.0)
SPIKE = 5.0  # deviations; VF has no such peak, and its high frequencies would outweigh the rest
TAPER = tukey(WINDOW, 0.2)
HERTZ = np.fft.rfftfreq(WINDOW, 1 / RATE_HZ)
WEIGHTS_HZ = np.where((BAND_HZ[0] <= HERTZ) & (BAND_HZ[1] >= HERTZ), HERTZ, 0.0)
CONVENTION = (
    f"The sum of amplitude times frequency from {BAND_HZ[0]:g} to {BAND_HZ[1]:g} Hz, in windows of {WINDOW_S:.2f} s "
    "(Tukey, 0.2; one-sided peak amplitudes) of the ECG filtered to 0.5–45 Hz."
)


def amsa_mv_hz(ecg_mv: Samples) -> Samples:
    """The AMSA of each whole `WINDOW` of these samples; NaN for one with a gap or a spike."""
    windows_mv = ecg_mv[: len(ecg_mv) // WINDOW * WINDOW].reshape(-1, WINDOW)
    centred_mv = windows_mv - windows_mv.mean(axis=1, keepdims=True)
    amplitudes_mv = np.abs(np.fft.rfft(centred_mv * TAPER)) * (2 / TAPER.sum())
    has_spike = np.abs(centred_mv).max(axis=1) > SPIKE * centred_mv.std(axis=1)
    return np.where(has_spike, np.nan, amplitudes_mv @ WEIGHTS_HZ)
