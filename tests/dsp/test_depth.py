"""Depth against simulated compressions whose true depth is known."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from scipy import signal
from scipy.spatial.transform import Rotation

from devices.simulator.rescuer import Technique
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.made import GOOD, acceleration, block_sizes, chest, deepest_points, run, spans, times

NOISE_G_PER_ROOT_HZ = 400e-6  # an MPU6050's


def series(technique=GOOD, seconds=20):
    return chest((3, None), (seconds, technique), (2, None))


def sampled(acc_g, rate_hz, seed=0):
    acc_g = signal.resample_poly(acc_g, rate_hz, 250, padtype="line", window=("kaiser", 9))
    return acc_g + np.random.default_rng(seed).normal(0, NOISE_G_PER_ROOT_HZ * (rate_hz / 2) ** 0.5, acc_g.shape)


def mean_error_mm(result, depth_mm):
    places, depths_mm = deepest_points(depth_mm)
    assert [c.deepest_at for c in result.compressions] == pytest.approx(places, abs=12)
    return np.mean(np.abs([c.depth_mm for c in result.compressions] - depths_mm))


def three_axes(depth_mm, lying, rocking_deg=0.0, gyros=False):
    """The channels of a sensor that lies turned by `lying`, and rocks with each compression."""
    angle = np.radians(rocking_deg) * depth_mm / depth_mm.max()
    attitude = Rotation.from_rotvec(angle[:, None] * (1, 0, 0)) * lying
    acc_g = attitude.inv().apply(acceleration(depth_mm, 0, 0)[:, None] * (0, 0, 1)) + np.array([0.02, -0.03, 0.04])
    channels = dict(zip(("acc_x", "acc_y", "acc_z"), sampled(acc_g, 250).T, strict=True))
    spin_deg_s = lying.inv().apply(np.degrees(np.gradient(angle))[:, None] * (250, 0, 0)) + np.array([1, -1, 0.5])
    return channels | (dict(zip(("gyro_x", "gyro_y", "gyro_z"), spin_deg_s.T, strict=True)) if gyros else {})


@pytest.mark.parametrize(
    ("depth_mm", "rate_per_min", "rate_hz"), list(product((20, 70), (60, 110, 160), (50, 250, 1000)))
)
def test_one_axis_is_within_2_mm(depth_mm, rate_per_min, rate_hz):
    truth_mm = series(Technique(depth_mm, rate_per_min, unevenness=0.04))
    acc_g = sampled(acceleration(truth_mm, bias_g=0.04, noise_g=0), rate_hz)
    assert mean_error_mm(run(rate_hz=rate_hz, acc=acc_g), truth_mm) < 2


@pytest.mark.parametrize(("tilt_deg", "limit_mm"), [(180, 2), (30, 3), (150, 3)])
def test_one_axis_may_be_tilted_or_upside_down(tilt_deg, limit_mm):
    acc_g = sampled(acceleration(series(), 0, 0) * np.cos(np.radians(tilt_deg)) + 0.01, 250)
    assert mean_error_mm(run(acc=acc_g), series()) < limit_mm


@pytest.mark.parametrize("seed", range(4))
def test_three_axes_may_lie_any_way_up(seed):
    lying = Rotation.from_quat(np.random.default_rng(seed).normal(size=4))
    assert mean_error_mm(run(**three_axes(series(), lying)), series()) < 2


@pytest.mark.parametrize("rate_per_min", [60, 110, 160])
def test_gyros_correct_a_sensor_that_rocks_by_30_degrees(rate_per_min):
    truth_mm, lying = series(Technique(70, rate_per_min)), Rotation.from_euler("yz", (10, 40), degrees=True)
    assert mean_error_mm(run(**three_axes(truth_mm, lying, 30, gyros=True)), truth_mm) < 3


@given(block_sizes)
def test_three_axes_ignore_block_size(sizes):
    channels = three_axes(series(seconds=5), Rotation.identity(), 20, gyros=True)
    whole, cut = run(**channels), run(sizes=sizes, **channels)
    assert [c.depth_mm for c in cut.compressions] == pytest.approx([c.depth_mm for c in whole.compressions])


def test_depth_does_not_drift_in_ten_minutes_while_the_bias_does():
    truth_mm = series(seconds=600)
    found = run(acc=acceleration(truth_mm) + np.linspace(-0.06, 0.06, len(truth_mm))).compressions
    errors_mm = [c.depth_mm for c in found] - deepest_points(truth_mm)[1]
    assert np.abs([errors_mm[:100].mean(), errors_mm[-100:].mean()]).max() < 0.5


@pytest.mark.parametrize(
    ("channel", "rate_hz", "rate_per_min"), list(product((Channel.ACC, Channel.DEPTH), (50, 250), (60, 110, 160)))
)
def test_a_compression_is_reported_within_100_ms_of_its_deepest_point(channel, rate_hz, rate_per_min):
    truth_mm = series(Technique(rate_per_min=rate_per_min), seconds=6)
    samples = sampled(acceleration(truth_mm), rate_hz) if channel is Channel.ACC else truth_mm[:: 250 // rate_hz]
    pipeline, step = Pipeline({channel: rate_hz}, "none"), rate_hz // 50
    heard_s = [
        span.stop / rate_hz
        for span in spans(len(samples), [step])
        for _ in pipeline.process({channel: samples[span]}).compressions
    ]
    assert (heard_s - deepest_points(truth_mm)[0] / 250).max() <= 0.1 + 1e-9


@pytest.mark.parametrize("leaning_mm", [0, 8])
def test_a_depth_sensor_measures_leaning_and_duty_cycle(leaning_mm):
    found = run(depth=series(Technique(leaning_mm=leaning_mm, moving=0.8))).compressions[1:]
    assert [c.leaning_mm for c in found] == pytest.approx([leaning_mm] * len(found), abs=0.5)
    assert np.mean([c.duty_cycle for c in found]) == pytest.approx(0.4, abs=0.02)


def test_an_accelerometer_does_not_claim_to_measure_leaning():
    found = run(acc=acceleration(series(Technique(leaning_mm=8)))).compressions
    assert np.isnan([(c.leaning_mm, c.duty_cycle) for c in found]).all()
    assert np.mean([c.depth_mm for c in found[1:]]) == pytest.approx(55 - 8, abs=1.5)


def move(start_s, duration_s, by_mm):
    return by_mm * (1 - np.cos(np.pi * np.clip((times(30) - start_s) / duration_s, 0, 1))) / 2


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


def test_breaths_in_the_impedance_are_not_compressions():
    assert run(imp=80 + sum(move(t, 1, 1.0) - move(t + 1, 1.5, 1.0) for t in (4, 10, 16))).compressions == []


def test_a_knock_that_the_sensor_only_half_records_is_not_a_compression():
    acc_g = acceleration(np.zeros(2500))
    acc_g[1000:1002] -= 1.5
    assert run(acc=acc_g).compressions == []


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
