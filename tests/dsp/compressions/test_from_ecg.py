import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.simulator.heart import HeartRhythm
from devices.simulator.parts import Wander
from tests.dsp.made import ARTIFACT_MV, HEART_MV, gain_db
from tests.made import heart, run, times


def test_without_a_sensor_a_large_artifact_is_found_in_the_ecg():
    result = run(ecg=HEART_MV + ARTIFACT_MV)
    assert np.nanmedian([c.rate_per_min for c in result.compressions]) == pytest.approx(110, abs=3)
    assert gain_db(result) > 8


@given(st.floats(2.5, 10), st.floats(0.1, 4), st.integers(0, 99))
def test_vf_is_never_taken_for_compressions(hertz, size_mv, seed):
    result = run(ecg=heart(30, HeartRhythm(fibrillation_mv=size_mv, fibrillation_hz=hertz), seed))
    assert not result.compressions
    np.testing.assert_array_equal(result.clean, result.ecg)


@given(st.floats(100, 300), st.floats(0.1, 0.5))
def test_monomorphic_vt_is_never_taken_for_compressions(rate_per_min, notch):
    phase = 2 * np.pi * rate_per_min / 60 * times(20)
    assert not run(ecg=1.5 * (np.sin(phase) + notch * np.sin(2 * phase + 1)) + 0.01 * heart(20)).compressions


@given(st.floats(1.5, 2.3), st.integers(0, 99))
def test_slow_uneven_vt_and_flutter_are_not_taken_for_compressions(hertz, seed):
    rng = np.random.default_rng(seed)
    phase = 2 * np.pi * hertz * np.cumsum(1 + 0.04 * Wander(rng, 1.0)(6000)) / 250
    assert not run(ecg=(1 + 0.15 * Wander(rng, 1.0)(6000)) * (np.sin(phase) + 0.3 * np.sin(2 * phase + 1))).compressions


def test_vt_that_begins_as_compressions_stop_is_left_alone():
    ecg_mv = np.concatenate((ARTIFACT_MV[:4500], 1.5 * np.sin(2 * np.pi * 3.1 * times(10))))
    result = run(ecg=ecg_mv)
    assert 17 < result.compressions[-1].time_s < 19
    np.testing.assert_array_equal(result.clean[21 * 250 :], result.ecg[21 * 250 :])
