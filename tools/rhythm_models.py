"""The two designs of classifier in PyTorch: the twins of `dsp.rhythm.network.classify`."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional

from dsp.rhythm.evidence import OTHERS, SHOCKABLE
from dsp.rhythm.network import LAYERS, Kind
from dsp.weights import Matrix
from tools.learning import tensor

SLIP = 0.01  # the share of labels taken to be wrong


class Voter(nn.Module):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        super().__init__()
        self.gather, self.decide = nn.Linear(width, 64), nn.Linear(64, len(Kind))

    def vote(self, summary: torch.Tensor) -> torch.Tensor:
        return functional.log_softmax(self.decide(functional.relu(self.gather(summary))), 1)


class Waves(Voter):
    """A convolutional network on the signals themselves."""

    def __init__(self) -> None:
        widths = [2, *(width for _, _, width in LAYERS)]
        super().__init__(2 * widths[-1] + 2)
        self.trunk = nn.ModuleList(nn.Linear(reach * widths[n], width) for n, (reach, _, width) in enumerate(LAYERS))

    def forward(self, shapes: Matrix, sizes: Matrix) -> torch.Tensor:
        hidden = tensor(shapes)
        for (reach, stride, _), layer in zip(LAYERS, self.trunk, strict=True):
            width = hidden.shape[2]
            hidden = functional.relu(layer(hidden.flatten(1).unfold(1, reach * width, stride * width)))
        pooled = functional.dropout(torch.cat((hidden.mean(1), hidden.amax(1)), 1), 0.15, self.training)
        return self.vote(torch.cat((pooled, tensor(sizes)), 1))


class Table(Voter):
    """A small dense network on features."""

    def __init__(self, examples: Matrix) -> None:
        super().__init__(96)
        self.first = nn.Linear(examples.shape[1], 96)
        self.register_buffer("means", tensor(examples.mean(axis=0, dtype=float)))
        self.register_buffer("spreads", tensor(examples.std(axis=0, dtype=float) + 1e-3))

    def forward(self, rows: Matrix) -> torch.Tensor:
        hidden = functional.relu(self.first((tensor(rows) - self.means) / self.spreads))
        return self.vote(functional.dropout(hidden, 0.1, self.training))


def loss_of(log_shares: torch.Tensor, kinds: NDArray[np.int_]) -> torch.Tensor:
    """Mostly whether the advice is right; the rhythm's name counts less."""
    wanted = torch.from_numpy(kinds)
    advice = torch.stack([log_shares[:, part].logsumexp(1) for part in (SHOCKABLE, OTHERS)], 1)
    wrong_advice = functional.cross_entropy(advice, (wanted > Kind.RAPID_VT).long(), label_smoothing=SLIP)
    return wrong_advice + 0.4 * functional.nll_loss(log_shares, wanted)
