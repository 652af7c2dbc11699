"""Trains the default detector's networks on the `train` rows, and writes resources/weights/detector.npz.

python -m tools.train_detector DATA

Network n leaves out fold n of the records, so that `tools.fit_advice`, which is to be run next, can see how it does on
other patients. Train again whenever the canceller changes.
"""

import multiprocessing
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch

from dsp.weights import Matrix, fingerprint
from tools.corpus import data_parser
from tools.examples import FOLDS, Examples, make_examples
from tools.learning import optimise, save_weights, seed_torch, tensor
from tools.rhythm_models import Classifier, loss_of
from tools.scenes import SceneMaker

SCENES = 80_000
HARD_SCENES = 9000
BATCH = 20  # scenes
FIRST_JUDGED = 5  # the detector says nothing of the frames before


class Stage(NamedTuple):
    """One run of the optimiser, with so many hard scenes in each batch."""

    steps: int
    rate: float
    hard: int


STAGES = (Stage(10_000, 2e-3, 0), Stage(1500, 6e-4, 5))


def train_stage(
    network: Classifier, stage: Stage, rng: np.random.Generator, fold: int, sets: Sequence[Examples]
) -> None:
    """Trains the network for one stage, without the records of `fold`. `sets` are the varied and the hard examples."""
    kept = [np.flatnonzero(~examples.folds[:, fold]) for examples in sets]

    def next_loss() -> torch.Tensor:
        chosen = map(rng.choice, kept, (BATCH - stage.hard, stage.hard))
        parts = ([one[rows] for one in examples[:3]] for examples, rows in zip(sets, chosen, strict=True))
        waves, figures, labels = (torch.from_numpy(np.concatenate(some)).float() for some in zip(*parts, strict=True))
        polarities = tensor(rng.choice((-1, 1), (BATCH, 1, 1, 1)))
        return loss_of(network(waves * polarities, figures)[:, FIRST_JUDGED:], labels[:, FIRST_JUDGED:])

    optimise(network, next_loss, stage.steps, stage.rate)


def train_fold(fold: int, seed: int, sets: Sequence[Examples]) -> dict[str, Matrix]:
    seed_torch(seed + fold)
    rng = np.random.default_rng((seed, fold))
    waves, figures, _, folds = sets[0]
    network = Classifier(
        waves[:1].astype(np.float32), figures[np.flatnonzero(~folds[:, fold])[:2000]].astype(np.float32)
    )
    for stage in STAGES:
        train_stage(network, stage, rng, fold, sets)
    return {f"{fold}.{name}": values.numpy() for name, values in network.state_dict().items()}


_sets: Sequence[Examples]


def _train(job: tuple[int, int]) -> dict[str, Matrix]:
    return train_fold(*job, _sets)


def main() -> None:
    global _sets  # forked workers inherit them
    options = data_parser(__doc__).parse_args()
    maker = SceneMaker(options.data, options.seed)
    _sets = make_examples(maker.varied, options.seed, SCENES), make_examples(maker.hard, options.seed + 1, HARD_SCENES)
    with multiprocessing.get_context("fork").Pool() as pool:
        networks = pool.map(_train, [(fold, options.seed) for fold in range(FOLDS)], 1)
    arrays = {name: values for network in networks for name, values in network.items()}
    save_weights("detector", {**arrays, "canceller": fingerprint("canceller")})


if __name__ == "__main__":
    main()
