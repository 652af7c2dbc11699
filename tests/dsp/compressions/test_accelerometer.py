from itertools import product

import numpy as np
import pytest

from devices.simulator.rescuer import Technique
from tests.dsp.compressions.made import mean_error_mm, sampled, series
from tests.made import acceleration, deepest_points, run


@pytest.mark.parametrize(
    ("depth_mm", "rate_per_min", "rate_hz"), list(product((20, 70), (60, 110, 160), (50, 250, 1000)))
)
def test_one_axis_is_within_2_mm(depth_mm, rate_per_min, rate_hz):
    truth_mm = series(Technique(depth_mm, rate_per_min, unevenness=0.04))
    acc_g = sampled(acceleration(truth_mm, bias_g=0.04, noise_g=0), rate_hz)
    assert mean_error_mm(run(rate_hz=rate_hz, acc=acc_g), truth_mm) < 2


def test_depth_does_not_drift_in_ten_minutes_while_the_bias_does():
    truth_mm = series(seconds=600)
    found = run(acc=acceleration(truth_mm) + np.linspace(-0.06, 0.06, len(truth_mm))).compressions
    errors_mm = [c.depth_mm for c in found] - deepest_points(truth_mm)[1]
    assert np.abs([errors_mm[:100].mean(), errors_mm[-100:].mean()]).max() < 0.5


def test_an_accelerometer_does_not_claim_to_measure_leaning():
    found = run(acc=acceleration(series(Technique(leaning_mm=8)))).compressions
    assert np.isnan([(c.leaning_mm, c.duty_cycle) for c in found]).all()
    assert np.mean([c.depth_mm for c in found[1:]]) == pytest.approx(55 - 8, abs=1.5)


def test_a_knock_that_the_sensor_only_half_records_is_not_a_compression():
    acc_g = acceleration(np.zeros(2500))
    acc_g[1000:1002] -= 1.5
    assert run(acc=acc_g).compressions == []
