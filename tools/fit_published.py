"""Fits the two published detectors on the `train` rows, without CPR, and writes their files in resources/weights.

python -m tools.fit_published DATA
"""

from itertools import product

import numpy as np
from scipy import optimize
from sklearn.svm import SVC

from dsp.rhythm.detectors import filter_bank, svm, typical_size_mv
from dsp.signals import Mask, Samples, to_samples
from tools.corpus import data_parser, rms
from tools.hearts import Hearts
from tools.learning import save_weights

GOALS = {"vf": 0.90, "sinus": 0.99, "other": 0.95}  # the American Heart Association's
MISSED_VF = 0.05
CLIPS = 1200  # of each
LENGTH = to_samples(9.0)
QRS_BANDS_HZ = ((10, 25), (13, 30), (17, 40))
FIBRILLATION_BANDS_HZ = ((1, 7), (2, 7), (2, 10), (3, 10))
KINDS = np.repeat(list(GOALS), CLIPS)
IS_VF: Mask = KINDS == "vf"


def draw_clips(rng: np.random.Generator, hearts: Hearts) -> list[Samples]:
    """Draws an ECG for each of `KINDS`. The training records are quieter than many patients, so some get noise."""
    clips: list[Samples] = []
    while len(clips) < len(KINDS):
        ecg_mv, record = hearts.corpus.draw(rng, KINDS[len(clips)], LENGTH, any_lead=rng.random() < 0.3)
        if typical_size_mv(ecg_mv) > 0.2 and (not record.startswith("ohca") or rng.random() < 0.3):
            snr_db = rng.uniform(15 if IS_VF[len(clips)] else 0, 35)
            clips.append(ecg_mv + hearts.noise(rng) * rms(ecg_mv) * 10 ** (-snr_db / 20))
    return clips


def best_offset(scores: Samples) -> tuple[float, float]:
    """The false shocks, as a share of those allowed, at the strictest offset that finds enough VF; and that offset.

    A few new patients can easily spend the 1% allowed for sinus rhythm, so part of VF's 10% is given up for safety.
    """
    offset = -float(np.quantile(scores[IS_VF], MISSED_VF))
    false_shocks = {kind: float(np.mean(scores[kind == KINDS] + offset > 0)) for kind in ("sinus", "other")}
    return sum(share / (1 - GOALS[kind]) for kind, share in false_shocks.items()), offset


def fit_votes(measures: Samples) -> tuple[float, dict[str, Samples]]:
    means = measures.mean(axis=0)
    spreads = measures.std(axis=0) + 1e-6
    standard = (measures - means) / spreads
    sides = np.where(IS_VF, 1, -1)
    count = measures.shape[1]

    def scores(values: Samples) -> Samples:
        thresholds, log_widths, votes = values[:-1].reshape(3, count)
        return np.asarray(filter_bank.votes(standard, thresholds, np.exp(log_widths)) @ votes + values[-1])

    def loss(values: Samples) -> float:
        return float(np.logaddexp(0, -sides * scores(values)).mean() + 5e-4 * values[:-1] @ values[:-1])

    values = optimize.minimize(loss, np.zeros(3 * count + 1), method="L-BFGS-B", options={"maxiter": 150}).x
    thresholds, log_widths, votes = values[:-1].reshape(3, count)
    errors, offset = best_offset(scores(values))
    fit = {"thresholds": means + spreads * thresholds, "widths": spreads * np.exp(log_widths), "votes": votes}
    return errors, fit | {"offset": np.array(values[-1] + offset)}


def fit_filter_bank(clips: list[Samples]) -> None:
    fits = []
    span = to_samples(filter_bank.FilterBank.longest_s)
    for bands_hz in map(np.array, product(QRS_BANDS_HZ, FIBRILLATION_BANDS_HZ)):
        measures = [filter_bank.measure(clip[-span:], filter_bank.start_up_scale_mv(clip), bands_hz) for clip in clips]
        errors, fit = fit_votes(np.array(measures))
        fits.append((errors, fit | {"bands_hz": bands_hz}))
        print(f"filter-bank, {bands_hz.tolist()} Hz: {errors:.2f} of the allowed false shocks")
    save_weights("filter_bank", min(fits, key=lambda pair: pair[0])[1], np.float32)


def fit_svm(clips: list[Samples]) -> None:
    span = to_samples(svm.Svm.longest_s)
    step = to_samples(svm.Svm.every_s)
    windows = [[clip[n * step :][:span] for n in range(svm.AVERAGED)] for clip in clips]
    values = np.array([[(svm.dsc(window), svm.leakage(window)) for window in three] for three in windows])
    means = values.mean(axis=(0, 1))
    spreads = values.std(axis=(0, 1))
    standard = (values - means) / spreads
    machine = SVC(C=10, gamma=1 / (2 * svm.SIGMA**2)).fit(standard[:, 0], IS_VF)
    errors, offset = best_offset(
        machine.decision_function(standard.reshape(-1, 2)).reshape(len(clips), -1).mean(axis=1)
    )
    print(f"svm: {errors:.2f} of the allowed false shocks")
    dividers = (np.median(values[IS_VF], axis=(0, 1)) + np.median(values[~IS_VF], axis=(0, 1))) / 2  # for the panel
    fit = {
        "vectors": machine.support_vectors_,
        "factors": machine.dual_coef_[0],
        "offset": machine.intercept_[0] + offset,
    }
    save_weights("svm", fit | {"means": means, "spreads": spreads, "dividers": dividers}, np.float32)


def main() -> None:
    options = data_parser(__doc__).parse_args()
    clips = draw_clips(np.random.default_rng(options.seed), Hearts(options.data, LENGTH))
    fit_filter_bank(clips)
    fit_svm(clips)


if __name__ == "__main__":
    main()
