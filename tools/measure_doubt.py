"""Measures what is drawn and marked after a pause that showed asystole, for that table of docs/developers/cleaning.md.

python -m tools.measure_doubt DATA
"""

from pathlib import Path

import numpy as np

from dsp.pipeline import Pipeline
from dsp.rhythm.terms import BEATING
from dsp.signals import RATE_HZ, Channel, Samples, Trace, to_samples
from tools.corpus import condition, data_parser
from tools.hearts import Hearts
from tools.manual import write_table
from tools.real_artifact import real_cpr

CLIPS = 48
PAUSE = to_samples(8.0)
RETURNS = to_samples(15.0)  # where the heart begins again, if it does
WINDOW = to_samples(3.0)
JUDGED = slice(RETURNS, RETURNS + 5 * WINDOW)
LENGTH = JUDGED.stop + RATE_HZ
RHYTHM_MV = 0.4  # peak to peak


def pause_then_cpr(rng: np.random.Generator, cpr: tuple[Samples, Samples]) -> tuple[Samples, Samples]:
    """Real artifact, at a fifth of its size to all of it, and the acceleration."""
    first = rng.integers(len(cpr[0]) - LENGTH)
    artifact_mv, acc_g = (one[first : first + LENGTH] for one in cpr)
    pressing = np.clip((np.arange(LENGTH) - PAUSE) / to_samples(0.5), 0, 1)
    artifact_mv = pressing * (artifact_mv - artifact_mv.mean()) * rng.uniform(0.2, 1)
    return artifact_mv + rng.normal(0, 0.005, LENGTH), 1 + pressing * (acc_g - 1) + rng.normal(0, 0.004, LENGTH)


def row_of(rng: np.random.Generator, cpr: tuple[Samples, Samples], hearts_mv: list[Samples]) -> list[str]:
    """The table's figures for these hearts, counted in windows of 3 s. A window counts as marked if most of it is."""
    marked, false, judged, beats = [], [], [], []
    for heart_mv in hearts_mv:
        heart_mv = heart_mv * (np.arange(LENGTH) >= RETURNS)
        artifact_mv, acc_g = pause_then_cpr(rng, cpr)
        signals = {Channel.ECG: heart_mv + artifact_mv, Channel.ACC: acc_g}
        results = Pipeline(dict.fromkeys(signals, RATE_HZ)).process(signals)
        traces = (condition(heart_mv), results.traces[Trace.CLEAN], results.traces[Trace.DOUBT])
        true_mv, clean_mv, doubts = (trace[JUDGED].reshape(-1, WINDOW) for trace in traces)
        is_halved = (clean_mv * true_mv).sum(axis=1) < 0.5 * (true_mv * true_mv).sum(axis=1)
        false.append(is_halved if heart_mv.any() else np.ptp(clean_mv, axis=1) > RHYTHM_MV)
        judged.append((np.ptp(true_mv, axis=1) > RHYTHM_MV) | (not heart_mv.any()))
        marked.append((doubts > 0).mean(axis=1) > 0.5)
        beats += [one.verdict.rhythm in BEATING for one in results.assessments if to_samples(one.time_s) > RETURNS]
    unwarned = np.where(judged, np.array(false) & ~np.array(marked), np.nan)
    return [f"{np.nanmean(share):.1%}" for share in (marked, unwarned[:, 0], unwarned[:, 1:], beats)]


def table_of(data: Path, rng: np.random.Generator) -> list[list[str]]:
    cpr = real_cpr(data, "test")
    hearts = Hearts(data, LENGTH, "test")
    vf = [hearts.corpus.draw(rng, "vf", LENGTH, any_lead=False)[0] for _ in range(CLIPS)]
    beats = [hearts.dying(rng)[0] for _ in range(CLIPS)]
    groups = {
        "Asystole goes on": [np.zeros(LENGTH)] * CLIPS,
        "VF begins, as large as it was recorded": vf,
        "Slow, broad beats of 1 mV return": [ecg_mv / np.ptp(ecg_mv) for ecg_mv in beats],
    }
    heading = ["During CPR", "Hatched", "False and not hatched, first 3 s", "The same, next 12 s", "Named as beats"]
    return [heading, *([title, *row_of(rng, cpr, hearts_mv)] for title, hearts_mv in groups.items())]


def main() -> None:
    options = data_parser(__doc__).parse_args()
    write_table("cleaning.md", "after asystole", table_of(options.data, np.random.default_rng(options.seed)))


if __name__ == "__main__":
    main()
