import numpy as np
import pytest
from hypothesis import given
from scipy.spatial.transform import Rotation

from devices.simulator.rescuer import Technique
from tests.dsp.compressions.made import mean_error_mm, sampled, series
from tests.made import acceleration, block_sizes, run


def three_axes(depth_mm, lying, rocking_deg=0.0, gyros=False):
    """The channels of a sensor that lies turned by `lying`, and rocks with each compression."""
    angle = np.radians(rocking_deg) * depth_mm / depth_mm.max()
    attitude = Rotation.from_rotvec(angle[:, None] * (1, 0, 0)) * lying
    acc_g = attitude.inv().apply(acceleration(depth_mm, 0, 0)[:, None] * (0, 0, 1)) + np.array([0.02, -0.03, 0.04])
    channels = dict(zip(("acc_x", "acc_y", "acc_z"), sampled(acc_g, 250).T, strict=True))
    spin_deg_s = lying.inv().apply(np.degrees(np.gradient(angle))[:, None] * (250, 0, 0)) + np.array([1, -1, 0.5])
    return channels | (dict(zip(("gyro_x", "gyro_y", "gyro_z"), spin_deg_s.T, strict=True)) if gyros else {})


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
    truth_mm = series(Technique(70, rate_per_min))
    lying = Rotation.from_euler("yz", (10, 40), degrees=True)
    assert mean_error_mm(run(**three_axes(truth_mm, lying, 30, gyros=True)), truth_mm) < 3


@given(block_sizes)
def test_three_axes_ignore_block_size(sizes):
    channels = three_axes(series(seconds=5), Rotation.identity(), 20, gyros=True)
    whole = run(**channels)
    cut = run(sizes=sizes, **channels)
    assert [c.depth_mm for c in cut.compressions] == pytest.approx([c.depth_mm for c in whole.compressions])
