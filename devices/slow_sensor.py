"""Which compression sensors are too slow for their depth to be more than a rough guide."""

from collections.abc import Collection

from devices.recording import Recording
from dsp.compressions.tracker import TIMING_ONLY, sensor_channels
from dsp.signals import Channel

ROUGH_BELOW_HZ = 24.0  # a slower sensor can miss the sharp turn at the bottom; one meant for 25 is not flagged
FACT = "slow_sensor_hz"  # a session holds its samples at 250 Hz, so it keeps its board's rate under this name


def if_slow_hz(channels: Collection[Channel], rate_hz: float | None) -> float | None:
    """The rate of a source with these channels, if it measures depth and is slow."""
    sensor = sensor_channels(channels)
    measures_depth = bool(sensor) and sensor[0] not in TIMING_ONLY
    return rate_hz if measures_depth and rate_hz and rate_hz < ROUGH_BELOW_HZ else None


def slow_sensor_hz(recording: Recording) -> float | None:
    """The readings a second of a recording's sensor of depth, if it is slow."""
    stored_hz = getattr(recording, "facts", {}).get(FACT)
    if isinstance(stored_hz, int | float) and stored_hz > 0:
        return if_slow_hz(recording.rates_hz, stored_hz)
    sensor = sensor_channels(recording.rates_hz)
    return if_slow_hz(sensor, recording.rates_hz[sensor[0]]) if sensor else None
