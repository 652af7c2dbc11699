"""The detector's network in PyTorch, and what it is trained to get right."""

import torch
from torch import nn
from torch.nn import functional

from dsp.rhythm.evidence import OTHERS, SHOCKABLE
from dsp.rhythm.network import DILATIONS, LAYERS, WIDTH, RhythmClass
from dsp.weights import Matrix
from tools.learning import Linear, Stack, tensor

SLIP = 0.01  # the share of labels taken to be wrong
DROPOUT = 0.1


class Classifier(Stack):
    """The twin of `dsp.rhythm.network.Network`. `waves` and `figures` are examples, for their shapes and scales."""

    def __init__(self, waves: Matrix, figures: Matrix) -> None:
        super().__init__(DILATIONS, WIDTH)
        length, depth = waves.shape[-2:]
        self.trunk = nn.ModuleList()
        for reach, stride, width in LAYERS:
            self.trunk.append(Linear(reach * depth, width))
            length, depth = (length - reach) // stride + 1, width
        rows = figures.reshape(-1, figures.shape[-1]).astype(float)
        self.register_buffer("means", tensor(rows.mean(axis=0)))
        self.register_buffer("spreads", tensor(rows.std(axis=0) + 1e-2))
        self.figures = Linear(rows.shape[1], WIDTH)
        self.gather = Linear(length * depth + WIDTH, WIDTH)
        self.weigh = Linear(WIDTH, 64)
        self.decide = Linear(64, len(RhythmClass) + 1)

    def forward(self, waves: torch.Tensor, figures: torch.Tensor) -> torch.Tensor:
        """The scores for each frame. The inputs and the scores all begin with the axes (scenes, frames)."""
        hidden = waves.flatten(0, 1)
        for (reach, stride, _), layer in zip(LAYERS, self.trunk, strict=True):
            depth = hidden.shape[2]
            hidden = functional.relu(layer(hidden.flatten(1).unfold(1, reach * depth, stride * depth)))
        described = functional.relu(self.figures((figures - self.means) / self.spreads))
        seen = torch.cat((hidden.reshape(*waves.shape[:2], -1), described), -1)
        if self.training:  # the same units are left out all through a scene, or its frames would fill each other in
            seen = seen * functional.dropout(torch.ones_like(seen[:, :1]), DROPOUT)
        return self.decide(functional.relu(self.weigh(self.remember(self.gather(seen)))))


def loss_of(scores: torch.Tensor, labels: torch.Tensor) -> torch.Tensor:
    """The training loss, which mostly weighs whether the advice is right.

    `labels` are those of a `Scene`, and what they leave open costs nothing.
    """
    scores = scores.flatten(0, 1)
    kinds, named, uncleaned = labels.flatten(0, 1).T
    log_shares = functional.log_softmax(scores[:, :-1], 1)
    advice = torch.stack([log_shares[:, part].logsumexp(1) for part in (SHOCKABLE, OTHERS)], 1)
    wrong_advice = functional.cross_entropy(advice, (kinds > RhythmClass.RAPID_VT).long(), label_smoothing=SLIP)
    wrong_name = (functional.nll_loss(log_shares, kinds.long(), reduction="none") * named).mean()
    wrong_cpr = functional.binary_cross_entropy_with_logits(scores[:, -1], uncleaned.nan_to_num(), uncleaned.isfinite())
    return wrong_advice + 0.4 * wrong_name + 0.4 * wrong_cpr
