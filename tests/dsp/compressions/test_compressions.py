"""Every sensor against simulated compressions whose true depth is known."""

from itertools import product

import numpy as np
import pytest

from devices.simulator.rescuer import Technique
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.dsp.compressions.made import move, sampled, series
from tests.made import GOOD, acceleration, chest, deepest_points, run, spans


@pytest.mark.parametrize(
    ("channel", "rate_hz", "rate_per_min"), list(product((Channel.ACC, Channel.DEPTH), (50, 250), (60, 110, 160)))
)
def test_a_compression_is_reported_within_100_ms_of_its_deepest_point(channel, rate_hz, rate_per_min):
    truth_mm = series(Technique(rate_per_min=rate_per_min), seconds=6)
    samples = sampled(acceleration(truth_mm), rate_hz) if channel is Channel.ACC else truth_mm[:: 250 // rate_hz]
    pipeline = Pipeline({channel: rate_hz}, "none")
    step = rate_hz // 50
    heard_s = [
        span.stop / rate_hz
        for span in spans(len(samples), [step])
        for _ in pipeline.process({channel: samples[span]}).compressions
    ]
    assert (heard_s - deepest_points(truth_mm)[0] / 250).max() <= 0.1 + 1e-9


NOT_COMPRESSIONS = {
    "bumps": sum(move(t, 0.04, 4) - move(t + 0.04, 0.06, 4) for t in (4, 4.6, 5.1, 9, 15.5)),
    "breaths": sum(move(t, 1, -18) + move(t + 1, 0.7, 18) for t in (4, 6.5, 14, 20)),
    "quick breaths": sum(move(t, 1, -20) + move(t + 1, 0.6, 20) for t in (4, 10, 16)),
    "picked up and put down": move(4, 0.7, -250) + move(8, 0.8, 250),
    "lifted a little": move(4, 0.4, -50) + move(6, 0.4, 50),
    "put down much later": move(4, 0.7, -300) + move(20, 0.6, 300),
}


@pytest.mark.parametrize("sensor", ["acc", "depth"])
@pytest.mark.parametrize("name", NOT_COMPRESSIONS)
def test_other_movements_are_not_compressions(name, sensor):
    depth_mm = NOT_COMPRESSIONS[name]
    assert run(**{sensor: acceleration(depth_mm) if sensor == "acc" else depth_mm}).compressions == []


@pytest.mark.parametrize("sensor", ["acc", "depth"])
def test_the_first_compression_after_two_breaths_counts(sensor):
    depth_mm = chest((9, None), (21, GOOD)) + sum(move(t, 1, -12) + move(t + 1, 0.8, 12) for t in (4.5, 7))
    found = run(**{sensor: acceleration(depth_mm) if sensor == "acc" else depth_mm}).compressions
    assert found[0].time_s == pytest.approx(9.25, abs=0.1)


@pytest.mark.parametrize("hold_s", [0.1, 0.25])
@pytest.mark.parametrize("sensor", ["acc", "depth"])
def test_mechanical_cpr_at_80_a_minute_counts(sensor, hold_s):
    depth_mm = sum(move(t, 0.13, 45) - move(t + 0.13 + hold_s, 0.13, 45) for t in np.arange(3, 27, 0.75))
    found = run(**{sensor: acceleration(depth_mm) if sensor == "acc" else depth_mm}).compressions
    assert len(found) == 32
    assert np.nanmedian([(c.rate_per_min, c.depth_mm) for c in found], axis=0) == pytest.approx((80, 45), abs=2)
