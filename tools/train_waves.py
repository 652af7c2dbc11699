"""Trains the network that finds the boundaries of the majority beat's waves, and writes resources/weights/waves.npz.

python -m tools.train_waves

It learns from made-up beats alone, so every record of the QT Database is new to it. Run `tools.fit_waves` next.
"""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from dsp.beats.boundaries import DILATIONS, FRAME_MS, STEP_MS, Boundary, frames_of
from dsp.weights import Matrix
from tools.learning import Linear, optimise, save_weights, seed_torch, tensor
from tools.made_beats import MarkedBeat, made_beat

BEATS = 25_000
BATCH = 32
STEPS = 2500
RATE = 4e-3
WIDTH = 32
BLUR_MS = 0.6 * STEP_MS


class Network(nn.Module):  # type: ignore[misc]
    """The twin of `dsp.beats.boundaries.scores_of`."""

    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.input = Linear(inputs, WIDTH)
        self.look = nn.ModuleList(Linear(3 * WIDTH, WIDTH) for _ in DILATIONS)
        self.mix = nn.ModuleList(Linear(WIDTH, WIDTH) for _ in DILATIONS)
        self.decide = Linear(WIDTH, len(Boundary))

    def forward(self, frames: torch.Tensor) -> torch.Tensor:
        hidden = self.input(frames)
        for dilation, look, mix in zip(DILATIONS, self.look, self.mix, strict=True):
            padded = functional.pad(hidden, (0, 0, dilation, dilation))
            seen = torch.cat((padded[:, : hidden.shape[1]], hidden, padded[:, 2 * dilation :]), -1)
            hidden = hidden + mix(functional.relu(look(seen)))
        return self.decide(hidden)


def targets_of(beat: MarkedBeat) -> Matrix:
    """For each `Boundary`, its share in each frame, and last a one if it is absent or out of sight."""
    near = np.nan_to_num(np.exp(-(((FRAME_MS[:, None] - beat.boundaries_ms) / BLUR_MS) ** 2) / 2))
    shares = np.vstack((near, near.sum(axis=0) < 0.5))
    return np.asarray(shares / shares.sum(axis=0), np.float32)


def main() -> None:
    seed_torch(0)
    rng = np.random.default_rng(0)
    beats = (made_beat(rng) for _ in range(BEATS))
    examples = [(frames_of(beat.beat_mv, beat.interval_ms), targets_of(beat)) for beat in beats]
    network = Network(examples[0][0].shape[1])

    def next_loss() -> torch.Tensor:
        frames, targets = map(tensor, zip(*(examples[n] for n in rng.integers(BEATS, size=BATCH)), strict=True))
        return functional.cross_entropy(functional.pad(network(frames), (0, 0, 0, 1)), targets)

    optimise(network, next_loss, STEPS, RATE)
    save_weights("waves", network.state_dict())


if __name__ == "__main__":
    main()
