"""PSAA with the patent's own figures: a window of 128 samples, 16 lags and a jump of 16, edges left out."""

from functools import partial

from dsp.cancellers.psaa import Psaa, PsaaSettings

CANCELLER = partial(Psaa, PsaaSettings(window=128, taps=16, tap_spacing=1, lead=0, jump=16, margin=16))
