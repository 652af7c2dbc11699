"""A canceller that models the path from reference to ECG at each frequency (Halperin, US 2014/0187975).

H = S_xy / S_xx from short recent segments, applied to the reference by overlap-add.

Departure: S_xx gets a small floor, or H would fit the ECG wherever the reference has no power.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dsp.cancellers import Reference
from dsp.cancellers._stitch import Stitcher
from dsp.compressions.phase import CompressionPhase
from dsp.signals import RATE_HZ, Samples
from dsp.stream import SampleBuffer, ticks, zero_gaps

SEGMENT = 160
JUMP = 40
TAPER = np.sqrt(np.hanning(SEGMENT + 1)[:-1] * 2 * JUMP / SEGMENT)
KEEP = np.exp(-JUMP / RATE_HZ / 2.0)  # a memory of two seconds
FLOOR = 1e-4  # of the reference's strongest frequency


class Spectral:
    """Estimates the transfer function from the chest's velocity to the ECG by short-time Fourier transform."""

    delay_samples = SEGMENT

    def __init__(self) -> None:
        self._x = SampleBuffer(SEGMENT, blank=0.0)
        self._y = SampleBuffer(SEGMENT, blank=0.0)
        self._spectra = np.zeros((2, SEGMENT // 2 + 1), complex)
        self._stitcher = Stitcher(self.delay_samples)
        self._phase = CompressionPhase(self.delay_samples)

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        start = self._y.end
        self._x.append(zero_gaps(reference.velocity))
        self._y.append(zero_gaps(ecg_mv))
        self._stitcher.extend(len(ecg_mv))
        if stops := ticks(start, self._y.end, JUMP):
            for stop, predicted_mv in zip(stops, self._predict(stops), strict=True):
                self._stitcher.add(stop - SEGMENT, predicted_mv)
        _, gate = self._phase(reference.last_deepest)
        return gate * self._stitcher.release(len(ecg_mv))

    def _predict(self, stops: range) -> Samples:
        """The tapered artifact in the segment that ends at each stop: (stops, SEGMENT)."""
        span = slice(stops[0] - SEGMENT, stops[-1])
        x, y = (
            np.fft.rfft(sliding_window_view(buffer[span], SEGMENT)[::JUMP] * TAPER) for buffer in (self._x, self._y)
        )
        spectra = np.stack((x * x.conj(), y * x.conj()), axis=1)
        # In place, each segment's S_xx and S_xy become running sums.
        for segment in spectra:
            segment += KEEP * self._spectra
            self._spectra = segment
        s_xx = spectra[:, 0].real
        s_xy = spectra[:, 1]
        path = s_xy / (s_xx + FLOOR * s_xx.max(axis=1, keepdims=True) + 1e-9)
        return np.asarray(np.fft.irfft(path * x) * TAPER)


CANCELLER = Spectral
