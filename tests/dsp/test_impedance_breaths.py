import numpy as np
import pytest

from dsp.impedance_breaths import propose_breaths, slowed
from tests.made import impedance, times


@pytest.mark.parametrize("per_min", [6, 10, 24])
def test_even_breaths_are_sure_under_compressions_five_times_their_size(per_min):
    starts_s = np.arange(4, 116, 60 / per_min)
    found = [one.time_s for one in propose_breaths(slowed(impedance(120, starts_s))) if one.is_sure]
    assert found == pytest.approx(starts_s + 1, abs=0.4)


def test_uneven_peaks_are_unsure():
    found = propose_breaths(slowed(impedance(120, [10, 13, 30, 41, 44, 70, 76, 100])))
    assert len(found) >= 8
    assert not any(one.is_sure for one in found)


@pytest.mark.parametrize("impedance_ohm", [impedance(120, []), np.nan * times(120), times(0), impedance(10, [4])])
def test_compressions_alone_a_gap_and_a_scrap_have_no_sure_breath(impedance_ohm):
    assert not any(one.is_sure for one in propose_breaths(slowed(impedance_ohm)))
