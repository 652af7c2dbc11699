"""Trained weights, stored as plain arrays in `resources/weights`."""

import hashlib
from functools import cache

import numpy as np
from numpy.typing import NDArray

import resources

FOLDER = resources.FOLDER / "weights"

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
    """A checksum of `name`'s weights, as sixteen small numbers. A model that is trained on its output stores it."""
    weights = load_weights(name)
    digest = hashlib.sha256(b"".join(weights[key].astype("<f4").tobytes() for key in sorted(weights))).digest()
    return np.array(list(digest[:16]), np.float32)


def rectified(values: Matrix) -> Matrix:
    """Sets the negative values to zero, in place, and returns the array."""
    return np.maximum(values, 0, out=values)
