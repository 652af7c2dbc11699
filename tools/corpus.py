"""Labelled ECG from the `train` rows of a data folder, varied at random."""

import argparse
import csv
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import wfdb
from scipy import fft, signal

from dsp.conditioning.ecg import EcgConditioner
from dsp.conditioning.spikes import SpikeRemover
from dsp.signals import RATE_HZ, Samples, gap, to_samples
from dsp.stream import Hold

EDGE_S = 1.0  # labels are least certain where the rhythm changes
SHORTEST_S = 8.0
KINDS = {
    "vf": "vf",
    "rapid_vt": "vt",
    "slow_vt": "slow_vt",
    "sinus": "sinus",
    "af": "other",
    "flutter": "other",
    "organised": "other",
}


class Stretch(NamedTuple):
    """A part of a record that is labelled as one kind of rhythm."""

    record: str
    kind: str
    leads_mv: list[Samples]


def data_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with labels.csv and the recordings")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def condition(raw_mv: Samples) -> Samples:
    return EcgConditioner()(np.concatenate((raw_mv, gap(EcgConditioner.delay_samples))))


def without_spikes(raw_mv: Samples) -> Samples:
    return SpikeRemover()(np.concatenate((raw_mv, np.full(SpikeRemover.delay_samples, raw_mv[-1]))))[0]


@cache
def read_record(path: Path) -> list[Samples]:
    """Every channel at 250 Hz. The databases mark a clipped sample as missing, so gaps hold their last value."""
    record = wfdb.rdrecord(str(path))
    return [signal.resample_poly(Hold(0.0)(x), RATE_HZ, round(record.fs), padtype="line") for x in record.p_signal.T]


def label_rows(data: Path, split: str) -> list[dict[str, str]]:
    with (data / "labels.csv").open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if row["split"] == split]


def load_stretches(data: Path, split: str = "train", conditioned: bool = True) -> list[Stretch]:
    leads_of = cache(
        lambda record: [
            condition(lead) if conditioned else lead - np.median(lead) for lead in read_record(data / record)
        ]
    )
    stretches = []
    for row in label_rows(data, split):
        edge_s = 0 if row["record"].startswith("ohca") else EDGE_S
        span = slice(to_samples(float(row["start_s"]) + edge_s), to_samples(float(row["end_s"]) - edge_s))
        if not row["record"].startswith("arrests") and span.stop - span.start >= to_samples(SHORTEST_S):
            leads = [lead[span] for lead in leads_of(row["record"])]
            stretches.append(Stretch(row["record"], KINDS[row["rhythm"]], leads))
    if split == "train":
        for header in sorted(data.glob("aftdb/*.hea")):
            record = f"aftdb/{header.stem}"
            stretches.append(Stretch(record, "other", leads_of(record)))
    return stretches


class Corpus:
    """Draws random stretches of ECG by kind, from all records about evenly, so that a long one does not dominate."""

    def __init__(self, stretches: list[Stretch], keep: Callable[[str], bool] = lambda record: True) -> None:
        self._records: dict[str, dict[str, list[Stretch]]] = defaultdict(lambda: defaultdict(list))
        for stretch in stretches:
            if keep(stretch.record):
                self._records[stretch.kind][stretch.record].append(stretch)
        self._groups = {kind: list(records.values()) for kind, records in self._records.items()}
        self._shares = {
            kind: _shares([min(120 * RATE_HZ, sum(map(_length, group))) ** 0.5 for group in groups])
            for kind, groups in self._groups.items()
        }

    def draw(
        self, rng: np.random.Generator, kind: str, count: int, pace: float = 1.0, any_lead: bool = True
    ) -> tuple[Samples, str]:
        """Draws an ECG as `draw_any` does, but never VF that was recorded during CPR."""
        while True:
            ecg_mv, record = self.draw_any(rng, kind, count, pace, any_lead)
            if kind != "vf" or not is_shaken(ecg_mv):
                return ecg_mv, record

    def draw_any(
        self, rng: np.random.Generator, kind: str, count: int, pace: float = 1.0, any_lead: bool = True
    ) -> tuple[Samples, str]:
        """`count` samples played at `pace`, and their record. A stretch that is too short runs back and forth."""
        group = self._groups[kind][rng.choice(len(self._groups[kind]), p=self._shares[kind])]
        stretch = group[rng.choice(len(group), p=_shares([_length(stretch) for stretch in group]))]
        lead = stretch.leads_mv[rng.integers(len(stretch.leads_mv)) if any_lead else 0]
        spare = len(lead) - 1 - count * pace
        first = rng.uniform(min(0, spare), max(0, spare))
        places = np.abs(first + np.arange(count) * pace) % (2 * len(lead) - 2)
        return _read_at(lead, np.minimum(places, 2 * len(lead) - 2 - places)), stretch.record


def is_shaken(ecg_mv: Samples) -> bool:
    """Whether this VF was recorded during CPR, which shows as power below any fibrillation's."""
    power = np.abs(fft.rfft(ecg_mv - ecg_mv.mean())) ** 2
    hertz = fft.rfftfreq(len(ecg_mv), 1 / RATE_HZ)
    return bool(power[hertz < 2.4].sum() > 0.45 * power.sum())


def recolour(rng: np.random.Generator, samples: Samples, gain_db: float, phase_rad: float) -> Samples:
    """Passes the signal through a random smooth filter, as another chest, lead or amplifier would."""
    size = fft.next_fast_len(len(samples) + RATE_HZ, real=True)
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / RATE_HZ), 0.5))
    knots = np.linspace(0, 5, 6)
    gain = np.interp(octaves, knots, rng.normal(0, gain_db / 8.686, len(knots)).cumsum())
    phase = np.interp(octaves, knots, rng.normal(0, phase_rad, len(knots)))
    coloured: Samples = fft.irfft(fft.rfft(samples, size) * np.exp(gain + 1j * phase), size)[: len(samples)]
    return coloured * rms(samples) / rms(coloured)


def rms(samples: Samples) -> float:
    return float(np.sqrt(np.mean(samples**2))) + 1e-9


def _read_at(samples: Samples, places: Samples) -> Samples:
    whole = np.minimum(places.astype(int), len(samples) - 2)
    between: Samples = samples[whole] + (places - whole) * (samples[whole + 1] - samples[whole])
    return between


def _length(stretch: Stretch) -> int:
    return len(stretch.leads_mv[0])


def _shares(weights: list[float]) -> Samples:
    return np.array([weight / sum(weights) for weight in weights])
