"""Of a file's several compression sensors, passes over one that never moves while another does."""

from collections.abc import Sequence

import numpy as np

from devices.files.adjusted import Adjusted
from devices.hints import Hinted
from devices.recording import CHUNK_S, Recording, RecordingFeed, Request
from devices.sessions.reader import SessionRecording
from dsp.compressions.tracker import AXES
from dsp.signals import Channel, Mask, Samples

WINDOW_S = 1.0
IMPEDANCE = (Channel.IMP,)  # which also moves with breaths, so it never takes another sensor's place
# The sensors, best first, each with the standard deviation in a window beyond which it plainly moves
MOVEMENT = {(Channel.DEPTH,): 3.0, AXES: 0.08, (Channel.ACC,): 0.08, (Channel.FORCE,): 20.0, IMPEDANCE: 0.1}
FEWEST_WINDOWS = 3  # fewer may be a knock
LEAST_MISSED_S = 10.0
NAMES = {Channel.DEPTH: "depth", Channel.FORCE: "force", Channel.IMP: "impedance"}

Sensor = tuple[Channel, ...]


def with_moving_sensor(recording: Recording, request: Request) -> Recording:
    """The recording without the still sensors that would be preferred to one that moves, unless they were asked for."""
    sensors = [sensor for sensor in MOVEMENT if set(sensor) <= set(recording.rates_hz)]
    if len(sensors) < 2 or isinstance(recording, SessionRecording):  # whose replay must show what was shown live
        return recording
    moves = _movement(recording, sensors)
    chosen = next((sensor for sensor in sensors if moves[sensor].sum() >= FEWEST_WINDOWS), sensors[0])
    better = sensors[: sensors.index(chosen)]
    if chosen == IMPEDANCE or any(_is_asked_for(sensor, request) or moves[sensor].any() for sensor in better):
        chosen, better = sensors[0], []
    for other in sensors[sensors.index(chosen) + 1 :]:
        if other != IMPEDANCE or not moves[chosen].any():
            _remark_on_missed(chosen, other, (moves[other] & ~moves[chosen]).sum() * WINDOW_S, request)
    for still in better:
        request.remark(f"its {_name(still)} shows no movement, so compressions are taken from its {_name(chosen)}")
    kept = {channel: (channel, 1.0) for channel in recording.rates_hz if not any(channel in one for one in better)}
    return Adjusted(recording, kept) if better else recording


def _remark_on_missed(used: Sensor, other: Sensor, missed_s: float, request: Request) -> None:
    if missed_s >= LEAST_MISSED_S:
        words = f"its {_name(other)} is not used, but moves for {missed_s:.0f} s in which its {_name(used)} does not"
        request.remark(words if other[0] in NAMES else Hinted(words, "{acc} can choose it"))


def _is_asked_for(sensor: Sensor, request: Request) -> bool:
    return bool(request.depth if sensor == (Channel.DEPTH,) else request.acc and sensor[0] not in NAMES)


def _name(sensor: Sensor) -> str:
    return NAMES.get(sensor[0], "accelerometer")


def _movement(recording: Recording, sensors: Sequence[Sensor]) -> dict[Sensor, Mask]:
    """For each sensor, the windows in which it moves."""
    parts: dict[Sensor, list[Mask]] = {sensor: [np.zeros(0, bool)] for sensor in sensors}
    feed = RecordingFeed(recording)
    while (block := feed.take(CHUNK_S)) is not None:
        for sensor, own in parts.items():
            variance = sum(_variances(block[channel], recording.rates_hz[channel]) for channel in sensor)
            own.append(np.asarray(variance > MOVEMENT[sensor] ** 2))
    return {sensor: np.concatenate(own) for sensor, own in parts.items()}


def _variances(samples: Samples, rate_hz: float) -> Samples:
    """The variance of the known samples in each window of a chunk; zero where there are none."""
    n_windows = round(CHUNK_S / WINDOW_S)
    known = np.flatnonzero(np.isfinite(samples))
    windows = np.minimum(known / rate_hz // WINDOW_S, n_windows - 1).astype(int)
    counts = np.bincount(windows, minlength=n_windows).clip(1)
    with np.errstate(over="ignore", invalid="ignore"):  # a damaged file may hold any number
        means = np.bincount(windows, samples[known], n_windows) / counts
        return np.asarray(np.bincount(windows, (samples[known] - means[windows]) ** 2, n_windows) / counts)
