"""What is not to be shocked but looks most like VF: small complexes in AF, tremor, pacing, and false alarms."""

import csv
from pathlib import Path

import numpy as np
from scipy import signal

from devices.simulator.heart import Deflection, Heart, HeartRhythm
from devices.simulator.parts import Wander
from dsp.signals import RATE_HZ, Samples, to_samples
from tools.corpus import condition, label_rows, read_record, rms, without_spikes
from tools.hearts import Drawn, Hearts, log_uniform


def alarm_records(data: Path, split: str) -> list[str]:
    """The intensive-care alarms whose rhythm is not shockable."""
    with (data / "alarms" / "alarms.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["split"] == split]
    return [f"alarms/{row['name']}" for row in rows if row["true"] == "0" or not row["alarm"].startswith("Ventricular")]


def pacing_spikes(rng: np.random.Generator, starts: Samples, count: int) -> Samples:
    """A pacemaker's spikes at `starts`, with a height of one.

    A unipolar lead's spike is followed by a slow discharge the other way.
    """
    spike = np.diff(np.hanning(rng.integers(5, 12)), prepend=0) + rng.uniform(0, 0.3)
    after = np.arange(100)
    discharge = np.exp(-after / rng.uniform(8, 35)) * (1 - np.exp(-after / 1.5)) * rng.uniform(0.3, 1.8)
    spike = np.r_[spike / np.abs(spike).max(), -discharge if rng.random() < 0.5 else np.zeros_like(discharge)]
    return np.convolve(np.isin(np.arange(count), starts.astype(int)), spike / np.ptp(spike))[:count]


def left_by_a_pacemaker(rng: np.random.Generator, ecg_mv: Samples) -> Samples:
    """The ECG after sharp spikes have been added, and taken out again where they could be found."""
    starts = np.arange(rng.uniform(0, 200), len(ecg_mv), 60 * RATE_HZ / rng.uniform(50, 120)).astype(int)
    spike = np.r_[rng.uniform(0, 0.6), 1, rng.uniform(-0.6, 0.6), rng.uniform(-0.3, 0)]
    discharge = -np.exp(-np.arange(60) / rng.uniform(3, 20)) * rng.choice((0, 0.03, 0.08))
    spikes_mv = np.convolve(np.isin(np.arange(len(ecg_mv)), starts), np.r_[spike, discharge])[: len(ecg_mv)]
    spikes_mv *= rng.choice((-1, 1)) * log_uniform(rng, 0.4, 4)
    return ecg_mv + condition(without_spikes(ecg_mv + spikes_mv) - ecg_mv)


class Mimics:
    """Draws random ECGs of `count` samples that a detector could easily take for another rhythm."""

    def __init__(self, data: Path, hearts: Hearts, count: int) -> None:
        self._hearts = hearts
        self._count = count
        names = alarm_records(data, "train")
        self._alarms = [(condition(without_spikes(read_record(data / name)[0])), name) for name in names]
        self._alarms = [alarm for alarm in self._alarms if np.ptp(alarm[0]) > 0]
        rows = [row for row in label_rows(data, "train") if row["record"].startswith("arrests")]
        self._pads = [condition(read_record(data / row["record"])[0]) for row in rows if row["rhythm"] == "organised"]

    def alarm(self, rng: np.random.Generator) -> Drawn:
        """A stretch of an intensive-care alarm's record, more often from its end, where the trouble is."""
        ecg_mv, record = self._alarms[rng.integers(len(self._alarms))]
        return self._cut(rng, ecg_mv, rng.random() ** 0.4) * log_uniform(rng, 0.6, 1.6), record

    def pads(self, rng: np.random.Generator) -> Samples:
        """A real slow rhythm under real CPR, recorded without a sensor."""
        return self._cut(rng, self._pads[rng.integers(len(self._pads))], rng.random()) * log_uniform(rng, 0.4, 2)

    def sway(self, rng: np.random.Generator) -> Samples:
        """What a swinging cable, a moving trolley or a bag of air does to the baseline, with an RMS of one."""
        band = (log_uniform(rng, 0.25, 1.2), rng.uniform(1.5, 3.6))
        sections = signal.butter(rng.integers(2, 5), band, "bandpass", fs=RATE_HZ, output="sos")
        sway = signal.sosfilt(sections, rng.normal(size=2 * self._count))[self._count :]
        sway = condition(sway * np.exp(rng.uniform(0, 0.6) * Wander(rng, 2.0)(self._count)))
        return np.asarray(sway / rms(sway))

    def small_af(self, rng: np.random.Generator) -> Drawn:
        """AF whose complexes are only two to eight times as tall as the waves between them."""
        beats = self._hearts.narrow if rng.random() < 0.8 else self._hearts.wide
        ecg_mv, record = self._hearts.assemble(rng, beats, rng.uniform(50, 130), rng.uniform(0.85, 1.15), 0.2)
        size_mv = log_uniform(rng, 0.25, 0.9)
        waves = self._waves(rng, rng.uniform(4, 9)) * min(0.3, size_mv * rng.uniform(0.13, 0.5))
        return ecg_mv * size_mv / np.ptp(ecg_mv) + waves, record

    def tremor(self, rng: np.random.Generator) -> Drawn:
        ecg_mv, record = self._hearts.corpus.draw(rng, rng.choice(("sinus", "other")), self._count)
        waves = self._waves(rng, rng.uniform(3.5, 11)) * rng.uniform(0.15, 0.6)
        return (ecg_mv / np.ptp(ecg_mv) + waves) * log_uniform(rng, 0.4, 2.5), record

    def paced(self, rng: np.random.Generator) -> Drawn:
        """Beats, each with a spike before it, and at times another for the atria, or AF or tremor between them."""
        beats = self._hearts.wide if rng.random() < 0.6 else self._hearts.narrow
        ecg_mv, record = self._hearts.assemble(rng, beats, rng.uniform(50, 125), rng.uniform(1, 1.4), 0.002)
        size = np.abs(ecg_mv)
        starts = signal.find_peaks(size, 0.6 * size.max(), distance=to_samples(0.45))[0] - rng.uniform(10, 28)
        if rng.random() < 0.3:
            starts = np.r_[starts, starts - rng.uniform(35, 55)]
        spikes = pacing_spikes(rng, starts, self._count) * rng.choice((-1, 1)) * rng.uniform(0.3, 2.5)
        waves = self._waves(rng, rng.uniform(4, 10)) * rng.uniform(0.1, 0.5)
        if rng.random() >= 0.7:
            waves = np.zeros_like(waves)
        return (ecg_mv / np.ptp(ecg_mv) + spikes + waves) * log_uniform(rng, 0.25, 1.5), record

    def smooth(self, rng: np.random.Generator, rate_per_min: float) -> Drawn:
        """Broad, rounded beats. They are easily taken for compressions, and the databases hold few."""
        width_s = rng.uniform(0.022, 0.048)
        room = min(1, 150 / rate_per_min)
        t_s = min(rng.uniform(0.12, 0.33), 28 / rate_per_min)
        beat = (
            Deflection(0, width_s, 1),
            Deflection(rng.choice((-2, 2)) * width_s * room, 0.8 * width_s, rng.normal(0, 0.3)),
            Deflection(t_s, rng.uniform(0.04, 0.075), -rng.uniform(0.3, 0.8)),
        )
        ecg_mv = Heart(rng, HeartRhythm(rate_per_min, beat, unevenness=rng.uniform(0.003, 0.03)))(self._count)
        noise_mv = rng.normal(0, log_uniform(rng, 0.002, 0.02), self._count)
        return condition(ecg_mv + noise_mv) * log_uniform(rng, 0.4, 2), ""

    def _waves(self, rng: np.random.Generator, hertz: float) -> Samples:
        """Nearly steady waves, with a height of about one from trough to crest."""
        phase = 2 * np.pi * np.cumsum(hertz * (1 + rng.uniform(0, 0.12) * Wander(rng, 1.0)(self._count))) / RATE_HZ
        decay = rng.uniform(1, 3)
        turn = rng.uniform(0, 7)
        if rng.random() >= 0.5:
            turn = 0.0
        waves = sum(np.sin(k * phase + (turn if k > 1 else 0.0)) / k**decay for k in (1, 2, 3))
        waves = waves * np.exp(rng.uniform(0, 0.3) * Wander(rng, 2.0)(self._count))
        return np.asarray(waves / rms(waves) / 2.9)

    def _cut(self, rng: np.random.Generator, ecg_mv: Samples, where: float) -> Samples:
        pace = rng.uniform(0.88, 1.12)
        places = where * (len(ecg_mv) - self._count * pace) + np.arange(self._count) * pace
        return np.interp(places, np.arange(len(ecg_mv)), ecg_mv)
