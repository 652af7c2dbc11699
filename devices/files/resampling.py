"""Brings a piece of a channel to the rate of its other pieces."""

import numpy as np

from dsp.signals import Samples


def resampled(samples: Samples, own_hz: float, wanted_hz: float) -> Samples:
    """The samples at another rate, by straight lines between them, and as long in time. A gap stays a gap."""
    if own_hz == wanted_hz or not len(samples):
        return samples
    places = np.arange(round(len(samples) * wanted_hz / own_hz)) * own_hz / wanted_hz
    return np.asarray(np.interp(places, np.arange(len(samples)), samples))
