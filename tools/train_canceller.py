"""Trains the default canceller on the `train` rows, and writes resources/weights/canceller.npz.

python -m tools.train_canceller DATA
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from torch.nn import functional

from dsp.cancellers import Reference
from dsp.cancellers._frames import HOP, LOOKAHEAD, Framer
from dsp.cancellers.auto import DILATIONS, OVERLAP, AutoCanceller, Gate
from dsp.rhythm.network import RhythmClass
from dsp.signals import Channel, Samples, to_samples
from tools.artifacts import Spell, Spells, reference_from
from tools.corpus import data_parser, recolour, rms
from tools.hearts import Hearts
from tools.learning import Linear, Stack, optimise, save_weights, seed_torch, tensor
from tools.real_artifact import HELD_OUT, real_cpr

LENGTH = to_samples(16.0)
EDGE = 200  # samples at each end that are not scored
BATCH = 12
WIDTH = 96
COMPONENTS = 160
HEARTS = {  # each one's share of those that beat, and its least and greatest power against the artifact's, in dB
    "vf": (35, -19, 10),
    "vt": (6, -15, 10),
    "organised": (25, -15, 12),
    "dying": (14, -20, 6),
    "near": (8, -8, 12),
    "in step": (2, -5, 12),
    "flat": (0, -45, -25),
}
KINDS = {
    "vf": RhythmClass.VF,
    "vt": RhythmClass.RAPID_VT,
    "organised": RhythmClass.ORGANISED,
    "flat": RhythmClass.ASYSTOLE,
}
WITHOUT_ARTIFACT = 0.08
WITHOUT_SENSOR = 0.1
FAINT_DB = (-16, -9)  # below these, a heart is hard to tell from what an artifact leaves of itself
GOOD_ENOUGH = 3e-3  # of the mixture's power; below it, a flatter line earns little


class Stage(NamedTuple):
    """One phase of training: its length, its learning rate, and how its examples and losses are weighed."""

    steps: int
    rate: float
    flat: float  # the share of asystole
    lost_db: float  # the cost of losing all of a heart's height
    faint: float  # how much of that counts for the faintest hearts


# The first stage learns to spare every heart. The second trades the faintest, whose loss `dsp.rhythm.doubt` marks,
# for less residue in asystole, where it would look like VF.
STAGES = (Stage(8000, 3e-3, 0.1, 22.0, 1.0), Stage(1200, 8e-4, 0.22, 42.0, 0.35))


class Example(NamedTuple):
    """An ECG with artifact, the same ECG without it, and the reference."""

    mixture: Samples  # with an RMS of one
    heart: Samples
    reference: Reference
    lost_db: float


class Network(Stack):
    """The twin of `dsp.cancellers.auto.AutoCanceller`."""

    def __init__(self, sources: int, context: int) -> None:
        super().__init__(DILATIONS, WIDTH)
        self.split = Linear(sources, COMPONENTS, bias=False)
        self.join = Linear(COMPONENTS, 2 * HOP, bias=False)
        self.input = Linear(sources + context, WIDTH)
        self.sizes = Linear(COMPONENTS, WIDTH, bias=False)
        self.choose = Linear(WIDTH, COMPONENTS)

    def forward(self, sources: torch.Tensor, context: torch.Tensor, scale: torch.Tensor) -> torch.Tensor:
        """The artifact, from the first sample until `LOOKAHEAD` before the last."""
        components = self.split(sources)
        hidden = self.input(torch.cat((sources, context), -1)) + self.sizes(components.abs())
        choice = self.choose(self.remember(hidden))
        pieces = self.join(torch.tanh(choice) * components) * tensor(OVERLAP) * scale
        return (pieces[..., :HOP] + functional.pad(pieces[:, :-1, HOP:], (0, 0, 1, 0))).flatten(1)[:, LOOKAHEAD:]


def draw_heart(rng: np.random.Generator, hearts: Hearts, name: str, spell: Spell) -> Samples:
    if name in KINDS:
        ecg_mv, _ = hearts.draw(rng, KINDS[name])
    else:
        ecg_mv, _ = hearts.dying(rng) if name == "dying" else hearts.beside(rng, spell.marks, name == "in step")
    return recolour(rng, ecg_mv, 2, 0.4) if rng.random() < 0.6 else ecg_mv


def draw_example(rng: np.random.Generator, hearts: Hearts, spells: Spells, stage: Stage) -> Example:
    shares = np.array([share for share, _, _ in HEARTS.values()])
    name = "flat" if rng.random() < stage.flat else rng.choice(list(HEARTS), p=shares / shares.sum())
    spell = spells.draw(rng)
    artifact, reference = spell
    heart = draw_heart(rng, hearts, name, spell)
    snr_db = 80 if name != "flat" and rng.random() < WITHOUT_ARTIFACT else rng.uniform(*HEARTS[name][1:])
    heart = heart / rms(heart) * rng.choice((-1, 1))
    mixture = heart + artifact * 10 ** (-snr_db / 20)
    size = rms(mixture)
    mixture = mixture / size
    heart = heart / size
    if snr_db < -3 and rng.random() < WITHOUT_SENSOR:
        found = reference_from(Channel.ECG, mixture)
        if np.isfinite(found.last_deepest[-1]):
            reference = found
    matters = {"flat": 0.0, "in step": 0.3}.get(name, 1.0) * float(np.interp(snr_db, FAINT_DB, (stage.faint, 1)))
    return Example(mixture, heart, reference, stage.lost_db * matters)


def loss_db(network: Network, examples: list[Example]) -> torch.Tensor:
    """The error's level, and the share of the heart's height that is lost, in each third of each example.

    The loss of height is read from the cleaned trace itself. Running the same weights on the heart alone would miss
    most of it, for the network can cancel the heart with components of the artifact.
    """
    frames = [Framer()(example.mixture, example.reference) for example in examples]
    scored = slice(EDGE, LENGTH - EDGE)
    estimate = network(*(tensor(part) for part in zip(*frames, strict=True)))[:, scored]
    gate = tensor([Gate()(e.reference.last_deepest)[AutoCanceller.delay_samples :][scored] for e in examples])
    heart = tensor([e.heart[scored] for e in examples])
    mixture = tensor([e.mixture[scored] for e in examples])
    error = (estimate * gate - mixture + heart) * (gate > 0)
    lost = _thirds(error * heart) / (_thirds(heart * heart) + 1e-4)
    level_db = 10 * torch.log10(_thirds(error.square()) + GOOD_ENOUGH)
    return (level_db + tensor([[e.lost_db] for e in examples]) * lost.clamp(0, 1.2).square()).mean()


def _thirds(values: torch.Tensor) -> torch.Tensor:
    return values.reshape(len(values), 3, -1).mean(-1)


def main() -> None:
    options = data_parser(__doc__).parse_args()
    seed_torch(options.seed)
    rng = np.random.default_rng(options.seed)
    artifact_mv, acc_g = real_cpr(options.data)
    hearts = Hearts(options.data, LENGTH)
    spells = Spells(rng, (artifact_mv[:-HELD_OUT], acc_g[:-HELD_OUT]), LENGTH, 2500)
    example = draw_example(rng, hearts, spells, STAGES[0])
    frames = Framer()(example.mixture, example.reference)
    network = Network(frames.sources.shape[1], frames.context.shape[1])

    def next_loss(stage: Stage) -> torch.Tensor:
        return loss_db(network, [draw_example(rng, hearts, spells, stage) for _ in range(BATCH)])

    for stage in STAGES:
        optimise(network, partial(next_loss, stage), stage.steps, stage.rate)
    save_weights("canceller", network.state_dict())


if __name__ == "__main__":
    main()
