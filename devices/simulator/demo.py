"""The built-in demo: a short resuscitation that repeats."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from devices.simulator.heart import ASYSTOLE, SINUS, VF, HeartRhythm
from devices.simulator.parts import Wander
from devices.simulator.patient import Patient
from devices.simulator.rescuer import Rescuer, Technique
from dsp.signals import RATE_HZ, Block, Channel, Rates, to_samples

SENSOR_NOISE_MM = 0.15
GOOD = Technique(leaning_mm=1.0)
TIRED = Technique(depth_mm=44, rate_per_min=126, leaning_mm=7)


class Scene(NamedTuple):
    """One step of the demo's script. Without a `technique` hands are off, and a `shock` comes at its start."""

    duration_s: float
    rhythm: HeartRhythm
    technique: Technique | None = None
    shock: bool = False


SCRIPT = (
    Scene(7.0, SINUS),
    Scene(2.0, VF),
    Scene(16.3, VF, GOOD),
    Scene(4.0, VF),  # two breaths
    Scene(8.0, VF, GOOD),
    Scene(7.0, VF, TIRED),
    Scene(4.0, VF),
    Scene(3.0, ASYSTOLE, shock=True),
    Scene(16.3, HeartRhythm(rate_per_min=58), GOOD),
    Scene(4.0, HeartRhythm(rate_per_min=66)),
    Scene(16.3, SINUS, GOOD),
    Scene(25.0, SINUS),
)


class Demo:
    """A feed from a manikin with a depth sensor."""

    def __init__(self, seed: int = 1, script: Sequence[Scene] = SCRIPT) -> None:
        self.rates_hz: Rates = {Channel.ECG: RATE_HZ, Channel.DEPTH: RATE_HZ}
        self.start_s = 0.0
        rng = np.random.default_rng(seed)
        self._patient = Patient(rng)
        self._rescuer = Rescuer(rng)
        self._sensor_noise = Wander(rng, 0.02)
        self._scenes = cycle(script)
        self._left_in_scene = 0
        self._samples_due = 0.0
        self.true_depth_mm = np.empty(0)  # of the last block, without the sensor's noise

    def take(self, duration_s: float) -> Block:
        self._samples_due += duration_s * RATE_HZ
        ecgs_mv = [np.empty(0)]
        depths_mm = [np.empty(0)]
        while self._samples_due > 0.5:
            if not self._left_in_scene:
                self._begin(next(self._scenes))
            count = min(round(self._samples_due), self._left_in_scene)
            self._samples_due -= count
            self._left_in_scene -= count
            depth_mm = self._rescuer(count)
            ecgs_mv.append(self._patient(depth_mm))
            depths_mm.append(depth_mm)
        self.true_depth_mm = np.concatenate(depths_mm)
        noise_mm = SENSOR_NOISE_MM * self._sensor_noise(len(self.true_depth_mm))
        return {Channel.ECG: np.concatenate(ecgs_mv), Channel.DEPTH: self.true_depth_mm + noise_mm}

    def _begin(self, scene: Scene) -> None:
        if scene.shock:
            self._patient.shock()
        self._patient.heart.rhythm = scene.rhythm
        self._rescuer.technique = scene.technique
        self._left_in_scene = to_samples(scene.duration_s)
