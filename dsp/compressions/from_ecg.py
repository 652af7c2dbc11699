"""Compressions from the ECG alone, where there is no sensor.

Taking VF or VT for compressions would erase a shockable rhythm, so this is strict. One large wave, steady at a
compression's rate, must hold most of the power: VF and shockable VT are faster. And its finer shape must vary, for
a heart repeats itself more exactly than a rescuer. A weaker artifact is missed, and stays in the trace.

Departure from PSAA (patent KR 10-1683908): its surrogate reference is the ECG below 6 Hz, which holds most
of VF. This one ends at 2.6 Hz.
"""

from typing import NamedTuple

import numpy as np

from dsp.compressions.events import Compression, Movement
from dsp.signals import RATE_HZ, Samples, gap, to_samples
from dsp.stream import HighPass, SampleBuffer, Steps, butterworth, ticks

WINDOW = to_samples(6.0)
EVERY = to_samples(1.0)
RATES_HZ = (85 / 60, 130 / 60)
PEAK_HZ = 0.2  # half the width of the wave's spectral peak
SHARE_TO_START = 0.8
SHARE_TO_GO_ON = 0.45
LEAST_OVERTONES = 0.12  # slow VT and flutter are nearly sine waves
HEARTLIKE = 0.92  # the correlation of the overtones from one cycle to the next
HEART_MEMORY = to_samples(30.0)
LEAST_MV = 0.15
FADED = 0.6  # of the wave's RMS: a lower crest means that compressions have stopped
OFF_BEAT = 0.25  # of the period
FFT_SIZE = 2048
TAPER = np.sqrt(np.hanning(WINDOW))
HERTZ = np.fft.rfftfreq(FFT_SIZE, 1 / RATE_HZ)
CANDIDATES = np.flatnonzero((HERTZ > 1.0) & (HERTZ < 12))


class Fundamental(NamedTuple):
    """The strongest periodic component of a window of ECG."""

    share: float = 0.0  # of the window's power, with its octave
    rms_mv: float = 0.0
    period: float = 0.0  # in samples
    repeats: float = 0.0  # the correlation of its overtones from one cycle to the next
    overtones: float = 0.0  # their share of the power


def strongest_wave(ecg_mv: Samples) -> Fundamental:
    """The strongest component of one `WINDOW`. All zeros unless it is large enough, and at a rate of CPR."""
    power = np.abs(np.fft.rfft(ecg_mv * TAPER, FFT_SIZE)) ** 2 * (2 / FFT_SIZE / (TAPER @ TAPER))
    peak_hz = HERTZ[CANDIDATES[power[CANDIDATES].argmax()]]
    in_peak = power[np.abs(HERTZ - peak_hz) <= PEAK_HZ].sum()
    if not RATES_HZ[0] <= peak_hz <= RATES_HZ[1] or in_peak < LEAST_MV**2:
        return Fundamental()
    above = (1.5 * peak_hz < HERTZ) & (HERTZ < 25)
    overtones = np.fft.irfft(power * above)  # their autocorrelation
    period = RATE_HZ / peak_hz
    repeats = overtones[round(0.9 * period) : round(1.1 * period)].max() / (overtones[0] + 1e-15)
    in_octave = power[np.abs(HERTZ - 2 * peak_hz) <= PEAK_HZ].sum()
    return Fundamental(
        (in_peak + in_octave) / power.sum(), np.sqrt(in_peak), period, repeats, power[above].sum() / power.sum()
    )


class EcgSensor:
    """A `Sensor` that counts the crests of the artifact in the ECG as compressions. It gives no depth."""

    def __init__(self) -> None:
        self._high_pass = HighPass(0.5)
        self._band_pass = butterworth(2, (1.2, 2.6), "bandpass")
        self._steps = Steps()
        self._ecg = SampleBuffer(WINDOW, blank=0.0)
        self._wave = SampleBuffer(2, blank=0.0)
        self._accepted_wave: Fundamental | None = None
        self._crest_at = -(10**9)
        self._heart_at = -(10**9)  # when the wave last repeated as exactly as a heartbeat

    def __call__(self, *channels: Samples) -> Movement:
        start = self._ecg.end
        ecg_mv = self._high_pass(channels[0])
        wave_mv = self._band_pass(ecg_mv)
        self._ecg.append(ecg_mv)
        self._wave.append(wave_mv)
        slopes = np.diff(self._wave[start - 2 :])
        crests = [(start + int(n), True) for n in np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))]
        checks = [(stop - 1, False) for stop in ticks(start, self._ecg.end, EVERY) if stop >= WINDOW]
        compressions = []
        # In time order, so that the result does not depend on where the blocks end.
        for now, is_crest in sorted(checks + crests):
            if not is_crest:
                self._check(now + 1)
            elif self._is_compression(now, wave_mv[now - start]):
                compressions.append(Compression(now - 1, now))
        return Movement(gap(len(ecg_mv)), wave_mv, self._steps(wave_mv) * RATE_HZ, compressions)

    def _check(self, stop: int) -> None:
        """Decides whether the window that ends at `stop` shows compressions."""
        wave = strongest_wave(self._ecg[stop - WINDOW : stop])
        if wave.repeats > HEARTLIKE:
            self._heart_at = stop
        clear = wave.share >= SHARE_TO_START and wave.overtones >= LEAST_OVERTONES
        enough = wave.share >= SHARE_TO_GO_ON if self._accepted_wave else clear
        self._accepted_wave = wave if enough and stop - self._heart_at > HEART_MEMORY else None

    def _is_compression(self, now: int, height_mv: float) -> bool:
        interval = now - self._crest_at
        self._crest_at = now
        wave = self._accepted_wave
        return wave is not None and height_mv > FADED * wave.rms_mv and abs(interval / wave.period - 1) < OFF_BEAT
