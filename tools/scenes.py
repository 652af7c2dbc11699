"""What the default detector is trained on: hearts, noise and CPR, as the default canceller leaves them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

from devices.simulator.parts import Wander
from dsp.cancellers import Reference
from dsp.cleaning import Cleaner
from dsp.rhythm.detectors import typical_size_mv
from dsp.rhythm.network import Kind
from dsp.signals import RATE_HZ, Channel, Samples, to_samples
from dsp.weights import Matrix
from tools.artifacts import Spells, real_cpr, real_spell, reference_from
from tools.corpus import condition, recolour, rms
from tools.hearts import Hearts, log_uniform

LENGTH = to_samples(13.0)
KEPT = to_samples(12.64)  # what the canceller has finished
SHARES = {
    Kind.VF: 0.26,
    Kind.RAPID_VT: 0.14,
    Kind.SLOW_VT: 0.04,
    Kind.ORGANISED: 0.34,
    Kind.ASYSTOLE: 0.15,
    Kind.NOISE: 0.07,
}
FAST_VF_CROSSINGS_HZ = 15
PLAIN_KINDS = {"vf": Kind.VF, "vt": Kind.RAPID_VT, "sinus": Kind.ORGANISED, "other": Kind.ORGANISED}


class Scene(NamedTuple):
    signals_mv: Matrix  # the cleaned ECG and the artifact removed, at 125 Hz
    kind: Kind
    record: str
    compressing: bool


class SceneMaker:
    def __init__(self, data: Path, seed: int) -> None:
        self._hearts, self._cpr = Hearts(data, LENGTH), real_cpr(data)
        self._spells = Spells(np.random.default_rng(seed), data, LENGTH, 1500)

    def varied(self, rng: np.random.Generator) -> Scene:
        kind = Kind(rng.choice(len(SHARES), p=list(SHARES.values())))
        ecg_mv, record = self._hearts.draw(rng, kind)
        ecg_mv = self._disturbed(rng, _through_an_amplifier(rng, ecg_mv, kind), kind)
        chance = rng.random()
        if chance < (0.8 if kind is Kind.NOISE else 0.2 if kind is Kind.ASYSTOLE else 0.36):
            return _scene(ecg_mv, None, kind, record)
        artifact, reference = self._spells.draw(rng)
        if rng.random() < 0.7:
            artifact = artifact + _rattle(rng, reference) * 10 ** (rng.uniform(-28, -16.5) / 20)
        unreferenced = chance > (0.8 if kind is Kind.ASYSTOLE else 0.9)
        if kind is Kind.ASYSTOLE:
            artifact_mv = artifact * log_uniform(rng, 0.12, 2.5)
            kind = Kind.NOISE if unreferenced else kind
        else:
            lowest_db = -3 if unreferenced and kind <= Kind.RAPID_VT else -13
            if kind is Kind.VF and not unreferenced and np.mean(np.diff(ecg_mv > 0)) * RATE_HZ > FAST_VF_CROSSINGS_HZ:
                lowest_db -= 8  # above the artifact's band, VF shows through much more of it
            snr_db = 60 if rng.random() < 0.04 else rng.uniform(lowest_db, 9)
            artifact_mv = artifact * rms(ecg_mv) * 10 ** (-snr_db / 20)
        mixture_mv = ecg_mv + artifact_mv
        return _scene(mixture_mv, reference_from(Channel.ECG, mixture_mv) if unreferenced else reference, kind, record)

    def plain(self, rng: np.random.Generator) -> Scene:
        """A recorded stretch as it is, half of the time under the real artifact as it is. For validation."""
        name = rng.choice(list(PLAIN_KINDS), p=(0.38, 0.12, 0.2, 0.3))
        while True:
            ecg_mv, record = self._hearts.corpus.draw(rng, name, LENGTH, any_lead=False)
            if name != "vf" or typical_size_mv(ecg_mv) > 0.2:
                break
        if rng.random() < 0.5:
            return _scene(ecg_mv, None, PLAIN_KINDS[name], record)
        artifact_mv, reference = real_spell(rng, self._cpr, LENGTH, widen=False)
        gain = rms(ecg_mv) / rms(artifact_mv) * 10 ** (-rng.uniform(-12, 7) / 20)
        return _scene(ecg_mv + gain * artifact_mv, reference, PLAIN_KINDS[name], record)

    def _disturbed(self, rng: np.random.Generator, ecg_mv: Samples, kind: Kind) -> Samples:
        if kind < Kind.ASYSTOLE and rng.random() < 0.3:
            snr_db = rng.uniform(-8 if kind is Kind.ORGANISED else 8, 25)
            ecg_mv = ecg_mv + self._hearts.noise(rng) * rms(ecg_mv) * 10 ** (-snr_db / 20)
        if kind < Kind.ASYSTOLE and rng.random() < 0.12:  # a wandering baseline
            ecg_mv = ecg_mv + Wander(rng, 1.5)(LENGTH) * rms(ecg_mv) * rng.uniform(0.3, 2)
        if kind <= Kind.RAPID_VT and rng.random() < 0.05:  # a pacemaker goes on firing
            spikes = np.arange(LENGTH) % rng.integers(170, 260) == 20
            spike = np.diff(np.hanning(rng.integers(5, 12)), prepend=0) + rng.uniform(0, 0.3)
            ecg_mv = ecg_mv + np.convolve(spikes, spike / np.ptp(spike), "same") * typical_size_mv(ecg_mv) * rng.normal(
                0, 1.2
            )
        if rng.random() < 0.06:  # the slow swing that follows a shock or a tug at an electrode
            after_s = np.arange(LENGTH) / RATE_HZ - rng.uniform(0, 10)
            swing_mv = rng.normal(0, 6 if kind > Kind.RAPID_VT else 1) * np.exp(
                -np.abs(after_s) / log_uniform(rng, 0.03, 2)
            )
            ecg_mv = ecg_mv + condition(swing_mv * (after_s > 0))
        return ecg_mv


def _rattle(rng: np.random.Generator, reference: Reference) -> Samples:
    """Artifact that no filter can predict, with an RMS of one.

    The canceller has seen the training artifact, and cleans it better than it will a new patient's.
    """
    low_hz = rng.uniform(1.5, 3.5)
    band = signal.butter(2, (low_hz, low_hz * rng.uniform(2, 3)), "bandpass", fs=RATE_HZ)
    speed = np.abs(np.nan_to_num(reference.velocity))
    moving = np.convolve(speed, np.hanning(rng.integers(9, 200)), "same") * np.exp(0.5 * Wander(rng, 0.5)(LENGTH))
    rattle = signal.lfilter(*band, rng.normal(size=LENGTH)) * moving
    return np.asarray(rattle / rms(rattle))


def _through_an_amplifier(rng: np.random.Generator, ecg_mv: Samples, kind: Kind) -> Samples:
    """Defibrillators pass a narrower band than the recorders of the databases, and some clip."""
    size_mv = typical_size_mv(ecg_mv)
    if rng.random() < 0.5:
        ecg_mv = recolour(rng, ecg_mv, 1.5, 0.3)
    if rng.random() < 0.35:
        ecg_mv = signal.lfilter(*signal.butter(2, rng.uniform(13, 30), fs=RATE_HZ), ecg_mv)
    if rng.random() < 0.25:
        ecg_mv = signal.lfilter(*signal.butter(1, rng.uniform(0.5, 2), "highpass", fs=RATE_HZ), ecg_mv)
    if kind < Kind.ASYSTOLE and rng.random() < 0.04:
        ecg_mv = ecg_mv.clip(*np.quantile(ecg_mv, (rng.uniform(0, 0.08), 1 - rng.uniform(0, 0.08))))
    return ecg_mv * size_mv / typical_size_mv(ecg_mv)


def _scene(ecg_mv: Samples, reference: Reference | None, kind: Kind, record: str) -> Scene:
    clean_mv = (Cleaner("auto")(ecg_mv, reference) if reference else ecg_mv)[:KEPT]
    signals_mv = np.array((clean_mv, ecg_mv[:KEPT] - clean_mv), np.float32)[:, 1::2].copy()
    return Scene(signals_mv, kind, record, bool(signals_mv[1, -RATE_HZ:].any()))
