"""The default: the best of the published methods."""

from dsp.cancellers.lms import HarmonicLms

CANCELLER = HarmonicLms
