"""Trained weights, stored as plain arrays in `resources/weights`."""

import hashlib
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

import resources
from dsp.signals import Samples

FOLDER = resources.FOLDER / "weights"

ZEROS = np.zeros(16384, np.float32)

Matrix = NDArray[np.float32]


class Weights(dict[str, Matrix]):
    """A model's arrays, by name."""

    def linear(self, name: str, rows: Matrix) -> Matrix:
        """Applies the layer stored as `name.weight`, and `name.bias` if it has one."""
        out: Matrix = (rows.reshape(-1, rows.shape[-1]) @ self[f"{name}.weight"].T).reshape(*rows.shape[:-1], -1)
        if (bias := self.get(f"{name}.bias")) is not None:
            out += bias
        return out

    def part(self, prefix: str) -> "Weights":
        """The arrays stored as `prefix.name`, by `name`."""
        start = f"{prefix}."
        return Weights({name.removeprefix(start): array for name, array in self.items() if name.startswith(start)})


@cache
def load_weights(name: str) -> Weights:
    """Reads `name.npz`, once. All callers share the result, and must not change it."""
    with np.load(FOLDER / f"{name}.npz", allow_pickle=False) as stored:
        return Weights({key: np.asarray(stored[key], np.float32) for key in stored.files})


def fingerprint(name: str) -> Matrix:
    """Sixteen small numbers that change with `name`'s weights. A model that is trained behind it keeps them."""
    weights = load_weights(name)
    digest = hashlib.sha256(b"".join(weights[key].astype("<f4").tobytes() for key in sorted(weights))).digest()
    return np.array(list(digest[:16]), np.float32)


def rectified(values: Matrix) -> Matrix:
    """With its negative values set to zero, in place. numpy compares with an array far quicker than with a number."""
    flat = values.reshape(-1)
    for start in range(0, len(flat), len(ZEROS)):
        part = flat[start : start + len(ZEROS)]
        np.maximum(part, ZEROS[: len(part)], out=part)
    return flat.reshape(values.shape)


def expit(odds: ArrayLike) -> Samples:
    """From log-odds to a chance."""
    return np.asarray(0.5 + 0.5 * np.tanh(np.multiply(odds, 0.5)))
