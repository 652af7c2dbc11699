"""Routines that cprscope now takes from numpy and scipy, under their released names."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy import special

from dsp.signals import Samples


def windows_of(samples: NDArray[Any], width: int) -> NDArray[Any]:
    return sliding_window_view(samples, width)


def expit(odds: ArrayLike) -> Samples:
    return np.asarray(special.expit(odds))
