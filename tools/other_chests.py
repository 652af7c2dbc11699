"""Ways in which CPR on other chests, with other pads, differs from the little that was recorded with a sensor."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from devices.simulator.parts import Wander
from devices.simulator.rescuer import Rescuer, Technique
from dsp.cancellers import Reference
from dsp.signals import RATE_HZ, Samples, to_samples
from tools.artifacts import Spell
from tools.corpus import condition, rms
from tools.hearts import log_uniform

MACHINE_RATES_PER_MIN = (80, 100, 102, 111, 120)


def thirty_to_two(rng: np.random.Generator, count: int, mechanical: bool) -> tuple[Samples, list[int]]:
    """A `Chest` that is pressed in series with pauses for breaths. A rescuer speeds up or tires as they go on."""
    mechanical = mechanical or rng.random() < 0.15
    technique = Technique(rng.uniform(35, 65), rng.uniform(85, 140), 0, rng.uniform(0.6, 1), rng.uniform(0.01, 0.07))
    if mechanical:
        technique = Technique(52, rng.choice(MACHINE_RATES_PER_MIN), 0, rng.uniform(0.4, 0.9), 0.002)
    series = rng.choice((15, 30, 200), p=(0.1, 0.45, 0.45))
    left = rng.integers(1, series + 1)
    rescuer = Rescuer(rng)
    pieces = [np.empty(0)]
    changes = []
    while (done := sum(map(len, pieces))) < count:
        if not mechanical:
            rate_per_min = np.clip(technique.rate_per_min * rng.normal(1, 0.015), 72, 150)
            technique = replace(technique, rate_per_min=rate_per_min, depth_mm=technique.depth_mm * rng.normal(1, 0.02))
        rescuer.technique = technique if left else None
        if not left:
            changes.append(done + RATE_HZ)
        pieces.append(rescuer(to_samples(60 / technique.rate_per_min if left else rng.uniform(2.5, 6))))
        left = left - 1 if left else series
    depth_mm = np.concatenate(pieces)[:count]
    if mechanical:  # a piston or a band holds the chest down
        depth_mm = 50 * np.tanh(rng.uniform(1, 4) * depth_mm / technique.depth_mm) ** 2
    return depth_mm, changes


def with_pause(rng: np.random.Generator, spell: Spell) -> Spell:
    """The spell with hands off for a while: at the start, at the end or in between."""
    artifact_mv, (position, velocity, last_deepest) = spell
    count = len(artifact_mv)
    start = rng.uniform(-0.25, 0.9) * count
    stop = start + rng.uniform(3, 12) * RATE_HZ
    now = np.arange(count)
    moving = ndimage.gaussian_filter1d(1.0 - ((now > start) & (now < stop)), rng.uniform(8, 35))
    counted = np.where((last_deepest > start) & (last_deepest < stop), -np.inf, last_deepest)
    return Spell(artifact_mv * moving, Reference(position * moving, velocity * moving, np.maximum.accumulate(counted)))


def with_deflections(rng: np.random.Generator, spell: Spell) -> Spell:
    """The spell with one or two brief deflections in each compression, which can be as sharp as a QRS complex."""
    total = spell.artifact_mv.copy()
    marks = spell.marks
    for _ in range(rng.choice((1, 2), p=(0.7, 0.3))):
        across = np.arange(-50, 51) / (log_uniform(rng, 0.007, 0.04) * RATE_HZ)  # in widths
        shape = np.exp(-(across**2) / 2) * np.cos(rng.uniform(0, 2) * across + rng.uniform(0, 2 * np.pi))
        places = (marks + rng.uniform(-70, 70) + rng.normal(0, rng.uniform(0, 4), len(marks))).astype(int)
        places = places[(places >= 0) & (places < len(total))]
        train = np.zeros(len(total))
        train[places] = rng.normal(1, rng.uniform(0.03, 0.35), len(places))
        total += condition(np.convolve(train, shape / np.ptp(shape), "same")) * log_uniform(rng, 0.8, 9)
    return spell._replace(artifact_mv=total / rms(total))


def from_pads(rng: np.random.Generator, spell: Spell) -> Spell:
    """The spell with a weak first harmonic, which leaves it in the band of VF, or with a machine's sharp jolts."""
    count = len(spell.artifact_mv)
    if rng.random() < 0.4:
        jolts = np.gradient(spell.artifact_mv)
        jolts = condition(np.sign(jolts) * np.abs(jolts) ** rng.uniform(1, 2.2))
        return spell._replace(artifact_mv=jolts / rms(jolts))
    harmonics = np.fft.rfftfreq(count, 1 / RATE_HZ) / (spell.rate_per_min / 60)
    gains = (rng.uniform(0.1, 0.6), 1, rng.uniform(0.3, 1.3), rng.uniform(0.1, 0.8))
    artifact = np.fft.irfft(np.fft.rfft(spell.artifact_mv) * np.interp(harmonics, (1.2, 1.8, 3, 5), gains), count)
    return spell._replace(artifact_mv=artifact / rms(artifact))


def with_rattle(rng: np.random.Generator, spell: Spell) -> Spell:
    """The spell with some artifact that no filter can predict: other chests may be less steady than ours."""
    count = len(spell.artifact_mv)
    low_hz = rng.uniform(1.5, 3.5)
    band = signal.butter(2, (low_hz, low_hz * rng.uniform(2, 3)), "bandpass", fs=RATE_HZ)
    speed = np.abs(np.nan_to_num(spell.reference.velocity))
    moving = np.convolve(speed, np.hanning(rng.integers(9, 200)), "same") * np.exp(0.5 * Wander(rng, 0.5)(count))
    rattle = signal.lfilter(*band, rng.normal(size=count)) * moving
    return spell._replace(artifact_mv=spell.artifact_mv + rattle / rms(rattle) * 10 ** (rng.uniform(-30, -18) / 20))


def on_another_clock(rng: np.random.Generator, reference: Reference) -> Reference:
    """The reference as a sensor would give it whose clock runs up to 5% slow or fast."""
    count = len(reference.position)
    pace = 1 + rng.choice((-1, 1)) * rng.uniform(0.005, 0.05)
    places = np.minimum((np.arange(count) * pace).astype(int), count - 1)
    last_deepest = np.floor(reference.last_deepest[places] / pace)
    return Reference(reference.position[places], reference.velocity[places], last_deepest)
