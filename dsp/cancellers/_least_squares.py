"""Recursive least squares with forgetting, a batch of samples at a time."""

import numpy as np
from scipy.linalg import lapack

from dsp.signals import RATE_HZ, Samples

BATCH = 48


class RecursiveLeastSquares:
    """Predicts each target from its regressors with the weights that fit all the samples before it.

    It keeps the normal equations, not their inverse, which would grow without bound whenever the chest rests.
    Output trails input by `BATCH` samples.
    """

    def __init__(self, size: int, memory_s: float, ridge: float) -> None:
        self._keep = np.exp(-1 / (memory_s * RATE_HZ))
        self._decay = self._keep ** np.arange(1, BATCH + 1)
        self._ridge = ridge * np.eye(size)
        self._gram = np.zeros((size, size))  # XᵀX
        self._cross = np.zeros(size)  # Xᵀy
        self._rows = np.empty((0, size + 1))
        self._predicted = np.zeros(BATCH)

    def __call__(self, regressors: Samples, targets: Samples) -> Samples:
        """Takes regressors (samples, size) and targets (samples,), and returns as many predictions."""
        rows = np.vstack((self._rows, np.column_stack((regressors, targets))))
        whole = len(rows) - len(rows) % BATCH
        batches = rows[:whole].reshape(-1, BATCH, rows.shape[1])
        self._rows = rows[whole:]
        predicted = np.concatenate([self._predicted, *(self._predict(b[:, :-1], b[:, -1]) for b in batches)])
        self._predicted = predicted[len(targets) :]
        return predicted[: len(targets)]

    def _predict(self, x: Samples, y: Samples) -> Samples:
        """Predicts one batch of targets, and then learns from it.

        The errors of sample-by-sample RLS are the innovations of the batch, which a Cholesky factor yields.
        """
        solved = lapack.dposv(self._gram + self._ridge, np.column_stack((x.T, self._cross)))[1]
        covariance = x @ solved[:, :-1]
        covariance.flat[:: BATCH + 1] += self._decay
        factor = lapack.dpotrf(covariance.T, lower=1, clean=0, overwrite_a=1)[0]
        errors = lapack.dtrtrs(factor, y - x @ solved[:, -1], lower=1)[0] * factor.diagonal()
        # Add the batch to the normal equations, its older samples with less weight.
        weighted = x.T * (self._decay[-1] / self._decay)
        self._gram = self._decay[-1] * self._gram + weighted @ x
        self._cross = self._decay[-1] * self._cross + weighted @ y
        return np.asarray(y - errors)
