import numpy as np
import pytest

from dsp.conditioning.ecg import EcgConditioner
from dsp.conditioning.mains import MainsNotch
from tests.made import decibels, heart, times


@pytest.mark.parametrize(("hum_hz", "mains_hz"), [(50, 50), (60, 60), (49.85, 50), (60.15, 60)])
def test_mains_is_found_and_removed(hum_hz, mains_hz):
    ecg_mv = heart(10)
    hum_mv = np.sin(2 * np.pi * hum_hz * times(10))
    conditioner = EcgConditioner()
    left_mv = conditioner(ecg_mv + hum_mv) - EcgConditioner()(ecg_mv)
    assert conditioner.mains_hz == mains_hz
    assert decibels(hum_mv, left_mv[500:]) > 40


def test_an_ecg_without_hum_is_not_notched():
    ecg_mv = heart(10)
    notch = MainsNotch()
    np.testing.assert_array_equal(notch(ecg_mv), ecg_mv)
    assert notch.mains_hz is None
