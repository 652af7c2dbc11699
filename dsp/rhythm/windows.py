"""The form in which the default detector's models see the ECG. Training uses this same code."""

import numpy as np

from dsp.signals import Samples
from dsp.weights import Matrix

RATE_HZ = 125
SPAN = 512
QUIETEST_MV = 0.004


def prepare(clean_mv: Samples | Matrix, artifact_mv: Samples | Matrix) -> tuple[Matrix, Matrix]:
    """From windows at 125 Hz: their shapes, free of scale and polarity, and their sizes."""
    both = np.stack((clean_mv, artifact_mv), axis=-1, dtype=np.float32)
    both -= both.mean(axis=-2, keepdims=True)
    squares = both * both
    sizes_mv = np.sqrt(squares.mean(axis=-2, keepdims=True)) + np.float32(QUIETEST_MV)
    upright = np.where((squares * both)[..., :1].sum(axis=-2, keepdims=True) < 0, np.float32(-1), np.float32(1))
    scales_mv = np.maximum(sizes_mv, sizes_mv[..., :1])  # a small artifact stays small
    return upright * both / scales_mv, np.log10(sizes_mv[..., 0, :]) + np.float32(1)
