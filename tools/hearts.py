"""ECGs of every kind for training a detector: recorded stretches, and rhythms assembled from recorded beats."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import wfdb
from scipy import signal

from devices.simulator.heart import Heart, HeartRhythm
from devices.simulator.parts import Wander
from dsp.rhythm.detectors import typical_size_mv
from dsp.rhythm.network import RhythmClass
from dsp.signals import RATE_HZ, Samples, to_samples
from tools.corpus import Corpus, condition, label_rows, load_stretches, read_record, recolour, rms

Drawn = tuple[Samples, str]  # the ECG, and its record, or "" if it is made up
BEFORE = to_samples(0.12)  # a beat's extent around its peak
AFTER = to_samples(0.46)
BEATS_KEPT = 40
LEAD_IN = to_samples(2.0)  # lets the high-pass settle


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


class Hearts:
    """Draws random ECGs of `count` samples for training, recorded or made up, without compression artifact."""

    def __init__(
        self, data: Path, count: int, split: str = "train", keep: Callable[[str], bool] = lambda record: True
    ) -> None:
        self.corpus = Corpus(load_stretches(data, split), keep)
        self._count = count
        self._noises = [
            condition(x) for header in sorted(data.glob("nstdb/*.hea")) for x in read_record(header.with_suffix(""))
        ]
        records = sorted({row["record"] for row in label_rows(data, split) if row["record"].startswith("mitdb")})
        records = list(filter(keep, records))
        self.narrow, self._ventricular = (_beats(data, records, symbols) for symbols in ("N", "VL"))
        self.wide = self._ventricular + _beats(data, records, "R/")

    def draw(self, rng: np.random.Generator, kind: RhythmClass) -> Drawn:
        makers: dict[RhythmClass, Callable[[np.random.Generator], Drawn]] = {
            RhythmClass.VF: self.vf,
            RhythmClass.RAPID_VT: self._rapid_vt,
            RhythmClass.SLOW_VT: self._slow_vt,
            RhythmClass.ORGANISED: self._organised,
            RhythmClass.ASYSTOLE: self._asystole,
            RhythmClass.NOISE: lambda rng: (self.noise(rng) * log_uniform(rng, 0.06, 1.5), ""),
        }
        return makers[kind](rng)

    def noise(self, rng: np.random.Generator) -> Samples:
        """Motion, muscle, drift or interference, with an RMS of one."""
        chance = rng.random()
        time_s = np.arange(self._count) / RATE_HZ
        if chance < 0.06:
            noise = np.sin(2 * np.pi * rng.choice((16.7, 25, 40, 50, 60)) * rng.normal(1, 0.01) * time_s)
        elif chance < 0.14:
            noise = recolour(rng, condition(rng.normal(size=self._count)), 2, 0)
        else:
            recorded = self._noises[rng.integers(len(self._noises))]
            places = rng.uniform(0, len(recorded) - 2 * self._count) + np.arange(self._count) * rng.uniform(0.85, 1.2)
            noise = recolour(rng, recorded[places.round().astype(int)], 1, 0.3)
        return np.asarray(noise / rms(noise))

    def vf(self, rng: np.random.Generator, fast_share: float = 0.14) -> Drawn:
        if rng.random() < 0.04:
            rhythm = HeartRhythm(fibrillation_mv=1, fibrillation_hz=rng.uniform(3.5, 10))
            return _sized(rng, (condition(Heart(rng, rhythm)(self._count)), ""), 0.2, 3)
        while True:
            is_fast = rng.random() < fast_share  # as a pig's is
            pace = rng.uniform(1.4, 2.3) if is_fast else np.exp(rng.normal(0.02, 0.13))
            drawn = self.corpus.draw(rng, "vf", self._count, pace)
            if typical_size_mv(drawn[0]) > 0.15:
                return _sized(rng, drawn, 0.2, 3.5)

    def _rapid_vt(self, rng: np.random.Generator) -> Drawn:
        chance = rng.random()
        if chance < 0.25:  # in one lead a ventricular beat may look like any other, only broader
            return _sized(
                rng, self.assemble(rng, self.narrow, log_uniform(rng, 180, 320), rng.uniform(1.25, 2), 0.02), 0.3, 4
            )
        if chance < 0.55:
            return _sized(
                rng,
                self.assemble(rng, self._ventricular, log_uniform(rng, 180, 300), rng.uniform(0.7, 1.3), 0.02),
                0.5,
                5,
            )
        return _sized(rng, self.corpus.draw(rng, "vt", self._count, rng.uniform(0.98, 1.25)), 0.4, 5)

    def _slow_vt(self, rng: np.random.Generator) -> Drawn:
        if rng.random() < 0.75:
            return _sized(
                rng, self.assemble(rng, self._ventricular, rng.uniform(105, 152), rng.uniform(0.95, 1.4), 0.02), 0.5, 5
            )
        return _sized(rng, self.corpus.draw(rng, "slow_vt", self._count, rng.uniform(0.72, 0.88)), 0.5, 5)

    def _organised(self, rng: np.random.Generator) -> Drawn:
        chance = rng.random()
        unevenness = rng.choice((0.02, 0.08, 0.22))
        if chance < 0.14:  # the slow, broad beats of a dying heart
            drawn = self.dying(rng)
        elif chance < 0.19:  # supraventricular tachycardia
            drawn = self.assemble(rng, self.narrow, rng.uniform(125, 200), rng.uniform(0.7, 0.9), unevenness)
        elif chance < 0.22:
            drawn = condition(Heart(rng, HeartRhythm(rng.uniform(30, 215)))(self._count)), ""
        else:
            kind, fastest = ("sinus", 1.45) if chance < 0.48 else ("other", 1.12)
            drawn = self.corpus.draw(rng, kind, self._count, rng.uniform(0.7, fastest))
        return drawn[0] * log_uniform(rng, 0.4, 5) / np.ptp(drawn[0]), drawn[1]

    def _asystole(self, rng: np.random.Generator) -> Drawn:
        time_s = np.arange(self._count) / RATE_HZ
        noise = self.noise(rng) if rng.random() < 0.4 else recolour(rng, condition(rng.normal(size=self._count)), 4, 0)
        drift = rng.uniform(0, 0.08) * np.sin(2 * np.pi * rng.uniform(0.05, 0.5) * time_s + rng.uniform(0, 7))
        noise = noise * log_uniform(rng, 0.008, 0.09) / typical_size_mv(noise)
        return (noise + drift if rng.random() < 0.6 else noise), ""

    def dying(self, rng: np.random.Generator) -> Drawn:
        """The slow, broad beats of a dying heart, at times of two shapes."""
        beats = self.wide if rng.random() < 0.75 else self.narrow
        unevenness = rng.choice((0.02, 0.08, 0.22))
        starts = self._starts(rng, log_uniform(rng, 20, 85), unevenness)
        other = rng.random(len(starts)) < rng.choice((0, 0.4), p=(0.7, 0.3))
        ecg_mv, record = self._train(rng, beats, starts[~other], rng.uniform(1, 1.9), RATE_HZ)
        second_mv = self._train(rng, self.wide, starts[other], rng.uniform(1, 1.9), RATE_HZ)[0]
        return self._with_noise(rng, ecg_mv + second_mv), record

    def beside(self, rng: np.random.Generator, marks: Samples, in_step: bool) -> Drawn:
        """Beats near the rate of these compressions, or in step with them."""
        period = float(np.median(np.diff(marks))) if len(marks) > 2 else 0.55 * RATE_HZ
        starts = self._starts(rng, 60 * RATE_HZ / period * (1 + rng.choice((-1, 1)) * rng.uniform(0.005, 0.08)), 0.01)
        if in_step and len(marks) > 2:
            locked = marks + rng.uniform(0, period) + rng.normal(0, rng.uniform(0, 3), len(marks)) + LEAD_IN
            starts = np.r_[locked, starts[np.abs(starts[:, None] - locked).min(axis=1) > 0.8 * period]]
        beats = self.wide if rng.random() < 0.7 else self.narrow
        ecg_mv, record = self._train(rng, beats, starts, rng.uniform(0.9, 1.3), period)
        return self._with_noise(rng, ecg_mv), record

    def assemble(
        self, rng: np.random.Generator, beats: list[Drawn], rate_per_min: float, stretch: float, unevenness: float
    ) -> Drawn:
        starts = self._starts(rng, rate_per_min, unevenness)
        ecg_mv, record = self._train(rng, beats, starts, stretch, 60 * RATE_HZ / rate_per_min)
        return self._with_noise(rng, ecg_mv), record

    def _starts(self, rng: np.random.Generator, rate_per_min: float, unevenness: float) -> Samples:
        period = 60 * RATE_HZ / rate_per_min
        intervals = period * rng.normal(1, unevenness, round(2 * self._count / period) + 9).clip(0.6)
        return np.asarray(intervals.cumsum() - rng.uniform(0, intervals[0]))

    def _train(
        self, rng: np.random.Generator, beats: list[Drawn], starts: Samples, stretch: float, period: float
    ) -> Drawn:
        """One recorded beat, repeated. Its T wave shortens as the rate rises. `starts` count from the lead-in."""
        beat, record = beats[rng.integers(len(beats))]
        qrs_ends = BEFORE + to_samples(0.08)
        tail = (len(beat) - qrs_ends) * min(1.1 * max(1, stretch) ** rng.random(), (period / RATE_HZ / 0.7) ** 0.5)
        knots = np.array([0, qrs_ends * stretch, qrs_ends * stretch + tail])
        beat = np.interp(np.interp(np.arange(knots[-1]), knots, (0, qrs_ends, len(beat))), np.arange(len(beat)), beat)
        places = starts[starts < self._count + LEAD_IN].astype(int)
        train = np.zeros(self._count + LEAD_IN)
        breathing = np.exp(rng.uniform(0, 0.55) ** 2 * Wander(rng, 2.0)(len(train)))
        train[places] = rng.normal(1, 0.05, len(places)) * breathing[places]
        return condition(signal.fftconvolve(train, beat)[: len(train)])[LEAD_IN:], record

    def _with_noise(self, rng: np.random.Generator, ecg_mv: Samples) -> Samples:
        return ecg_mv + self.noise(rng) * rms(ecg_mv) * rng.uniform(0.02, 0.12)


def _sized(rng: np.random.Generator, drawn: Drawn, least_mv: float, most_mv: float) -> Drawn:
    return drawn[0] * log_uniform(rng, least_mv, most_mv) / typical_size_mv(drawn[0]), drawn[1]


def _beats(data: Path, records: list[str], symbols: str) -> list[Drawn]:
    """Some beats of these kinds from each record and lead, each with room after it."""
    beats = []
    taper = signal.windows.tukey(BEFORE + AFTER, 0.3)
    for record in records:
        notes = wfdb.rdann(str(data / record), "atr")
        peaks = (notes.sample * RATE_HZ / wfdb.rdheader(str(data / record)).fs).astype(int)
        chosen = peaks[:-1][
            np.isin(notes.symbol, list(symbols))[:-1] & (np.diff(peaks) > AFTER + BEFORE) & (peaks[:-1] > BEFORE)
        ]
        for peak in chosen[:: max(1, len(chosen) // BEATS_KEPT)][:BEATS_KEPT]:
            for lead in read_record(data / record):
                beat = lead[peak - BEFORE : peak + AFTER]
                if np.ptp(beat) > 0.6:
                    beats.append(((beat - np.linspace(beat[0], beat[-1], len(beat))) * taper, record))
    return beats
