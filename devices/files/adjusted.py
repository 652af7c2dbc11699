"""Changes a recording's channels or rate as a request asks, where its reader cannot."""

from collections.abc import Mapping

import numpy as np

from devices.recording import Recording, sample_at
from dsp.signals import Block, Channel


class Adjusted(Recording):
    """A view of another recording, with its channels chosen and scaled, and its clock sped up or slowed.

    Each channel is one of the original's, times a factor. Its clock runs `faster` times as fast.
    """

    def __init__(
        self, original: Recording, channels: Mapping[Channel, tuple[Channel, float]] | None = None, faster: float = 1.0
    ) -> None:
        self.keep_alive = original
        self._original = original
        self._channels = channels or {channel: (channel, 1.0) for channel in original.rates_hz}
        self._faster = faster
        self.rates_hz = {own: round(original.rates_hz[was] * faster, 9) for own, (was, _) in self._channels.items()}
        self.duration_s = original.duration_s / faster
        self.events = [one._replace(time_s=one.time_s / faster) for one in original.events]
        self.pressures = [one._replace(time_s=one.time_s / faster) for one in original.pressures]
        self.etco2_trend = [one._replace(time_s=one.time_s / faster) for one in original.etco2_trend]
        self.trends = {
            trend: [one._replace(time_s=one.time_s / faster) for one in readings]
            for trend, readings in original.trends.items()
        }
        self.logs_shocks = original.logs_shocks
        self.mount = original.mount

    def read(self, start_s: float, stop_s: float) -> Block:
        block = self._original.read(start_s * self._faster, stop_s * self._faster)
        adjusted = {}
        for own, (was, factor) in self._channels.items():
            count = sample_at(stop_s, self.rates_hz[own]) - sample_at(start_s, self.rates_hz[own])
            adjusted[own] = np.append(block[was] * factor, np.nan)[:count]  # rounding may differ by one sample
        return adjusted
