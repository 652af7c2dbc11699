"""How far a signal repeats at a rate of CPR. Compressions do, and so do many heartbeats, but VF does not."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft

from dsp.weights import Matrix

PERIODS = np.arange(52, 104)  # in samples at 125 Hz: 144 to 73 a minute
MULTIPLES = np.array([1 / 3, 1 / 2, 1, 2, 3])  # of the period; rapid VT repeats at a half or a third of it too
FFT_SIZE = 1536
PIECE = 64  # samples, about one compression
CYCLES = 6  # earlier ones, with which a piece is compared
SLACK = np.arange(-16, 17)  # samples by which one may lie from its place in a steady rhythm


def repetition(ecg_mv: Matrix) -> tuple[NDArray[np.int_], Matrix]:
    """For each row: the best period, and the autocorrelation of the signal and its slope at `MULTIPLES` of it."""
    waves = np.stack((ecg_mv[:, 4:], ecg_mv[:, 4:] - ecg_mv[:, :-4]), axis=1)
    sizes = np.abs(waves).mean(axis=2, keepdims=True) + np.float32(1e-6)
    limited = waves.clip(-1.5 * sizes, 1.5 * sizes) / sizes  # so that a few large beats do not decide
    spectrum = fft.rfft(limited - limited.mean(axis=2, keepdims=True), FFT_SIZE)
    autocorrelation = fft.irfft(spectrum.real**2 + spectrum.imag**2)[..., : 3 * PERIODS[-1] + 1]
    autocorrelation /= autocorrelation[..., :1] + np.float32(1e-6)
    scores = (2 * autocorrelation[..., PERIODS] + autocorrelation[..., 2 * PERIODS]).sum(axis=1)
    periods = PERIODS[scores.argmax(axis=1)]
    lags = (periods[:, None, None] * MULTIPLES).round().astype(int)
    return periods, np.asarray(np.take_along_axis(autocorrelation, lags, axis=2).reshape(len(periods), -1), np.float32)


def unrepeated(ecg_mv: Matrix, periods: NDArray[np.int_], count: int) -> Matrix:
    """The last `count` samples, less the median of three neighbouring cycles: a filter too simple to erase VF."""
    now = np.arange(-count, 0)
    periods = periods[:, None]
    rows = np.arange(len(ecg_mv))[:, None]
    after = now + periods
    # The two cycles before, and the one after. Where that lies in the future, the third before takes its place.
    third = np.where(after < 0, after, now - 3 * periods)
    a, b, c = (ecg_mv[rows, at] for at in (now - periods, now - 2 * periods, third))
    median = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
    return np.asarray(ecg_mv[:, -count:] - median)


def unmatched(ecg_mv: Matrix, periods: NDArray[np.int_], count: int) -> tuple[Matrix, Matrix]:
    """The last `count` samples, less the mean of the earlier cycles; and how like each piece those cycles are.

    A rescuer is no clock, so each piece finds its own place in each cycle before it.
    """
    ends = ecg_mv.shape[1] - np.arange(count - PIECE, -1, -PIECE)
    found = [_unmatched_piece(ecg_mv[:, :end], periods) for end in ends]
    return np.hstack([left_mv for left_mv, _ in found]), np.hstack([likeness for _, likeness in found])


def _unmatched_piece(ecg_mv: Matrix, periods: NDArray[np.int_]) -> tuple[Matrix, Matrix]:
    piece_mv = _centred(ecg_mv[:, -PIECE:])
    rows = np.arange(len(ecg_mv))[:, None, None]
    firsts = ecg_mv.shape[1] - PIECE - periods[:, None] * np.arange(1, CYCLES + 1) + SLACK[0]
    around_mv = ecg_mv[rows, firsts[..., None] + np.arange(PIECE + len(SLACK) - 1)]
    candidates_mv = sliding_window_view(around_mv, PIECE, axis=2)  # (rows, cycles, places, samples)
    products = np.einsum("rcps,rs->rcp", candidates_mv, piece_mv)
    energies = _sums(around_mv * around_mv) - _sums(around_mv) ** 2 / PIECE
    own_energy = (piece_mv * piece_mv).sum(axis=1)[:, None, None]
    likeness = 2 * products / (energies + own_energy + np.float32(1e-4))  # 1 for the same shape and size
    cycles_mv = candidates_mv[rows[..., 0], np.arange(CYCLES), likeness.argmax(axis=2)]
    best = likeness.max(axis=2)
    trust = np.maximum(best, np.float32(0.01))[..., None] ** 2  # a cycle from a pause counts for nothing
    usual_mv = _centred((trust * cycles_mv).sum(axis=1) / trust.sum(axis=1))
    # A stroke may be deeper than the usual one, and a fraction of a sample later.
    left_mv = _without(_without(piece_mv, usual_mv), _centred(np.gradient(usual_mv, axis=1)))
    return left_mv, np.column_stack((best[:, 0], best.mean(axis=1), best.max(axis=1)))


def _sums(samples: Matrix) -> Matrix:
    """The sum of every run of `PIECE` samples along the last axis."""
    running = np.cumsum(samples, axis=-1, dtype=float)
    sums = running[..., PIECE - 1 :].copy()
    sums[..., 1:] -= running[..., :-PIECE]
    return sums.astype(np.float32)


def _centred(rows: Matrix) -> Matrix:
    return np.asarray(rows - rows.mean(axis=1, keepdims=True))


def _without(rows: Matrix, shapes: Matrix) -> Matrix:
    """Each row, less its projection onto the same row of `shapes`."""
    amounts = (rows * shapes).sum(axis=1) / ((shapes * shapes).sum(axis=1) + np.float32(1e-4))
    return np.asarray(rows - amounts[:, None] * shapes)
