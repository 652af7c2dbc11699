"""Trains the R-peak network on the `train` rows, and writes resources/weights/beats.npz.

python -m tools.train_beats DATA [--leave-out FOLD]
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from scipy import ndimage
from torch import nn
from torch.nn import functional

from dsp.beats.peaks import DILATIONS, HOP, LOOKAHEAD, SPAN, BeatFramer
from dsp.rhythm.network import RhythmClass
from dsp.signals import RATE_HZ, Samples, to_samples
from tools.annotated import NEITHER, VENTRICULAR, Annotated, annotated_records
from tools.corpus import condition, data_parser, label_rows, recolour, rms
from tools.hearts import AFTER, BEFORE, Hearts, log_uniform
from tools.learning import Stack, fold_of, optimise, save_weights, seed_torch, tensor

LENGTH = to_samples(12.0)
SETTLED = 25  # frames
BATCH = 24
STEPS = 4500
RATE = 4e-3
WIDTH = 40
COMPONENTS = 48
BLUR = 8.0
SNAP = to_samples(0.06)
FOLDS = 3


class Example(NamedTuple):
    """One ECG for training, with the sample number and the kind of each beat."""

    ecg_mv: Samples
    peaks: Samples
    ventricular: Samples  # 1, 0, or NaN where it is not known


class Network(Stack):
    """The twin of `dsp.beats.peaks.PeakFinder`."""

    def __init__(self) -> None:
        super().__init__(DILATIONS, WIDTH)
        self.split = nn.Linear(SPAN // 2, COMPONENTS, bias=False)
        self.sizes = nn.Linear(COMPONENTS, WIDTH, bias=False)
        self.input = nn.Linear(SPAN // 2 + 2, WIDTH)
        self.decide = nn.Linear(WIDTH, 2)

    def forward(self, shapes: torch.Tensor, context: torch.Tensor) -> torch.Tensor:
        upright = torch.cat((shapes * context[..., :1], context[..., 1:]), -1)
        return self.decide(self.remember(self.input(upright) + self.sizes(self.split(shapes).abs())))


def leads_of(annotated: Annotated) -> list[Example]:
    """Each lead, with the marks moved to its own steepest stretch, for annotators mark a beat in different places."""
    ventricular = np.where(
        annotated.are(NEITHER) | ("mitdb" not in annotated.record), np.nan, annotated.are(VENTRICULAR)
    )
    leads = []
    for lead in map(condition, annotated.leads_mv):
        steepness = ndimage.gaussian_filter1d(np.gradient(lead) ** 2, 7)
        around = (annotated.peaks[:, None] + np.arange(-SNAP, SNAP + 1)).clip(0, len(lead) - 1)
        leads.append(Example(lead, annotated.peaks - SNAP + steepness[around].argmax(axis=1) * 1.0, ventricular))
    return leads


class Examples:
    """Draws training examples, recorded or made up. `keep` says which records may be used."""

    def __init__(self, data: Path, keep: Callable[[str], bool]) -> None:
        self._hearts = Hearts(data, LENGTH, keep=keep)
        records = [one for name in ("mitdb", "cudb") for one in annotated_records(data, "train", name)]
        self._leads = {one.record: leads_of(one) for one in records if keep(one.record)}
        self._spans = [
            (row["record"], start, stop)
            for row in label_rows(data, "train")
            if row["record"] in self._leads and row["record"].startswith("cudb") and row["rhythm"] == "organised"
            if (stop := to_samples(float(row["end_s"]))) - (start := to_samples(float(row["start_s"]))) > 2 * LENGTH
        ]
        self._whole = [(name, 0, len(leads[0].ecg_mv)) for name, leads in self._leads.items() if "mitdb" in name]

    def draw(self, rng: np.random.Generator) -> Example:
        if (chance := rng.random()) < 0.08:
            kind = RhythmClass.NOISE
            if chance < 0.03:
                kind = RhythmClass.VF
            elif chance < 0.06:
                kind = RhythmClass.ASYSTOLE
            return Example(self._hearts.draw(rng, kind)[0], np.empty(0), np.empty(0))
        spans = self._spans if chance < 0.18 else self._whole
        if chance > 0.84:
            ecg_mv, peaks, ventricular = self._tachycardia(rng) if chance > 0.95 else _drawn(rng)
        else:
            ecg_mv, peaks, ventricular = self._stretch(rng, *spans[rng.integers(len(spans))])
        if rng.random() < 0.6:
            ecg_mv = recolour(rng, ecg_mv, 2.5, 0.4)
        return Example((ecg_mv + self._disturbance(rng) * rms(ecg_mv)) * log_uniform(rng, 0.2, 3), peaks, ventricular)

    def _stretch(self, rng: np.random.Generator, record: str, start: int, stop: int) -> Example:
        """A stretch of a record at another pace, half the time around a ventricular beat.

        Now and then beats thin out.
        """
        leads = self._leads[record]
        pace = float(np.exp(rng.normal(-0.03, 0.22)).clip(0.5, 1.6))
        lead = leads[0] if rng.random() < 0.65 else leads[-1]
        first = rng.uniform(start, stop - LENGTH * pace)
        ectopic = lead.peaks[lead.ventricular == 1]
        if len(ectopic) > 10 and rng.random() < 0.5:
            first = np.clip(rng.choice(ectopic) - rng.uniform(0.2, 0.9) * LENGTH * pace, start, stop - LENGTH * pace)
        places = first + np.arange(LENGTH) * pace
        held = np.arange(int(first), min(int(places[-1]) + 2, len(lead.ecg_mv)))
        inside = (lead.peaks >= first) & (lead.peaks < places[-1])
        example = Example(
            np.interp(places, held, lead.ecg_mv[held]), (lead.peaks[inside] - first) / pace, lead.ventricular[inside]
        )
        return _thinned(rng, example) if rng.random() < 0.12 and len(example.peaks) > 3 else example

    def _tachycardia(self, rng: np.random.Generator) -> Example:
        """Broad beats with no baseline between them, recorded or made up. The databases mark few."""
        interval_s = 60 / rng.uniform(130, 250)
        after_s = np.arange(-BEFORE, AFTER) / RATE_HZ
        if rng.random() < 0.5:
            beat = self._hearts.wide[rng.integers(len(self._hearts.wide))][0]
            hurry = np.where(after_s > 0.06, 0.06 + (after_s - 0.06) * 0.55 / interval_s, after_s)  # of the T wave
            beat = np.interp(hurry, after_s, beat)
        else:
            width_s = rng.uniform(0.02, 0.04)
            notch = (2 * width_s, width_s, rng.uniform(-0.3, 0.7))
            t_wave = (rng.uniform(0.38, 0.6) * interval_s, width_s * rng.uniform(1.6, 2.4), -rng.uniform(0.3, 0.8))
            at_s, widths_s, heights = np.array(((0, width_s, 1), notch, t_wave)).T
            beat = np.exp(-(((after_s[:, None] - at_s) / widths_s) ** 2) / 2) @ heights
        peaks = (rng.normal(1, rng.uniform(0.003, 0.03), 60).cumsum() - rng.random()) * interval_s * RATE_HZ
        starts = np.bincount(peaks.round().astype(int).clip(0), minlength=LENGTH)
        ecg_mv = np.convolve(starts, beat)[BEFORE : BEFORE + LENGTH] * rng.choice((-1, 1))
        return Example(condition(ecg_mv), peaks, np.ones(len(peaks)))

    def _disturbance(self, rng: np.random.Generator) -> Samples:
        """Noise, steady or in bursts, and the waves of atrial fibrillation or flutter."""
        time_s = np.arange(LENGTH) / RATE_HZ
        total = np.zeros(LENGTH)
        if rng.random() < 0.5:
            burst = np.exp(-(((time_s - rng.uniform(0, 12)) / log_uniform(rng, 0.3, 20)) ** 2))
            total += self._hearts.noise(rng) * burst * log_uniform(rng, 0.08, 1.3)
        if rng.random() < 0.22:  # in a lead with small complexes they are half as tall as those
            phase = 2 * np.pi * rng.uniform(3.5, 9) * time_s + rng.uniform(0, 3) * np.sin(rng.uniform(0.5, 4) * time_s)
            waves = sum(np.sin(k * phase) * rng.uniform(0, 1) / k for k in (2, 3)) + np.sin(phase)
            total += waves * log_uniform(rng, 0.12, 1.9)
        return total


def _drawn_beat(rng: np.random.Generator, broad: bool, after_s: Samples, interval_s: float) -> Samples:
    """One made-up beat. The databases hold few of the smooth, broad complexes of a dying heart or a simulator."""

    def wave(at_s: float, width_s: float, height: float) -> Samples:
        return np.asarray(height * np.exp(-(np.abs((after_s - at_s) / width_s) ** rng.uniform(2, 2.8)) / 2))

    width_s = rng.uniform(0.022, 0.05) * min(1, interval_s / 0.45) if broad else rng.uniform(0.008, 0.017)
    t_s = (3.5 * width_s if broad else 0.1) + rng.uniform(0.09, 0.2) * min(1.2, interval_s) ** 0.5
    beat = wave(0, width_s, 1) + sum(
        wave(side * 2.2 * width_s, 0.8 * width_s, -(rng.random() ** 3) * 0.6) for side in (-1, 1)
    )
    beat += wave(t_s, rng.uniform(0.04, 0.075), -rng.uniform(0.2, 0.55) if broad else rng.uniform(-0.25, 0.45))
    has_p_wave = not broad and rng.random() < 0.7
    p_wave = wave(-rng.uniform(0.12, 0.24), 0.022, rng.uniform(0.05, 0.2))
    return beat + p_wave if has_p_wave else beat


def _drawn(rng: np.random.Generator) -> Example:
    """Made-up beats: narrow ones with broad ones among them, or broad ones alone."""
    interval_s = log_uniform(rng, 0.33, 2.5)
    share = rng.choice((0.0, 0.25, 0.25, 1.0))
    broad = rng.random(round(12 / interval_s * 1.6) + 2) < share
    steps = rng.normal(1, rng.choice((0.02, 0.2)), len(broad)).clip(0.6) - 0.35 * np.diff(broad * 1.0, prepend=1)
    peaks = (np.cumsum(np.maximum(steps * interval_s, 0.28)) - interval_s * rng.random()) * RATE_HZ
    ecg_mv = np.zeros(LENGTH + 2 * RATE_HZ)
    after_s = np.arange(-100, 175) / RATE_HZ
    for kind, size in ((False, 1.0), (True, rng.choice((-1, 1)) * rng.uniform(0.7, 2))):
        starts = np.bincount(peaks[broad == kind].round().astype(int).clip(0), minlength=len(ecg_mv))[: len(ecg_mv)]
        ecg_mv += np.convolve(starts, size * _drawn_beat(rng, kind, after_s, interval_s))[100 : 100 + len(ecg_mv)]
    return Example(condition(ecg_mv[:LENGTH] + rng.normal(0, 0.01, LENGTH)), peaks, broad * 1.0)


def _thinned(rng: np.random.Generator, example: Example) -> Example:
    """Takes out whole beats, as in a slow or pausing heart."""
    kept = rng.random(len(example.peaks)) < rng.uniform(0.25, 0.8)
    borders = example.peaks[:-1] + 0.68 * np.diff(example.peaks)
    gain = ndimage.gaussian_filter1d(kept[np.searchsorted(borders, np.arange(LENGTH))] * 1.0, 8)
    return Example(example.ecg_mv * gain, example.peaks[kept], example.ventricular[kept])


def targets(example: Example) -> tuple[Samples, Samples, Samples]:
    """For each frame: how near a beat it is, whether that beat is ventricular, and how much that counts."""
    moments = (np.arange(LENGTH // HOP) + 1) * HOP - LOOKAHEAD
    apart = np.abs(moments[:, None] - np.append(example.peaks, np.inf))
    near = np.exp(-((apart.min(axis=1) / BLUR) ** 4) / 2)
    kinds = np.append(example.ventricular, 0)[apart.argmin(axis=1)]
    return near, np.nan_to_num(kinds), near * np.isfinite(kinds)


def loss(network: Network, examples: list[Example]) -> torch.Tensor:
    odds = network(*map(tensor, zip(*(BeatFramer()(example.ecg_mv) for example in examples), strict=True)))[:, SETTLED:]
    near, kinds, counts = (tensor(part)[:, SETTLED:] for part in zip(*map(targets, examples), strict=True))
    log_loss = functional.binary_cross_entropy_with_logits
    return log_loss(odds[..., 0], near) + 0.5 * log_loss(odds[..., 1], kinds, counts)


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--leave-out", type=int, choices=range(FOLDS), help="writes beats-FOLD.npz, to compare models")
    options = parser.parse_args()
    seed_torch(options.seed)
    rng = np.random.default_rng(options.seed)
    network = Network()
    examples = Examples(options.data, lambda record: fold_of(record, FOLDS) != options.leave_out)
    optimise(network, lambda: loss(network, [examples.draw(rng) for _ in range(BATCH)]), STEPS, RATE)
    save_weights("beats" if options.leave_out is None else f"beats-{options.leave_out}", network.state_dict())


if __name__ == "__main__":
    main()
