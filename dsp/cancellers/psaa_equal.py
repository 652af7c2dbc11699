"""PSAA, stitched with equal weights in place of centre weights."""

from functools import partial

from dsp.cancellers.psaa import EQUAL_WEIGHTS, Psaa, PsaaSettings

CANCELLER = partial(Psaa, PsaaSettings(weights=EQUAL_WEIGHTS))
