"""Cleaning with each kind of reference."""

import numpy as np
import pytest

from tests.dsp.made import ARTIFACT_MV, DEPTH_MM, HEART_MV, SENSORS, gain_db
from tests.made import deepest_points, run


@pytest.mark.parametrize("sensor", SENSORS)
def test_any_sensor_serves_as_the_reference(sensor):
    result = run(ecg=HEART_MV + ARTIFACT_MV, **{sensor: SENSORS[sensor]})
    assert [c.deepest_at for c in result.compressions] == pytest.approx(deepest_points(DEPTH_MM)[0], abs=12)
    assert np.isnan([c.depth_mm for c in result.compressions]).all() == (sensor in ("force", "imp"))
    assert gain_db(result) > 10
