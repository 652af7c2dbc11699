"""Rhythms under compressions for the detectors' tests."""

from devices.simulator.heart import Deflection
from tests.made import GOOD, acceleration, artifact, chest

DEPTH_MM = chest((30, GOOD))
BROAD_BEAT = (Deflection(0, 0.04, 1.3), Deflection(0.14, 0.055, -0.8))


def under_cpr(ecg_mv, size_mv=0.8, seed=0):
    return {"ecg": ecg_mv + artifact(DEPTH_MM, size_mv, seed), "acc": acceleration(DEPTH_MM)}
