"""What the training scripts share: the optimiser, and saving."""

import sys
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import nn
from torch.nn import functional
from tqdm import trange

from dsp.weights import FOLDER

MOMENTUM = 0.95
DECAY = 0.05


class _Product(torch.autograd.Function):  # type: ignore[misc]
    """`rows @ weight.T`, with the product and its gradients computed by `_times`."""

    @staticmethod
    def forward(context: Any, rows: torch.Tensor, weight: torch.Tensor) -> torch.Tensor:
        context.save_for_backward(rows, weight)
        return _times(rows, weight.T)

    @staticmethod
    def backward(context: Any, slope: torch.Tensor) -> tuple[torch.Tensor | None, torch.Tensor]:
        rows, weight = context.saved_tensors
        slope = slope.contiguous()
        for_rows = _times(slope, weight) if context.needs_input_grad[0] else None
        return for_rows, _times(slope.T, rows)


def _times(left: torch.Tensor, right: torch.Tensor) -> torch.Tensor:
    return torch.from_numpy(left.detach().numpy() @ right.detach().numpy())


class Linear(nn.Linear):  # type: ignore[misc]
    """A linear layer that multiplies with numpy, which on some processors is twice as quick as PyTorch."""

    def forward(self, rows: torch.Tensor) -> torch.Tensor:
        out = _Product.apply(rows.reshape(-1, rows.shape[-1]), self.weight)
        return (out if self.bias is None else out + self.bias).unflatten(0, rows.shape[:-1])


class Stack(nn.Module):  # type: ignore[misc]
    """The twin of `dsp.dilated.DilatedStack`, for a network to build on."""

    def __init__(self, dilations: Sequence[int], width: int) -> None:
        super().__init__()
        self._dilations = dilations
        self.look = nn.ModuleList(Linear(3 * width, width) for _ in dilations)
        self.mix = nn.ModuleList(Linear(width, width) for _ in dilations)

    def remember(self, hidden: torch.Tensor) -> torch.Tensor:
        for dilation, look, mix in zip(self._dilations, self.look, self.mix, strict=True):
            past = functional.pad(hidden, (0, 0, 2 * dilation, 0))
            seen = torch.cat((past[:, : hidden.shape[1]], past[:, dilation:-dilation], hidden), -1)
            hidden = hidden + mix(functional.relu(look(seen)))
        return hidden


def seed_torch(seed: int) -> None:
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # with more, the order of sums and so the result would vary
    torch.set_flush_denormal(True)


def fold_of(record: str, folds: int) -> int:
    return zlib.crc32(record.encode()) % folds


def tensor(values: ArrayLike) -> torch.Tensor:
    return torch.from_numpy(np.asarray(values, np.float32))


class Muon(torch.optim.Optimizer):  # type: ignore[misc]
    """Steps along the orthogonalised momentum (Jordan et al., 2024).

    PyTorch's own works in bfloat16, which is fifteen times slower on a processor without it.
    """

    def __init__(self, matrices: Sequence[torch.Tensor]) -> None:
        super().__init__(matrices, {"lr": 0.0})
        self._momenta = [torch.zeros_like(matrix) for matrix in matrices]

    def step(self) -> None:
        rate, matrices = (self.param_groups[0][key] for key in ("lr", "params"))
        for matrix, momentum in zip(matrices, self._momenta, strict=True):
            direction = _orthogonalised(matrix.grad.lerp(momentum.lerp_(matrix.grad, 1 - MOMENTUM), MOMENTUM))
            as_large_as_adams = 0.2 * max(matrix.shape) ** 0.5
            matrix.data -= rate * (DECAY * matrix.data + as_large_as_adams * direction)


def _orthogonalised(matrix: torch.Tensor) -> torch.Tensor:
    """The matrix with every singular value brought near one, by five Newton-Schulz steps."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(5):
        gram = _times(matrix, matrix.T)
        matrix = 3.4445 * matrix + _times(2.0315 * _times(gram, gram) - 4.775 * gram, matrix)
    return matrix


def optimise(network: nn.Module, next_loss: Callable[[], torch.Tensor], steps: int, rate: float) -> None:
    """Trains a network: its matrices with Muon, which here learns faster than Adam, and the rest with AdamW."""
    matrices = [p for p in network.parameters() if p.ndim == 2]
    others = [p for p in network.parameters() if p.ndim != 2]
    optimisers = [Muon(matrices), torch.optim.AdamW(others, rate, weight_decay=0.0)]
    losses = []
    for step in trange(steps, disable=None):
        loss = next_loss()
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 5.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min((step + 1) / 60, 1 - step / steps)
            optimiser.step()
        losses.append(loss.item())
        if len(losses) == 500:
            print(f"step {step + 1}: loss {np.mean(losses):.4f}", file=sys.stderr, flush=True)
            losses.clear()


def save_weights(name: str, arrays: Mapping[str, ArrayLike], kind: type[np.floating] = np.float16) -> None:
    FOLDER.mkdir(exist_ok=True)
    np.savez_compressed(
        FOLDER / f"{name}.npz", allow_pickle=False, **{k: np.asarray(v, kind) for k, v in arrays.items()}
    )
