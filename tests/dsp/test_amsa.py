import numpy as np
import pytest

from dsp.amsa import HERTZ, WINDOW, amsa_mv_hz
from tests.made import times


def test_a_wave_gives_its_amplitude_times_its_frequency_and_what_the_window_spreads():
    wave_mv = np.sin(2 * np.pi * HERTZ[10] * times(5))
    small, large = (amsa_mv_hz(size * wave_mv) for size in (0.5, 1))
    assert len(large) == 2
    assert large == pytest.approx(2 * small)
    assert HERTZ[10] < large[0] < 2.5 * HERTZ[10]


@pytest.mark.parametrize("fault_mv", [np.nan, 5.0])
def test_a_window_with_a_gap_or_a_spike_has_none(fault_mv):
    wave_mv = 0.3 * np.sin(2 * np.pi * 5 * times(5))
    wave_mv[WINDOW + 200] = fault_mv
    assert np.isnan(amsa_mv_hz(wave_mv)).tolist() == [False, True]
