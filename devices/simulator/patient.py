"""A heart, a chest and an amplifier: the ECG as the pads would see it."""

import numpy as np

from devices.simulator.artifact import ChestArtifact
from devices.simulator.heart import ASYSTOLE, Heart
from devices.simulator.parts import Wander
from dsp.signals import RATE_HZ, Samples

BLANKING_S = 1.0  # a defibrillator disconnects its amplifier for the shock
POLARISATION_MV = 9.0
POLARISATION_S = 0.5
NOISE_MV = 0.006
DRIFT_MV = 0.04


class Patient:
    """Adds compression artifact, noise, drift and the aftermath of shocks to the ECG of its `heart`."""

    def __init__(self, rng: np.random.Generator, artifact_mv: float = 0.8) -> None:
        self.heart = Heart(rng)
        self._artifact = ChestArtifact(rng, artifact_mv)
        self._noise = Wander(rng, 0.01)
        self._drift = Wander(rng, 2.0)
        self._since_shock = 10**9

    def shock(self) -> None:
        self.heart.rhythm = ASYSTOLE
        self._since_shock = 0

    def __call__(self, depth_mm: Samples) -> Samples:
        """The ECG in millivolts while the chest moves like this."""
        count = len(depth_mm)
        ecg_mv = (
            self.heart(count) + self._artifact(depth_mm) + NOISE_MV * self._noise(count) + DRIFT_MV * self._drift(count)
        )
        after_s = (self._since_shock + np.arange(count)) / RATE_HZ - BLANKING_S
        self._since_shock += count
        return np.where(after_s < 0, 0.0, ecg_mv + POLARISATION_MV * np.exp(-np.clip(after_s / POLARISATION_S, 0, 50)))
