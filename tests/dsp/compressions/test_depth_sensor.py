import numpy as np
import pytest

from devices.simulator.rescuer import Technique
from tests.dsp.compressions.made import series
from tests.made import run


@pytest.mark.parametrize("leaning_mm", [0, 8])
def test_a_depth_sensor_measures_leaning_and_duty_cycle(leaning_mm):
    found = run(depth=series(Technique(leaning_mm=leaning_mm, moving=0.8))).compressions[1:]
    assert [c.leaning_mm for c in found] == pytest.approx([leaning_mm] * len(found), abs=0.5)
    assert np.mean([c.duty_cycle for c in found]) == pytest.approx(0.4, abs=0.02)
