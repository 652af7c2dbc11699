"""Trains the default detector on the `train` rows, and writes resources/weights/detector.npz.

python -m tools.train_detector DATA

Each pair of models leaves out one fold of the records. Its answers on them give the cross-validation table of
docs/rhythm.md, and calibrate the confidence. Train again whenever the canceller changes.
"""

import multiprocessing
from collections import defaultdict
from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple

import numpy as np
import torch
from scipy import optimize
from torch import nn

from dsp.conditioning.grade import Severity, grade_artifact
from dsp.rhythm.evidence import Evidence
from dsp.rhythm.features import features
from dsp.rhythm.network import RhythmClass
from dsp.rhythm.windows import RATE_HZ, REACH, SPAN, prepare
from dsp.signals import Samples
from dsp.weights import Matrix
from tools.corpus import data_parser
from tools.learning import fold_of, optimise, save_weights, seed_torch
from tools.manual import write_table
from tools.rhythm_models import Table, Waves, loss_of
from tools.scenes import KEPT, Scene, SceneMaker

FOLDS = 4
VARIED = 80_000
PLAIN = 3_000
CHUNK = 500
BATCH = 128
STEPS = 7000
RATE = 2e-3
LAST_END = KEPT // 2
NEW_RHYTHM = 0.12  # the share of windows whose older half is from another scene, as after an onset
MODELS = ("Convolutional network", "Feature model", "Both, averaged")


class Outcome(NamedTuple):
    """For one fold: the network's weights, and each model's log-odds at the end of each scene that it left out."""

    weights: dict[str, Matrix]
    odds: dict[str, dict[int, float]]


def windows_of(
    scenes: list[Scene], ends: Iterable[int], rng: np.random.Generator | None = None
) -> tuple[Matrix, Matrix]:
    windows_mv = np.zeros((len(scenes), 2, REACH), np.float32)
    for window_mv, scene, end in zip(windows_mv, scenes, ends, strict=False):
        window_mv[:, -end:] = scene.signals_mv[:, max(0, end - REACH) : end]
    if rng:
        changed = rng.random(len(scenes)) < NEW_RHYTHM
        windows_mv[changed, :, :-SPAN] = np.roll(windows_mv[changed, :, :-SPAN], 1, axis=0)
    return prepare(windows_mv[:, 0], windows_mv[:, 1])


def final_odds(waves: Waves, table: Table, scenes: list[Scene]) -> dict[str, list[float]]:
    """Judges each scene once a second, as the detector does."""
    evidence = {name: [Evidence() for _ in scenes] for name in MODELS}
    for end in reversed(range(LAST_END, SPAN - 1, -RATE_HZ)):
        windows = windows_of(scenes, repeat(end))
        by_waves = waves(*windows).numpy()
        by_table = table(features(*windows)).numpy()
        for name, answers in zip(MODELS, (by_waves, by_table, (by_waves + by_table) / 2), strict=True):
            for one, log_shares, scene in zip(evidence[name], answers[:, :-1].astype(float), scenes, strict=True):
                one.add(log_shares, scene.compressing)
    return {name: [one.odds for one in evidence[name]] for name in MODELS}


def train_fold(fold: int, seed: int, varied: list[Scene], plain: list[Scene]) -> Outcome:
    seed_torch(seed + fold)
    rng = np.random.default_rng((seed, fold))
    kept = [scene for scene in varied if not scene.record or fold_of(scene.record, FOLDS) != fold]
    labels = np.array([scene.label for scene in kept * 2], np.float32)

    def drawn(scenes: list[Scene]) -> tuple[Matrix, Matrix]:
        return windows_of(scenes, rng.integers(SPAN, LAST_END + 1, len(scenes)), rng)

    rows = np.vstack([features(*drawn(kept[n : n + CHUNK])) for _ in range(2) for n in range(0, len(kept), CHUNK)])
    waves = Waves(*drawn(kept[:1]))
    table = Table(rows)

    def waves_loss() -> torch.Tensor:
        chosen = rng.integers(len(kept), size=BATCH)
        return loss_of(waves(*drawn([kept[n] for n in chosen])), labels[chosen])

    def table_loss() -> torch.Tensor:
        chosen = rng.integers(len(rows), size=2 * BATCH)
        return loss_of(table(rows[chosen]), labels[chosen])

    optimise(waves, waves_loss, STEPS, RATE)
    optimise(table, table_loss, STEPS, RATE)
    models = nn.ModuleDict({"waves": waves, "table": table}).eval().requires_grad_(False)
    left_out = {n: scene for n, scene in enumerate(plain) if fold_of(scene.record, FOLDS) == fold}
    odds = final_odds(waves, table, [*left_out.values()])
    weights = {name: values.numpy().T for name, values in models.state_dict().items()}
    return Outcome(weights, {name: dict(zip(left_out, values, strict=True)) for name, values in odds.items()})


def summary(name: str, odds: Samples, plain: list[Scene]) -> list[str]:
    shockable, compressing = np.array(
        [(scene.label.kind <= RhythmClass.RAPID_VT, scene.compressing) for scene in plain]
    ).T
    right = (odds > 0) == shockable
    by_record = defaultdict(list)
    for scene, is_right in zip(plain, right, strict=True):
        by_record[scene.record].append(is_right)
    shares = [np.mean(rights) for rights in by_record.values() if len(rights) >= 20]
    cells = [
        f"{100 * right[(shockable == wanted) & (compressing == cpr)].mean():.1f}"
        for cpr in (False, True)
        for wanted in (True, False)
    ]
    return [name, *cells, f"{100 * np.std(shares):.1f}", f"{sum(share < 0.9 for share in shares)} of {len(shares)}"]


def calibrate(odds: Samples, plain: list[Scene]) -> dict[str, Samples]:
    """What makes the odds true: a factor that falls with the artifact's grade."""
    sides = np.array([1 if scene.label.kind <= RhythmClass.RAPID_VT else -1 for scene in plain])
    at_250_hz = (scene.signals_mv.repeat(2, axis=1).astype(float) for scene in plain)
    grades = np.array(
        [grade_artifact(clean_mv + artifact_mv, clean_mv).severity for clean_mv, artifact_mv in at_250_hz]
    )

    def factors(values: Samples) -> Samples:
        return np.asarray(np.exp(values[0] - np.arange(len(Severity)) * values[1]))

    def log_loss(values: Samples) -> float:
        return float(np.logaddexp(0, -sides * odds * factors(values)[grades]).mean())

    values = optimize.minimize(log_loss, (0, 0.1), bounds=((-3, 3), (0.05, 1))).x
    return {"calibration": factors(values)}


_maker: SceneMaker
_scenes: tuple[list[Scene], list[Scene]]


def _make(job: tuple[int, int]) -> list[Scene]:
    rng = np.random.default_rng(job)
    make = _maker.varied if job[1] < VARIED else _maker.plain
    return [make(rng) for _ in range(CHUNK)]


def _train(job: tuple[int, int]) -> Outcome:
    return train_fold(*job, *_scenes)


def main() -> None:
    global _maker, _scenes  # forked workers inherit them
    options = data_parser(__doc__).parse_args()
    processes = multiprocessing.get_context("fork")
    _maker = SceneMaker(options.data, options.seed)
    with processes.Pool() as pool:
        chunks = pool.map(_make, [(options.seed, first) for first in range(0, VARIED + PLAIN, CHUNK)], 1)
    scenes = [scene for chunk in chunks for scene in chunk]
    plain = scenes[VARIED:]
    _scenes = scenes[:VARIED], plain
    with processes.Pool() as pool:
        outcomes = pool.map(_train, [(fold, options.seed) for fold in range(FOLDS)], 1)
    odds = {
        name: np.array([value for _, value in sorted(pair for o in outcomes for pair in o.odds[name].items())])
        for name in outcomes[0].odds
    }
    heading = [
        "Model",
        "Sensitivity",
        "Specificity",
        "Sensitivity, CPR",
        "Specificity, CPR",
        "Spread over records",
        "Records under 90%",
    ]
    weights = {name: np.stack([outcome.weights[name] for outcome in outcomes]) for name in outcomes[0].weights}
    save_weights("detector", {**weights, **calibrate(odds[MODELS[-1]], plain)})
    write_table(
        "rhythm.md", "cross-validation", [heading, *(summary(name, values, plain) for name, values in odds.items())]
    )


if __name__ == "__main__":
    main()
