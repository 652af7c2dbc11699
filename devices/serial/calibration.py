"""Calibrates a depth sensor from moments at which the chest was held still."""

from dataclasses import replace

import numpy as np

from devices.serial.setup import Setup
from devices.serial.variant import ChannelSpec
from dsp.signals import Samples

STEADY = 0.15  # of the distance pressed
LEAST_COUNTS = 5
STEADY_G = 0.05


def calibrate_depth(setup: Setup, signal: ChannelSpec, resting: Samples, pressed: Samples, pressed_mm: float) -> Setup:
    """The setup with a new zero and scale, from raw readings at rest and at a known depth.

    Raises ValueError with what to do differently.
    """
    zero = _level(resting)
    moved = _level(pressed) - zero
    if abs(moved) < LEAST_COUNTS:
        raise ValueError("The sensor hardly moved. Check that it sees the chest plate, and press again.")
    if max(np.nanstd(resting), np.nanstd(pressed)) > STEADY * abs(moved):
        raise ValueError("The reading was not steady. Hold still for a second before you go on.")
    return replace(setup, zero=zero, scale=pressed_mm / abs(moved), invert=moved * signal.scale < 0)


def calibrate_gravity(setup: Setup, resting: Samples) -> Setup:
    """The setup with the scale at which the sensor reads 1 g at rest. `resting` is raw readings, (samples, axes)."""
    counts_per_g = float(np.linalg.norm([_level(axis) for axis in resting.T]))
    if not np.nanstd(resting, axis=0).max() < STEADY_G * counts_per_g:
        raise ValueError("The sensor was moving. Lay it still for a second before you go on.")
    return replace(setup, scale=1 / counts_per_g)


def _level(raw: Samples) -> float:
    if np.count_nonzero(np.isfinite(raw)) < 5:
        raise ValueError("The sensor gives no reading. Check that its target is in range.")
    return float(np.nanmedian(raw))
