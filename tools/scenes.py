"""What the default detector is trained on: hearts, noise and CPR, as the default canceller leaves them."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

from devices.simulator.parts import Wander
from dsp.cancellers import Reference
from dsp.cleaning import Cleaner
from dsp.rhythm.detectors import typical_size_mv
from dsp.rhythm.network import RhythmClass
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from dsp.weights import Matrix
from tools.artifacts import Spell, Spells, real_spell, reference_from
from tools.corpus import condition, recolour, rms
from tools.hearts import Drawn, Hearts, log_uniform
from tools.mimics import Mimics, pacing_spikes
from tools.real_artifact import HELD_OUT, real_cpr

LENGTH = to_samples(13.0)
KEPT = to_samples(12.64)  # what the canceller has finished
FAST_VF_CROSSINGS_HZ = 15
PLAIN_KINDS = {
    "vf": RhythmClass.VF,
    "vt": RhythmClass.RAPID_VT,
    "sinus": RhythmClass.ORGANISED,
    "other": RhythmClass.ORGANISED,
}
SLOWEST_PER_MIN = 70  # of CPR without a sensor
FASTEST_PER_MIN = 142  # any faster, it cannot be told from flutter
PLAINLY_UNCLEANED_DB = 3  # the ECG against the artifact; a smaller artifact may go unnoticed


class Recipe(NamedTuple):
    """How often one kind of rhythm is drawn for training, and how much of it is under compressions."""

    kind: RhythmClass
    share: float
    with_sensor: float  # the shares of it that are under CPR
    without_sensor: float
    least_db: float = -13  # the ECG against the artifact


RECIPES = {
    "vf": Recipe(RhythmClass.VF, 0.23, 0.57, 0.0, -16),
    "vf, no sensor": Recipe(RhythmClass.VF, 0.055, 0.0, 1.0),
    "rapid vt": Recipe(RhythmClass.RAPID_VT, 0.125, 0.45, 0.05),
    "slow vt": Recipe(RhythmClass.SLOW_VT, 0.035, 0.45, 0.1),
    "organised": Recipe(RhythmClass.ORGANISED, 0.155, 0.48, 0.16),
    "dying": Recipe(RhythmClass.ORGANISED, 0.095, 0.4, 0.52, -17),
    "beside": Recipe(RhythmClass.ORGANISED, 0.025, 0.8, 0.2, -6),
    "small af": Recipe(RhythmClass.ORGANISED, 0.03, 0.15, 0.0),
    "tremor": Recipe(RhythmClass.ORGANISED, 0.015, 0.0, 0.0),
    "paced": Recipe(RhythmClass.ORGANISED, 0.035, 0.15, 0.0),
    "alarm": Recipe(RhythmClass.ORGANISED, 0.055, 0.0, 0.0),
    "pads": Recipe(RhythmClass.ORGANISED, 0.01, 0.0, 0.0),
    "asystole": Recipe(RhythmClass.ASYSTOLE, 0.105, 0.64, 0.22),
    "noise": Recipe(RhythmClass.NOISE, 0.03, 0.1, 0.0),
}
SMOOTH = {"organised": (0.06, 50, 105), "slow vt": (0.3, 105, 150), "rapid vt": (0.1, 180, 260)}  # share, and rates
UNNAMED = ("alarm", "beside", "pads")  # all that is sure of these is that they are not to be shocked


class Label(NamedTuple):
    """What the models should answer for one scene."""

    kind: RhythmClass
    named: bool = True
    uncleaned: float = 0.0  # 1 for compressions without a sensor, and NaN where either answer will do


class Scene(NamedTuple):
    """One training window for the detector, with its label and the record that it came from."""

    signals_mv: Matrix  # the cleaned ECG and the artifact removed, at 125 Hz
    label: Label
    record: str
    compressing: bool


class SceneMaker:
    """The canceller leaves less of the artifact that it was trained on, so half the spells are from the rest."""

    def __init__(self, data: Path, seed: int) -> None:
        rng = np.random.default_rng(seed)
        cpr = real_cpr(data)
        self._hearts = Hearts(data, LENGTH)
        self._unseen = (cpr[0][-HELD_OUT:], cpr[1][-HELD_OUT:])
        self._mimics = Mimics(data, self._hearts, LENGTH)
        self._spells = [Spells(rng, one, LENGTH, 1200) for one in (cpr, self._unseen)]

    def varied(self, rng: np.random.Generator) -> Scene:
        name = str(rng.choice(list(RECIPES), p=[recipe.share for recipe in RECIPES.values()]))
        recipe = RECIPES[name]
        spell = self._spells[rng.integers(2)].draw(rng)
        chance = rng.random()
        is_unsensed = recipe.with_sensor <= chance < recipe.with_sensor + recipe.without_sensor
        while is_unsensed and not SLOWEST_PER_MIN < spell.rate_per_min < FASTEST_PER_MIN:
            spell = self._spells[rng.integers(2)].draw(rng)
        ecg_mv, record = self._heart(rng, name, spell)
        ecg_mv = _through_an_amplifier(rng, ecg_mv, recipe.kind)
        label = Label(recipe.kind, name not in UNNAMED)
        if name == "pads":
            return _scene(ecg_mv, reference_from(Channel.ECG, ecg_mv), label._replace(uncleaned=1), record)
        ecg_mv = ecg_mv if name in ("alarm", "small af", "tremor") else self._disturbed(rng, ecg_mv, recipe.kind)
        if chance < recipe.with_sensor:
            return _scene(ecg_mv + _artifact_for(rng, ecg_mv, recipe, spell), spell.reference, label, record)
        if not is_unsensed:
            return _scene(ecg_mv, None, label, record)
        least_db = -7 if recipe.kind <= RhythmClass.RAPID_VT else recipe.least_db + 3
        artifact_mv = _artifact_for(rng, ecg_mv, recipe._replace(least_db=least_db), _from_pads(rng, spell))
        ecg_db = 20 * math.log10(rms(ecg_mv) / rms(artifact_mv))
        mixture_mv = ecg_mv + artifact_mv
        kind = RhythmClass.NOISE if recipe.kind is RhythmClass.ASYSTOLE else recipe.kind
        label = Label(kind, label.named, 1 if ecg_db < PLAINLY_UNCLEANED_DB else math.nan)
        found = reference_from(Channel.ECG, mixture_mv) if rng.random() < 0.5 else None  # or the sensor lies still
        return _scene(mixture_mv, found, label, record)

    def plain(self, rng: np.random.Generator) -> Scene:
        """A recorded stretch as it is, half of the time under the real artifact as it is. For validation."""
        name = rng.choice(list(PLAIN_KINDS), p=(0.38, 0.12, 0.2, 0.3))
        while True:
            ecg_mv, record = self._hearts.corpus.draw(rng, name, LENGTH, any_lead=False)
            if name != "vf" or typical_size_mv(ecg_mv) > 0.2:
                break
        if rng.random() < 0.5:
            return _scene(ecg_mv, None, Label(PLAIN_KINDS[name]), record)
        artifact_mv, reference = real_spell(rng, self._unseen, LENGTH, widen=False)
        gain = rms(ecg_mv) / rms(artifact_mv) * 10 ** (-rng.uniform(-12, 7) / 20)
        return _scene(ecg_mv + gain * artifact_mv, reference, Label(PLAIN_KINDS[name]), record)

    def _heart(self, rng: np.random.Generator, name: str, spell: Spell) -> Drawn:
        mimics = self._mimics
        makers = {"small af": mimics.small_af, "tremor": mimics.tremor, "paced": mimics.paced, "alarm": mimics.alarm}
        if name in makers:
            return makers[name](rng)
        if name == "pads":
            return mimics.pads(rng), ""
        if name == "vf, no sensor":
            return self._hearts.vf(rng, fast_share=0.45)
        if name in SMOOTH and rng.random() < SMOOTH[name][0]:
            return mimics.smooth(rng, rng.uniform(*SMOOTH[name][1:]))
        if name == "dying":
            ecg_mv, record = self._hearts.dying(rng)
        elif name == "beside":
            ecg_mv, record = self._hearts.beside(rng, spell.marks, rng.random() < 0.4)
        else:
            return self._hearts.draw(rng, RECIPES[name].kind)
        return ecg_mv * log_uniform(rng, 0.35, 3.5) / np.ptp(ecg_mv), record

    def _disturbed(self, rng: np.random.Generator, ecg_mv: Samples, kind: RhythmClass) -> Samples:
        if kind < RhythmClass.ASYSTOLE and rng.random() < 0.3:
            snr_db = rng.uniform(-8 if kind is RhythmClass.ORGANISED else 8, 25)
            ecg_mv = ecg_mv + self._hearts.noise(rng) * rms(ecg_mv) * 10 ** (-snr_db / 20)
        if kind < RhythmClass.ASYSTOLE and rng.random() < 0.12:  # a wandering baseline
            ecg_mv = ecg_mv + Wander(rng, 1.5)(LENGTH) * rms(ecg_mv) * rng.uniform(0.3, 2)
        if kind <= RhythmClass.RAPID_VT and rng.random() < 0.12:  # a pacemaker goes on firing
            spikes = pacing_spikes(rng, np.arange(20, LENGTH, rng.uniform(170, 260)), LENGTH)
            ecg_mv = ecg_mv + spikes * typical_size_mv(ecg_mv) * rng.choice((-1, 1)) * rng.uniform(0.3, 2.5)
        if rng.random() < 0.06:  # the slow swing that follows a shock or a tug at an electrode
            after_s = np.arange(LENGTH) / RATE_HZ - rng.uniform(0, 10)
            swing_mv = rng.normal(0, 6 if kind > RhythmClass.RAPID_VT else 1) * np.exp(
                -np.abs(after_s) / log_uniform(rng, 0.03, 2)
            )
            ecg_mv = ecg_mv + condition(swing_mv * (after_s > 0))
        return ecg_mv


def _artifact_for(rng: np.random.Generator, ecg_mv: Samples, recipe: Recipe, spell: Spell) -> Samples:
    artifact = spell.artifact_mv
    if rng.random() < 0.4:
        artifact = artifact + _rattle(rng, spell.reference) * 10 ** (rng.uniform(-30, -18) / 20)
    if recipe.kind is RhythmClass.ASYSTOLE:
        return artifact * log_uniform(rng, 0.1, 2.2)
    is_fast = recipe.kind is RhythmClass.VF and np.mean(np.diff(ecg_mv > 0)) * RATE_HZ > FAST_VF_CROSSINGS_HZ
    least_db = recipe.least_db - 5 * is_fast  # above the artifact's band, VF shows through much more of it
    snr_db = 60 if rng.random() < 0.04 else rng.uniform(least_db, 9)
    return np.asarray(artifact * min(3.0, rms(ecg_mv) * 10 ** (-snr_db / 20)))


def _from_pads(rng: np.random.Generator, spell: Spell) -> Spell:
    """Often with a weak first harmonic, so that what is left lies in the band of VF, or a machine's sharp jolts."""
    chance = rng.random()
    if chance < 0.42:
        return spell
    if chance < 0.65:
        jolts = np.gradient(spell.artifact_mv)
        jolts = condition(np.sign(jolts) * np.abs(jolts) ** rng.uniform(1, 2.2))
        return spell._replace(artifact_mv=jolts / rms(jolts))
    rate_hz = spell.rate_per_min / 60
    hertz = np.fft.rfftfreq(LENGTH, 1 / RATE_HZ)
    knots = (rng.uniform(0.1, 0.6), 1, rng.uniform(0.3, 1.3), rng.uniform(0.1, 0.8))
    artifact = np.fft.irfft(
        np.fft.rfft(spell.artifact_mv) * np.interp(hertz / rate_hz, (1.2, 1.8, 3, 5), knots), LENGTH
    )
    return spell._replace(artifact_mv=artifact / rms(artifact))


def _rattle(rng: np.random.Generator, reference: Reference) -> Samples:
    """Artifact that no filter can predict, with an RMS of one: other chests may be less steady than ours."""
    low_hz = rng.uniform(1.5, 3.5)
    band = signal.butter(2, (low_hz, low_hz * rng.uniform(2, 3)), "bandpass", fs=RATE_HZ)
    speed = np.abs(np.nan_to_num(reference.velocity))
    moving = np.convolve(speed, np.hanning(rng.integers(9, 200)), "same") * np.exp(0.5 * Wander(rng, 0.5)(LENGTH))
    rattle = signal.lfilter(*band, rng.normal(size=LENGTH)) * moving
    return np.asarray(rattle / rms(rattle))


def _through_an_amplifier(rng: np.random.Generator, ecg_mv: Samples, kind: RhythmClass) -> Samples:
    """Defibrillators pass a narrower band than the recorders of the databases, and some clip."""
    size_mv = typical_size_mv(ecg_mv)
    if rng.random() < 0.5:
        ecg_mv = recolour(rng, ecg_mv, 1.5, 0.3)
    if rng.random() < 0.35:
        ecg_mv = signal.lfilter(*signal.butter(2, rng.uniform(13, 30), fs=RATE_HZ), ecg_mv)
    if rng.random() < 0.25:
        ecg_mv = signal.lfilter(*signal.butter(1, rng.uniform(0.5, 2), "highpass", fs=RATE_HZ), ecg_mv)
    if kind < RhythmClass.ASYSTOLE and rng.random() < 0.04:
        ecg_mv = ecg_mv.clip(*np.quantile(ecg_mv, (rng.uniform(0, 0.08), 1 - rng.uniform(0, 0.08))))
    return ecg_mv * size_mv / typical_size_mv(ecg_mv)


def _scene(ecg_mv: Samples, reference: Reference | None, label: Label, record: str) -> Scene:
    cleaned = reference and np.isfinite(reference.last_deepest[-1])
    clean_mv = (Cleaner("auto")(ecg_mv, reference) if reference and cleaned else ecg_mv)[:KEPT]
    signals_mv = np.array((clean_mv, ecg_mv[:KEPT] - clean_mv), np.float32)[:, 1::2].copy()
    return Scene(signals_mv, label, record, bool(signals_mv[1, -RATE_HZ:].any()))
