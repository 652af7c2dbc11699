"""Trains the default canceller on the `train` rows, and writes resources/weights/canceller.npz.

python -m tools.train_canceller DATA
"""

from typing import NamedTuple

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from devices.simulator.heart import Heart, HeartRhythm
from dsp.cancellers import Reference
from dsp.cancellers._frames import HOP, LOOKAHEAD, Framer
from dsp.cancellers.auto import DILATIONS, OVERLAP, Auto, Gate
from dsp.signals import Channel, Samples, to_samples
from tools.artifacts import Spells, reference_from
from tools.corpus import Corpus, condition, data_parser, load_stretches, recolour, rms
from tools.learning import Stack, optimise, save_weights, seed_torch, tensor

LENGTH = to_samples(16.0)
EDGE = 200  # samples at each end that are not scored
BATCH, STEPS, RATE = 12, 5000, 3e-3
WIDTH, COMPONENTS = 96, 160
KINDS = {"vf": 0.35, "vt": 0.08, "sinus": 0.19, "other": 0.24, "simulated": 0.04, "flat": 0.1}
WITHOUT_ARTIFACT, WITHOUT_SENSOR = 0.13, 0.15
GOOD_ENOUGH = 1e-3  # of the mixture's power


class Example(NamedTuple):
    mixture: Samples  # with an RMS of one
    artifact: Samples
    reference: Reference


class Network(Stack):
    """The twin of `dsp.cancellers.auto.Auto`."""

    def __init__(self, sources: int, context: int) -> None:
        super().__init__(DILATIONS, WIDTH)
        self.split, self.join = nn.Linear(sources, COMPONENTS, bias=False), nn.Linear(COMPONENTS, 2 * HOP, bias=False)
        self.input, self.sizes = nn.Linear(sources + context, WIDTH), nn.Linear(COMPONENTS, WIDTH, bias=False)
        self.choose = nn.Linear(WIDTH, COMPONENTS)

    def forward(self, sources: torch.Tensor, context: torch.Tensor, scale: torch.Tensor) -> torch.Tensor:
        """The artifact, from the first sample until `LOOKAHEAD` before the last."""
        components = self.split(sources)
        hidden = self.input(torch.cat((sources, context), -1)) + self.sizes(components.abs())
        choice = self.choose(self.remember(hidden))
        pieces = self.join(torch.tanh(choice) * components) * tensor(OVERLAP) * scale
        return (pieces[..., :HOP] + functional.pad(pieces[:, :-1, HOP:], (0, 0, 1, 0))).flatten(1)[:, LOOKAHEAD:]


def draw_heart(rng: np.random.Generator, corpus: Corpus, kind: str) -> Samples:
    if kind == "flat":
        return recolour(rng, condition(rng.normal(size=LENGTH)), 5, 0)
    if kind == "simulated":
        fibrillating = HeartRhythm(fibrillation_mv=1, fibrillation_hz=rng.uniform(3.5, 10))
        return condition(Heart(rng, fibrillating if rng.random() < 0.6 else HeartRhythm(rng.uniform(25, 150)))(LENGTH))
    ecg_mv, _ = corpus.draw(rng, kind, LENGTH, pace=np.exp(rng.normal(0.03, 0.16)))
    return recolour(rng, ecg_mv, 2.5, 0.4) if rng.random() < 0.6 else ecg_mv


def draw_example(rng: np.random.Generator, corpus: Corpus, spells: Spells) -> Example:
    kind = rng.choice(list(KINDS), p=list(KINDS.values()))
    heart, (artifact, reference) = draw_heart(rng, corpus, kind), spells.draw(rng)
    snr_db = (
        rng.uniform(-45, -25) if kind == "flat" else 80 if rng.random() < WITHOUT_ARTIFACT else rng.uniform(-18, 12)
    )
    artifact = artifact * 10 ** (-snr_db / 20)
    mixture = heart / rms(heart) * rng.choice((-1, 1)) + artifact
    mixture, artifact = mixture / rms(mixture), artifact / rms(mixture)
    if snr_db < -3 and rng.random() < WITHOUT_SENSOR:
        found = reference_from(Channel.ECG, mixture)
        reference = found if np.isfinite(found.last_deepest[-1]) else reference
    return Example(mixture, artifact, reference)


def loss_db(network: Network, examples: list[Example]) -> torch.Tensor:
    """The error's level in each third of each example, so that quiet cases count as much as loud ones."""
    frames = [Framer()(example.mixture, example.reference) for example in examples]
    estimate = network(*(tensor(part) for part in zip(*frames, strict=True)))[:, EDGE : LENGTH - EDGE]
    gate = tensor(
        [Gate()(example.reference.last_deepest)[Auto.delay_samples :][EDGE : LENGTH - EDGE] for example in examples]
    )
    error = (estimate * gate - tensor([example.artifact[EDGE:-EDGE] for example in examples])) * (gate > 0)
    return 10 * torch.log10(error.reshape(len(examples), 3, -1).square().mean(-1) + GOOD_ENOUGH).mean()


def main() -> None:
    options = data_parser(__doc__).parse_args()
    seed_torch(options.seed)
    rng = np.random.default_rng(options.seed)
    corpus, spells = Corpus(load_stretches(options.data)), Spells(rng, options.data, LENGTH, 2500)
    example = draw_example(rng, corpus, spells)
    frames = Framer()(example.mixture, example.reference)
    network = Network(frames.sources.shape[1], frames.context.shape[1])
    optimise(network, lambda: loss_db(network, [draw_example(rng, corpus, spells) for _ in range(BATCH)]), STEPS, RATE)
    save_weights("canceller", network.state_dict())


if __name__ == "__main__":
    main()
