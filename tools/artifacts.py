"""Spells of CPR for training: the little real artifact that there is, widened, and varied simulated artifact."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from devices.simulator.artifact import ChestArtifact
from devices.simulator.parts import Wander
from devices.simulator.rescuer import Rescuer, Technique
from dsp.cancellers import Reference
from dsp.compressions.tracker import CompressionTracker
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from tools.corpus import condition, recolour, rms
from tools.real_artifact import Cycles

LEAD_IN = to_samples(2.0)  # lets the high-pass settle
SHARES = (0.36, 0.22, 0.42)  # real, real under made-up compressions, and simulated

# From the count of samples and whether a machine compresses: depth, and where the hands may have changed.
Chest = Callable[[np.random.Generator, int, bool], tuple[Samples, list[int]]]


class Spell(NamedTuple):
    """A stretch of compression artifact, with the reference that a sensor would give beside it."""

    artifact_mv: Samples  # conditioned
    reference: Reference

    @property
    def marks(self) -> Samples:
        return marks_of(self.reference)

    @property
    def rate_per_min(self) -> float:
        return 60 * RATE_HZ / float(np.median(np.diff(self.marks))) if len(self.marks) > 2 else 0.0


def real_spell(rng: np.random.Generator, cpr: tuple[Samples, Samples], count: int, widen: bool = True) -> Spell:
    """A spell of the real artifact. If `widen`, it is at another pace, and sometimes backwards.

    The chest's acceleration is the same either way.
    """
    artifact_mv, acc_g = cpr
    pace = np.exp(np.clip(rng.normal(0.04, 0.15), -0.35, 0.4)) if widen else 1.0
    places = rng.uniform(0, len(acc_g) - 1 - (count + LEAD_IN) * pace) + np.arange(count + LEAD_IN) * pace
    if widen and rng.random() < 0.3:
        places = places[::-1]
    artifact_mv, acc_g = (np.interp(places, np.arange(len(x)), x) for x in cpr)
    acc_g = 1 + (acc_g - np.median(acc_g)) * pace**2 * (rng.uniform(0.6, 1) if widen else 1)
    acc_g += 1 - acc_g.mean()
    return Spell(condition(artifact_mv)[LEAD_IN:], reference_from(Channel.ACC, acc_g[LEAD_IN:]))


def simulated_spell(rng: np.random.Generator, count: int, chest: Chest | None = None) -> Spell:
    """A spell of simulated CPR, manual or mechanical, with pauses and changes of rescuer."""
    mechanical = rng.random() < 0.15
    depth_mm, changes = (chest or _chest)(rng, count + LEAD_IN, mechanical)
    unrest = rng.uniform(0.01, 0.12) if mechanical else rng.uniform(0.05, 0.45)
    make = _harmonic_artifact if rng.random() < 0.4 else _modelled_artifact
    artifact_mv = make(rng, depth_mm, unrest)
    for change in changes:
        if rng.random() < 0.35:
            fade = np.clip((np.arange(len(depth_mm)) - change) / 50, 0, 1)
            artifact_mv += fade * (make(rng, depth_mm, unrest) * np.exp(rng.normal(0, 0.5)) - artifact_mv)
    depth_mm = depth_mm[LEAD_IN:]
    if rng.random() < 0.5:
        reference = reference_from(Channel.DEPTH, depth_mm + rng.normal(0, rng.uniform(0, 1), count))
    else:
        reference = reference_from(
            Channel.ACC, 1 - np.gradient(np.gradient(depth_mm)) * RATE_HZ**2 / 9807 + rng.normal(0, 0.01, count)
        )
    if rng.random() < 0.25:  # impedance and force have shapes of their own
        reference = reference._replace(velocity=recolour(rng, reference.velocity, 4, 0.8))
    return Spell(condition(artifact_mv)[LEAD_IN:], reference)


class Spells:
    """A stock of spells, a third of them real. Each draw makes one look like another chest's."""

    def __init__(
        self, rng: np.random.Generator, cpr: tuple[Samples, Samples], count: int, stock: int, chest: Chest | None = None
    ) -> None:
        self._cycles = Cycles(cpr[0], marks_of(reference_from(Channel.ACC, cpr[1])))
        self._real = [real_spell(rng, cpr, count) for _ in range(stock // 3)]
        self._simulated = [simulated_spell(rng, count, chest) for _ in range(stock - len(self._real))]

    def draw(self, rng: np.random.Generator) -> Spell:
        """A random spell, whose artifact has an RMS of one."""
        source = rng.choice(len(SHARES), p=SHARES)
        stock = self._simulated if source else self._real
        spell = stock[rng.integers(len(stock))]
        artifact_mv, reference = spell
        if source == 1 or (source == 0 and rng.random() < 0.7):
            artifact_mv = self._cycles.blend(rng, spell.marks, len(artifact_mv), None if source else artifact_mv)
        if rng.random() < 0.75:
            artifact_mv = recolour(rng, artifact_mv, rng.uniform(0, 4), rng.uniform(0, 1.5))
        return Spell(artifact_mv * float(rng.choice((-1, 1))) / rms(artifact_mv), reference)


def _chest(rng: np.random.Generator, count: int, mechanical: bool) -> tuple[Samples, list[int]]:
    """The default `Chest`: a random course of depth, and the samples at which the hands may have changed."""
    technique = Technique(
        rng.uniform(30, 65), np.clip(rng.normal(112, 20), 62, 165), 0, rng.uniform(0.65, 1), rng.uniform(0.01, 0.06)
    )
    if mechanical:
        technique = replace(
            technique, rate_per_min=rng.choice((80, 100, 102, 111)), moving=rng.uniform(0.45, 0.9), unevenness=0.002
        )
    rescuer = Rescuer(rng)
    pieces = [np.empty(0)]
    changes = []
    while (done := sum(map(len, pieces))) < count:
        may_pause = not done or rescuer.technique is not None  # never twice in a row
        pausing = may_pause and rng.random() < (0.4 if done else 0.15)
        if not (mechanical or pausing):
            technique = replace(
                technique, depth_mm=rng.uniform(30, 65), rate_per_min=technique.rate_per_min * rng.uniform(0.94, 1.06)
            )
        rescuer.technique = None if pausing else technique
        if done and not pausing:
            changes.append(done)
        pieces.append(rescuer(to_samples(rng.uniform(2, 6) if pausing else rng.uniform(5, 30))))
    depth_mm = np.concatenate(pieces)[:count]
    if mechanical and rng.random() < 0.6:  # a piston holds the chest down
        depth_mm = 50 * np.tanh(2.5 * depth_mm / technique.depth_mm) ** 2
    return depth_mm, changes


def _modelled_artifact(rng: np.random.Generator, depth_mm: Samples, unrest: float) -> Samples:
    return ChestArtifact(rng, 1.0, unrest)(depth_mm)


def _harmonic_artifact(rng: np.random.Generator, depth_mm: Samples, unrest: float) -> Samples:
    """Harmonics of the cycle with wandering sizes: spiky or rippling artifact that a chest model does not make."""
    count = len(depth_mm)
    down = depth_mm > 0.5 * depth_mm.max()
    starts = np.concatenate(([-RATE_HZ], np.flatnonzero(down[1:] & ~down[:-1]), [count + RATE_HZ]))
    phase = 2 * np.pi * np.interp(np.arange(count), starts, np.arange(len(starts)))
    moving = np.minimum(1, np.convolve(depth_mm, np.hanning(201), "same") / 100 / 12)
    decay = rng.uniform(0.8, 2.4)
    spiky = rng.random() < 0.3
    total = np.zeros(count)
    strongest = rng.choice((1, 2, 3), p=(0.7, 0.24, 0.06))  # pads may answer to the push and the release alike
    for k in range(1, 13):
        size = complex(*rng.normal(size=2)) * (0.3 if spiky else 1) + spiky * np.exp(1j * k * decay * 20)
        drift = [Wander(rng, rng.uniform(0.5, 4))(count) for _ in range(2)]
        wave = ((size + unrest * k**0.3 * (drift[0] + 1j * drift[1])) * np.exp(1j * k * phase)).real
        total += wave / (1 + abs(k - strongest)) ** decay
    return np.asarray(total * moving)


def reference_from(channel: Channel, samples: Samples) -> Reference:
    movement, last_deepest = CompressionTracker((channel,))({channel: samples})
    return Reference(movement.position, movement.velocity, last_deepest)


def marks_of(reference: Reference) -> Samples:
    """Where each compression was deepest."""
    return np.unique(reference.last_deepest[np.isfinite(reference.last_deepest)])
