import numpy as np
import pytest

from dsp.pressure import PressureMeter
from tests.made import times


def test_a_line_is_read_every_five_seconds_but_not_across_a_gap():
    abp_mmhg, meter = 95 + 25 * np.sin(8 * times(16)), PressureMeter()
    abp_mmhg[1500] = np.nan
    readings = [one for block in np.split(abp_mmhg, 40) for one in meter(block)]
    assert np.array(readings) == pytest.approx(np.array([(5, 120, 70), (15, 120, 70)]), abs=0.5)
