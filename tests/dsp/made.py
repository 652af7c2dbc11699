"""VF under compressions, and how much of their artifact a run removed."""

import numpy as np

from devices.simulator.heart import VF
from tests.made import GOOD, acceleration, artifact, chest, decibels, heart, run, times

DEPTH_MM = chest((3, None), (26, GOOD), (1, None))
STEADY = slice(12 * 250, 29 * 250)
HEART_MV = heart(30, VF)
ARTIFACT_MV = artifact(DEPTH_MM, 1.2, seed=3)
BREATHS = np.sin(2 * np.pi * 0.17 * times(30))
SENSORS = {
    "acc": acceleration(DEPTH_MM),
    "depth": DEPTH_MM,
    "force": 4 * DEPTH_MM + 0.07 * DEPTH_MM**2,
    "imp": 90 + 0.02 * np.roll(DEPTH_MM, 5) + 0.4 * BREATHS,
}


def gain_db(result):
    truth_mv = run("none", ecg=HEART_MV).ecg
    return decibels((result.ecg - truth_mv)[STEADY], (result.clean - truth_mv)[STEADY])
