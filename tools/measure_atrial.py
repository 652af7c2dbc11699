"""Tries the atrial rate on the beats of every `train` lead, and writes that table of docs/developers/beats.md.

python -m tools.measure_atrial DATA

Each lead's beats are laid at uneven intervals over fibrillatory waves of a known rate.
"""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import signal

from devices.simulator.parts import Wander
from dsp.beat_reader import is_fresh
from dsp.signals import RATE_HZ, Samples, to_samples
from tools.annotated import Places, analysed, annotated_records
from tools.corpus import condition, data_parser, read_record
from tools.manual import write_table

LENGTH = to_samples(60.0)
SETTLED_S = 20.0
BEFORE = to_samples(0.08)
AFTER = to_samples(0.46)
FEWEST = 20  # beats of one kind
WAVES_MV = 0.15  # peak to peak
WRONG_HZ = 0.3


def leads(data: Path) -> Iterator[tuple[Samples, Places]]:
    """Each lead, with its conducted beats of one kind."""
    for one in annotated_records(data, "train"):
        yield from ((lead_mv, one.peaks[one.are(symbol)]) for lead_mv in one.leads_mv for symbol in "NLR")
    with (data / "qtdb" / "intervals.csv").open(encoding="utf-8", newline="") as file:
        for name in (row["name"] for row in csv.DictReader(file) if row["split"] == "train"):
            lead_mv = read_record(data / "qtdb" / name)[0]
            yield lead_mv, np.array([beat.at for beat in analysed(lead_mv).beats])


def uneven_beats(rng: np.random.Generator, lead_mv: Samples, peaks: Places) -> Samples:
    ecg_mv = np.zeros(LENGTH + RATE_HZ)
    starts = (rng.uniform(0.55, 1.1, LENGTH // AFTER).cumsum() * RATE_HZ).astype(int)
    for start in starts[starts < LENGTH]:
        beat_mv = lead_mv[(peak := rng.choice(peaks)) - BEFORE : peak + AFTER]
        level_mv = np.linspace(beat_mv[0], beat_mv[-1], len(beat_mv))
        ecg_mv[start : start + len(beat_mv)] += (beat_mv - level_mv) * signal.windows.tukey(len(beat_mv), 0.12)
    return ecg_mv[:LENGTH]


def errors_hz(rng: np.random.Generator, beats_mv: Samples) -> Samples:
    """Adds fibrillatory waves to the beats, and returns the error of each atrial rate that was due.

    It is NaN where none was shown.
    """
    rate_hz = rng.uniform(4.5, 8.5)
    phase = 2 * np.pi * np.cumsum(rate_hz + 0.1 * Wander(rng, 1.0)(LENGTH)) / RATE_HZ
    waves = np.sin(phase) + 0.25 * np.sin(2 * phase)
    assessments = analysed(beats_mv + waves * WAVES_MV / np.ptp(waves)).assessments
    shown = [one.findings.atrial_rate_hz for one in assessments if is_fresh(one) and one.time_s > SETTLED_S]
    return np.asarray(np.abs(np.array(shown) - rate_hz))


def main() -> None:
    options = data_parser(__doc__).parse_args()
    rng = np.random.default_rng(options.seed)
    trains = []
    for lead_mv, peaks in leads(options.data):
        if len(roomy := peaks[:-1][(np.diff(peaks) > AFTER + 2 * BEFORE) & (peaks[:-1] > BEFORE)]) >= FEWEST:
            trains.append(uneven_beats(rng, condition(lead_mv), roomy))
    rows = [["Beats", "Leads", "Measured", "Mean error", f"Over {WRONG_HZ} Hz off"]]
    for title, group in (("As recorded", trains), ("Shrunk to 0.4 mV", [0.4 * one / np.ptp(one) for one in trains])):
        errors = np.array([errors_hz(rng, beats_mv) for beats_mv in group])
        figures = (
            f"{np.isfinite(errors).mean():.1%}",
            f"{np.nanmean(errors):.2f} Hz",
            f"{np.mean(errors > WRONG_HZ):.1%}",
        )
        rows.append([title, str(len(group)), *figures])
    write_table("beats.md", "rate across leads", rows)


if __name__ == "__main__":
    main()
