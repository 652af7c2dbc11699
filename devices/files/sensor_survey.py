"""Goes through a file's compression sensor once, to find out what is wrong with it. Memory stays the same."""

from collections.abc import Iterator

import numpy as np

from devices.files.distance import AsDepth, DistanceSurvey
from devices.recording import CHUNK_S, Recording, RecordingFeed, Request
from devices.sessions.reader import SessionRecording
from dsp.compressions.tracker import TIMING_ONLY, sensor_channels
from dsp.pipeline import OTHER_RATES_HZ, RATE_SLACK
from dsp.signals import Block, Channel, Samples

RANGES_G = (1.5, 2, 3, 4, 6, 8, 16)  # at which accelerometers clip
NEAR_RANGE = 0.06  # of the range, for a sensor's offset and calibration
BIN_G = 0.005
BINS = round(18 / BIN_G)
FEWEST_CLIPPED = 5
BELOW_RAIL = 0.05  # of the rail: more readings lie on a rail than in this band below it


def with_sensor_checked(recording: Recording, request: Request) -> Recording:
    """The recording with a distance turned into depth, and with a remark if its accelerometer clips."""
    sensor = sensor_channels(recording.rates_hz)
    if not sensor or sensor[0] in TIMING_ONLY or isinstance(recording, SessionRecording):
        return recording  # a session's profile has seen to its sensor
    if not RATE_SLACK * OTHER_RATES_HZ[0] <= recording.rates_hz[sensor[0]] <= OTHER_RATES_HZ[1]:
        return recording  # which will be refused
    if sensor != (Channel.DEPTH,):
        _remark_on_clipping(recording, sensor[:3], request)
        return recording
    survey = DistanceSurvey(recording.rates_hz[Channel.DEPTH])
    for block in _chunks(recording):
        survey.add(block[Channel.DEPTH])
    reading = survey.reading()
    for remark in reading.remarks():
        request.remark(remark)
    return AsDepth(recording, reading) if reading.changes_anything else recording


def _chunks(recording: Recording) -> Iterator[Block]:
    feed = RecordingFeed(recording)
    while (block := feed.take(CHUNK_S)) is not None:
        yield block


def _remark_on_clipping(recording: Recording, axes: tuple[Channel, ...], request: Request) -> None:
    counts = {(axis, sign): np.zeros(BINS) for axis in axes for sign in (1, -1)}
    for block in _chunks(recording):
        for (axis, sign), own in counts.items():
            outward_g = sign * block[axis]
            places = np.rint(outward_g[(outward_g > 0) & (outward_g < (BINS - 1) * BIN_G)] / BIN_G)
            own += np.bincount(places.astype(int), minlength=BINS)
    if rails_g := [rail_g for own in counts.values() if (rail_g := _rail_g(own))]:
        request.remark(
            f"its accelerometer clips at {min(rails_g):g} g, so depth may read too low; set it to a wider range"
        )


def _rail_g(counts: Samples) -> float | None:
    """The range at whose end readings pile up, from their histogram on one side of zero."""
    piles = np.flatnonzero(counts >= FEWEST_CLIPPED)
    if not len(piles):
        return None
    rail = int(piles[-1])
    on_rail = counts[max(0, rail - 1) : rail + 1].sum()
    if on_rail <= counts[int((1 - BELOW_RAIL) * rail) : rail - 1].sum() + 2 * counts[rail + 1 :].sum():
        return None
    rail_g = rail * BIN_G
    unusual_g = round(rail_g, 1) if rail_g > RANGES_G[0] else None  # as when a gain or an offset has been applied
    return next((range_g for range_g in RANGES_G if abs(rail_g / range_g - 1) <= NEAR_RANGE), unusual_g)
