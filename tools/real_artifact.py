"""The little real artifact that there is, and ways of making more of it than a network can learn by heart."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from dsp.signals import Samples, to_samples
from tools.corpus import condition, label_rows, read_record, recolour, rms

HELD_OUT = to_samples(30.0)  # the end of the training artifact, which the canceller never sees
POINTS = 128  # of each cycle
LONGEST_CYCLE = to_samples(0.85)
USUAL_CYCLE = to_samples(0.55)


def real_cpr(data: Path, split: str = "train") -> tuple[Samples, Samples]:
    """Artifact and acceleration from the rows of asystole under CPR, where the ECG is artifact alone."""
    rows = [row for row in label_rows(data, split) if row["rhythm"] == "asystole"]
    parts = [
        np.array(read_record(data / row["record"]))[
            :, to_samples(float(row["start_s"])) : to_samples(float(row["end_s"]))
        ]
        for row in rows
    ]
    artifact_mv, acc_g = np.hstack(parts)
    return artifact_mv, acc_g


def cycles_at(marks: Samples, count: int) -> tuple[Samples, Samples]:
    """For each sample: how many compressions have passed, with the fraction, and whether they are under way."""
    if len(marks) < 2:
        return np.zeros(count), np.zeros(count)
    now = np.arange(count)
    pauses = np.flatnonzero(np.diff(marks) > LONGEST_CYCLE * 1.3)
    firsts = marks[np.r_[0, pauses + 1]]
    lasts = marks[np.r_[pauses, -1]]
    knots = np.sort(np.r_[marks, firsts - USUAL_CYCLE * 0.7, lasts + USUAL_CYCLE * 0.7])
    steps = np.where(np.diff(knots) > LONGEST_CYCLE * 1.3, 0.6, np.diff(knots) / USUAL_CYCLE)
    steps[np.isin(knots[:-1], marks) & np.isin(knots[1:], marks)] = 1
    moving = ((now[:, None] > firsts - USUAL_CYCLE / 2) & (now[:, None] < lasts + USUAL_CYCLE / 2)).any(axis=1)
    return np.interp(now, knots, np.r_[0, steps.cumsum()] - steps[0]), ndimage.gaussian_filter1d(moving * 1.0, 10)


class Cycles:
    """Real artifact laid out by the phase of its compressions, so that it can be played under any others."""

    def __init__(self, artifact_mv: Samples, marks: Samples) -> None:
        artifact_mv = condition(artifact_mv)
        steady = np.flatnonzero(np.diff(marks) < LONGEST_CYCLE)
        places = marks[steady, None] + np.diff(marks)[steady, None] * np.arange(POINTS + 1) / POINTS
        table = np.interp(places, np.arange(len(artifact_mv)), artifact_mv)
        jumps = np.roll(table[:, 0], -1) - table[:, -1]  # across a pause, and from the end to the start
        self._whole = (table + jumps[:, None] * np.linspace(0, 1, POINTS + 1))[:, :-1] / rms(table)
        self._change = self._whole - ndimage.gaussian_filter1d(self._whole, 2.5, axis=0, mode="wrap")

    def blend(self, rng: np.random.Generator, marks: Samples, count: int, main_mv: Samples | None = None) -> Samples:
        """Artifact for the compressions at `marks`, blended from three stretches of the real one.

        It is one stretch, with some of another, and some of a third's changes from cycle to cycle.
        """
        cycles, moving = cycles_at(marks, count)

        def play(table: Samples) -> Samples:
            first_cycle = rng.integers(len(table))
            phase = rng.random()
            places = (cycles + first_cycle + (phase if rng.random() < 0.3 else 0.0)) * POINTS
            return np.asarray(np.interp(places % table.size, np.arange(table.size), table.ravel()) * moving)

        main = play(self._whole) if main_mv is None else main_mv / rms(main_mv)
        other = recolour(rng, play(self._whole), 2, 0.8) if rng.random() < 0.5 else play(self._whole)
        blended = main + rng.uniform(-0.4, 0.9) * other + rng.normal(0, 0.45) * play(self._change)
        return np.asarray(blended + rng.normal(0, 0.002, count))
