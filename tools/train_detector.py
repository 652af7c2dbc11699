"""Trains the default detector's networks on the `train` rows, and writes resources/weights/detector.npz.

python -m tools.train_detector DATA

Network n leaves out fold n of the records, so that `tools.fit_advice`, which is to be run next, can see how it does on
other patients. Train again whenever the canceller changes.
"""

import multiprocessing

import numpy as np
import torch

from dsp.weights import Matrix, fingerprint
from tools.corpus import data_parser
from tools.examples import FOLDS, Examples, varied_examples
from tools.learning import optimise, save_weights, seed_torch, tensor
from tools.rhythm_models import Classifier, loss_of
from tools.scenes import SceneMaker

SCENES = 80_000
BATCH = 20  # scenes
STEPS = 10_000
RATE = 2e-3
FIRST_JUDGED = 5  # the detector says nothing of the frames before


def train_fold(fold: int, seed: int, examples: Examples) -> dict[str, Matrix]:
    seed_torch(seed + fold)
    rng = np.random.default_rng((seed, fold))
    kept = np.flatnonzero(~examples.folds[:, fold])
    network = Classifier(examples.waves[:1].astype(np.float32), examples.figures[kept[:2000]].astype(np.float32))

    def next_loss() -> torch.Tensor:
        chosen = rng.choice(kept, BATCH)
        polarities = tensor(rng.choice((-1, 1), (BATCH, 1, 1, 1)))
        waves, figures, labels = (torch.from_numpy(one[chosen]).float() for one in examples[:3])
        return loss_of(network(waves * polarities, figures)[:, FIRST_JUDGED:], labels[:, FIRST_JUDGED:])

    optimise(network, next_loss, STEPS, RATE)
    return {f"{fold}.{name}": values.numpy() for name, values in network.state_dict().items()}


_examples: Examples


def _train(job: tuple[int, int]) -> dict[str, Matrix]:
    return train_fold(*job, _examples)


def train(examples: Examples, seed: int) -> None:
    global _examples  # forked workers inherit them
    _examples = examples
    with multiprocessing.get_context("fork").Pool() as pool:
        networks = pool.map(_train, [(fold, seed) for fold in range(FOLDS)], 1)
    arrays = {name: values for network in networks for name, values in network.items()}
    save_weights("detector", {**arrays, "canceller": fingerprint("canceller")})


def main() -> None:
    options = data_parser(__doc__).parse_args()
    train(varied_examples(SceneMaker(options.data, options.seed), options.seed, SCENES), options.seed)


if __name__ == "__main__":
    main()
