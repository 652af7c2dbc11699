"""Fits what turns the detector's votes into advice, and writes resources/weights/advice.npz.

python -m tools.fit_advice DATA

Each scene from the `train` rows is judged by the one network that never saw its record. That also gives the
cross-validation table of docs/developers/rhythm.md.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from dsp.conditioning.grade import Severity, grade_artifact
from dsp.rhythm.detectors import Window
from dsp.rhythm.detectors.auto import AutoDetector, swamping_of, with_priors
from dsp.rhythm.evidence import Evidence
from dsp.rhythm.frames import frames_along
from dsp.rhythm.network import LONGEST_WINDOW, WINDOW, Jury, RhythmClass, Vote
from dsp.rhythm.terms import Advice, Verdict
from dsp.signals import Samples
from dsp.weights import Weights, fingerprint, load_weights
from tools.corpus import data_parser
from tools.examples import FOLDS
from tools.learning import fold_of, save_weights
from tools.manual import write_table
from tools.scenes import ENDS, RECIPES, Cpr, Scene, SceneMaker

SCENES = 3000
FIRST = int(np.searchsorted(ENDS, WINDOW))  # the first frame that gets a verdict
# Log-odds. None is larger, so that plain evidence always outweighs it.
PRIORS = {"vt_prior": np.arange(0, 2.01, 0.25), "cleaned_prior": np.arange(0, 1.01, 0.25)}
UNSENSED = len(Severity)  # the place of its factor, after those of the grades
FEWEST_SCENES = 10  # of a record, to say how it fares


class Trial(NamedTuple):
    """A scene, and the votes of a network that was trained without its record."""

    scene: Scene
    votes: list[Vote]

    @property
    def kind(self) -> RhythmClass:
        return RhythmClass(int(self.scene.labels[-1, 0]))

    @property
    def side(self) -> int:
        """1 if the scene's last rhythm is shockable, and otherwise −1."""
        return 1 if self.kind <= RhythmClass.RAPID_VT else -1

    def windows(self) -> Iterator[Window]:
        clean_mv, artifact_mv = self.scene.signals_mv.repeat(2, axis=1).astype(float)
        ecg_mv = clean_mv + artifact_mv
        for end in ENDS[FIRST:].tolist():
            span = slice(max(0, end - LONGEST_WINDOW), end)
            yield Window(ecg_mv[span], clean_mv[span], 0.3 if artifact_mv[end - 1] else np.inf)

    def evidence(self, priors: Weights) -> Evidence:
        evidence = Evidence()
        swamping = swamping_of([*self.windows()][-1])
        for vote in self.votes[-8:]:
            evidence.add(with_priors(vote, priors, swamping), self.scene.cpr is not Cpr.NONE)
        return evidence

    def verdicts(self, fitted: Weights) -> list[Verdict]:
        return list(map(AutoDetector(fitted=fitted).verdict_on, self.windows(), self.votes))


def trial_of(scene: Scene, spare_fold: int) -> Trial:
    """The scene with the votes of the network that never saw its record. `spare_fold` judges one from no record."""
    fold = fold_of(scene.records[0], FOLDS) if scene.records else spare_fold
    weights = Weights({name: one for name, one in load_weights("detector").items() if name.startswith(f"{fold}.")})
    return Trial(scene, Jury(weights)(frames_along(scene.signals_mv))[FIRST:])


def fit(trials: Sequence[Trial]) -> Weights:
    sides = np.array([trial.side for trial in trials])

    def odds_of_right(priors: Weights) -> Samples:
        return np.asarray(sides * [trial.evidence(priors).odds for trial in trials])

    priors = _as_weights(vt_prior=0.0, cleaned_prior=0.0, swamped_prior=_swamped_prior())
    for name, values in PRIORS.items():
        tried = [Weights(priors | _as_weights(**{name: value})) for value in values]
        priors = min(tried, key=lambda some: _log_loss(odds_of_right(some)))
    fitted: dict[str, ArrayLike] = {
        "detector": fingerprint("detector"),
        **priors,
        "vt_naming": _naming([trial for trial in trials if trial.side > 0], priors),
        "calibration": _calibration(trials, odds_of_right(priors)),
    }
    return _as_weights(**fitted)


def _as_weights(**values: ArrayLike) -> Weights:
    return Weights({name: np.asarray(value, np.float32) for name, value in values.items()})


def _swamped_prior() -> float:
    """The log-odds by which the networks overrate a shockable rhythm under a vast artifact.

    Where nothing shows, the networks guess by the scenes' shares. In life asystole is no rarer than VF and VT.
    """
    shockable = sum(recipe.share for recipe in RECIPES.values() if recipe.kind <= RhythmClass.RAPID_VT)
    return float(np.log(shockable / RECIPES["asystole"].share))


def _naming(shockable: Sequence[Trial], priors: Weights) -> Samples:
    """The line from the networks' log-odds of VT against VF to the true ones."""
    shares = np.array([trial.evidence(priors).shares for trial in shockable])
    odds = np.log(shares[:, RhythmClass.RAPID_VT] / shares[:, RhythmClass.VF])
    sides = np.array([1 if trial.kind is RhythmClass.RAPID_VT else -1 for trial in shockable])
    return _best(lambda line: _log_loss(sides * (line[0] * odds + line[1])), ((0.05, 2), (-3, 3)))


def _calibration(trials: Sequence[Trial], odds_of_right: Samples) -> Samples:
    """The factors that calibrate the log-odds: one for each grade of artifact, falling, and last one for no sensor."""
    lasts = ((trial.scene.cpr, [*trial.windows()][-1]) for trial in trials)
    places = [UNSENSED if cpr is Cpr.UNSENSED else grade_artifact(*window[:2]).severity for cpr, window in lasts]

    def factors(values: Samples) -> Samples:
        return np.asarray(np.exp(np.append(values[0] - np.arange(len(Severity)) * values[1], values[2])))

    return factors(
        _best(lambda values: _log_loss(odds_of_right * factors(values)[places]), ((-3, 3), (0.05, 1), (-3, 3)))
    )


def _log_loss(odds_of_right: Samples) -> float:
    return float(np.logaddexp(0, -odds_of_right).mean())


def _best(loss: Callable[[Samples], float], bounds: Sequence[tuple[float, float]]) -> Samples:
    return np.asarray(optimize.minimize(loss, np.mean(bounds, axis=1), bounds=bounds).x)


def table_of(trials: Sequence[Trial], fitted: Weights) -> list[list[str]]:
    """The table of how often the advice at the end of a scene is right. "Undecided" is never right."""
    rows = [["Setting", "VF", "Rapid VT", "Beats", "Asystole", "False shocks", "Records under 90%"]]
    kinds = (RhythmClass.VF, RhythmClass.RAPID_VT, RhythmClass.ORGANISED, RhythmClass.ASYSTOLE)
    for cpr in Cpr:
        ends = [(trial, trial.verdicts(fitted)[-1].advice) for trial in trials if trial.scene.cpr is cpr]
        rights = [(trial, advice is (Advice.SHOCK if trial.side > 0 else Advice.NO_SHOCK)) for trial, advice in ends]
        shares = [np.mean([right for trial, right in rights if trial.kind is kind]) for kind in kinds]
        shares.append(np.mean([advice is Advice.SHOCK for trial, advice in ends if trial.side < 0]))
        by_record = defaultdict(list)
        for trial, right in rights:
            by_record[trial.scene.records].append(right)
        fares = [np.mean(some) for records, some in by_record.items() if records and len(some) >= FEWEST_SCENES]
        poor = f"{sum(share < 0.9 for share in fares)} of {len(fares)}"
        rows.append([cpr.value, *(f"{100 * share:.1f}" for share in shares), poor])
    return rows


def main() -> None:
    options = data_parser(__doc__).parse_args()
    maker = SceneMaker(options.data, options.seed)
    rng = np.random.default_rng((options.seed, 1))
    trials = [trial_of(maker.plain(rng), number % FOLDS) for number in range(SCENES)]
    fitted = fit(trials)
    save_weights("advice", fitted, np.float32)
    print({name: values.round(2).tolist() for name, values in fitted.items() if name != "detector"})
    write_table("rhythm.md", "cross-validation", table_of(trials, fitted))


if __name__ == "__main__":
    main()
