"""Causal dilated convolutions with residual connections, which give the streaming networks their memory."""

from collections.abc import Sequence

import numpy as np

from dsp.weights import Matrix, Weights, rectified


class DilatedStack:
    """Runs the layers on a stream: takes and returns (frames, *frame_shape). `tools.learning.Stack` trains them."""

    def __init__(self, weights: Weights, dilations: Sequence[int], frame_shape: tuple[int, ...]) -> None:
        self._weights = weights
        self._dilations = dilations
        self._memory = [np.zeros((2 * dilation, *frame_shape), np.float32) for dilation in dilations]

    def __call__(self, hidden: Matrix) -> Matrix:
        layer = self._weights.linear
        for number, dilation in enumerate(self._dilations):
            past = np.concatenate((self._memory[number], hidden))
            self._memory[number] = past[-2 * dilation :]
            # A kernel of three taps.
            seen = np.concatenate((past[: -2 * dilation], past[dilation:-dilation], hidden), axis=-1)
            change = layer(f"mix.{number}", rectified(layer(f"look.{number}", seen)))
            hidden = np.add(change, hidden, out=change)
        return hidden
