"""The form in which the default detector's models see the ECG. Training uses this same code."""

import numpy as np
from numpy.typing import NDArray

from dsp.rhythm.repetition import repetition, unrepeated
from dsp.signals import Samples
from dsp.weights import Matrix

RATE_HZ = 125
SPAN = 512
REACH = 2 * SPAN  # only the search for a steady period looks this far back
QUIETEST_MV = 0.004


def prepare(clean_mv: Samples | Matrix, artifact_mv: Samples | Matrix) -> tuple[Matrix, Matrix]:
    """The shapes of these windows, free of scale and polarity, and figures that describe them.

    The input is (windows, `SPAN` to `REACH` samples) at 125 Hz. The shapes, (windows, SPAN, 3), are the cleaned ECG,
    the artifact removed, and what does not repeat. The figures, a row for each window, are their sizes, and how
    steadily the measured ECG repeats.
    """
    signals_mv = np.zeros((2, len(clean_mv), REACH), np.float32)
    signals_mv[..., -clean_mv.shape[1] :] = clean_mv, artifact_mv
    return prepare_with(signals_mv[0], signals_mv[1], *repetition(signals_mv.sum(axis=0)))


def prepare_with(
    clean_mv: Matrix, artifact_mv: Matrix, periods: NDArray[np.int_], autocorrelation: Matrix
) -> tuple[Matrix, Matrix]:
    """The shapes and figures that `prepare` gives, for windows of `REACH` samples whose `repetition` is known."""
    ecg_mv = clean_mv + artifact_mv
    signals = (clean_mv[:, -SPAN:], artifact_mv[:, -SPAN:], unrepeated(ecg_mv, periods, SPAN))
    shapes = np.stack(signals, axis=1, dtype=np.float32)
    shapes -= shapes.mean(axis=2, keepdims=True)
    sizes_mv = np.sqrt((shapes * shapes).mean(axis=2, keepdims=True)) + np.float32(QUIETEST_MV)
    shapes *= upright_signs(shapes[:, :1]) / np.maximum(sizes_mv, sizes_mv[:, :1])  # a small artifact stays small
    figures = (np.log10(sizes_mv[..., 0]) + 1, 2 * autocorrelation, periods / 40 - 2, (ecg_mv != 0).mean(axis=1))
    return np.ascontiguousarray(shapes.swapaxes(1, 2)), np.column_stack(figures).astype(np.float32)


def upright_signs(windows: Matrix) -> Matrix:
    """For each window along the last axis, the sign that makes its skewness positive."""
    centred = windows - windows.mean(axis=-1, keepdims=True)
    return np.where((centred * centred * centred).sum(axis=-1, keepdims=True) < 0, np.float32(-1), np.float32(1))
