"""The two designs of classifier in PyTorch: the twins of `dsp.rhythm.network.classify`."""

import torch
from torch import nn
from torch.nn import functional

from dsp.rhythm.evidence import OTHERS, SHOCKABLE
from dsp.rhythm.network import LAYERS, RhythmClass
from dsp.weights import Matrix
from tools.learning import Linear, tensor

SLIP = 0.01  # the share of labels taken to be wrong


class Voter(nn.Module):  # type: ignore[misc]
    """The last two layers, which all of the detector's models have: from `width` features to a vote."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.gather = Linear(width, 64)
        self.decide = Linear(64, len(RhythmClass) + 1)

    def vote(self, summary: torch.Tensor) -> torch.Tensor:
        """The log-probability of each kind, and last the log-odds of uncleaned compressions."""
        scores = self.decide(functional.relu(self.gather(summary)))
        return torch.cat((functional.log_softmax(scores[:, :-1], 1), scores[:, -1:]), 1)


class Waves(Voter):
    """A convolutional network on the signals themselves."""

    def __init__(self, shapes: Matrix, sizes: Matrix) -> None:
        widths = [shapes.shape[2], *(width for _, _, width in LAYERS)]
        super().__init__(2 * widths[-1] + sizes.shape[1])
        self.trunk = nn.ModuleList(Linear(reach * widths[n], width) for n, (reach, _, width) in enumerate(LAYERS))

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
        self.first = Linear(examples.shape[1], 96)
        self.register_buffer("means", tensor(examples.mean(axis=0, dtype=float)))
        self.register_buffer("spreads", tensor(examples.std(axis=0, dtype=float) + 1e-3))

    def forward(self, rows: Matrix) -> torch.Tensor:
        hidden = functional.relu(self.first((tensor(rows) - self.means) / self.spreads))
        return self.vote(functional.dropout(hidden, 0.1, self.training))


def loss_of(votes: torch.Tensor, labels: Matrix) -> torch.Tensor:
    """Mostly whether the advice is right. Each row of `labels` is a `Label`, and what it leaves open costs nothing."""
    kinds, named, uncleaned = tensor(labels).T
    log_shares = votes[:, :-1]
    advice = torch.stack([log_shares[:, part].logsumexp(1) for part in (SHOCKABLE, OTHERS)], 1)
    wrong_advice = functional.cross_entropy(advice, (kinds > RhythmClass.RAPID_VT).long(), label_smoothing=SLIP)
    wrong_name = (functional.nll_loss(log_shares, kinds.long(), reduction="none") * named).mean()
    wrong_cpr = functional.binary_cross_entropy_with_logits(votes[:, -1], uncleaned.nan_to_num(), uncleaned.isfinite())
    return wrong_advice + 0.4 * wrong_name + 0.4 * wrong_cpr
