"""Cleaning with each kind of reference, with none, and of signals other than the ECG."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.simulator.heart import VF, HeartRhythm
from devices.simulator.parts import Wander
from dsp.signals import Trace
from tests.made import GOOD, acceleration, artifact, block_sizes, chest, decibels, deepest_points, heart, run, times

DEPTH_MM = chest((3, None), (26, GOOD), (1, None))
STEADY = slice(12 * 250, 29 * 250)
HEART_MV, ARTIFACT_MV = heart(30, VF), artifact(DEPTH_MM, 1.2, seed=3)
BREATHS = np.sin(2 * np.pi * 0.17 * times(30))
SENSORS = {
    "acc": acceleration(DEPTH_MM),
    "depth": DEPTH_MM,
    "force": 4 * DEPTH_MM + 0.07 * DEPTH_MM**2,
    "imp": 90 + 0.02 * np.roll(DEPTH_MM, 5) + 0.4 * BREATHS,
}


def gain_db(result):
    truth_mv = run("none", ecg=HEART_MV).ecg
    return decibels((result.ecg - truth_mv)[STEADY], (result.clean - truth_mv)[STEADY])


@pytest.mark.parametrize("sensor", SENSORS)
def test_any_sensor_serves_as_the_reference(sensor):
    result = run(ecg=HEART_MV + ARTIFACT_MV, **{sensor: SENSORS[sensor]})
    assert [c.deepest_at for c in result.compressions] == pytest.approx(deepest_points(DEPTH_MM)[0], abs=12)
    assert np.isnan([c.depth_mm for c in result.compressions]).all() == (sensor in ("force", "imp"))
    assert gain_db(result) > 10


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


PULSE = 12 * np.sin(2 * np.pi * 1.1 * times(30))
SQUEEZE = 0.7 * (np.roll(DEPTH_MM, 12) - 25) * (times(30) > 3)


@pytest.mark.parametrize(
    ("channel", "trace"), [("pleth", Trace.PLETH), ("abp", Trace.ABP), ("cvp", Trace.CVP), ("pcg", Trace.PCG)]
)
def test_other_channels_are_cleaned_with_the_same_reference_and_keep_their_level(channel, trace):
    clean = run(depth=DEPTH_MM, **{channel: 70 + PULSE + SQUEEZE}).traces[trace]
    assert decibels(SQUEEZE[STEADY], (clean - 70 - PULSE)[STEADY]) > 8
    assert clean[STEADY].mean() == pytest.approx(70, abs=2)


def test_two_corrupted_channels_clean_each_other_without_a_sensor():
    result = run("psaa", ecg=HEART_MV + ARTIFACT_MV, abp=70 + 0.3 * PULSE + SQUEEZE)
    assert gain_db(result) > 6
    assert decibels(SQUEEZE[STEADY], (result.traces[Trace.ABP] - 70 - 0.3 * PULSE)[STEADY]) > 6


@given(st.sampled_from(["force", "imp", None]), block_sizes)
def test_these_paths_ignore_block_size(sensor, sizes):
    channels = {"ecg": HEART_MV + ARTIFACT_MV, "abp": PULSE + SQUEEZE} | ({sensor: SENSORS[sensor]} if sensor else {})
    channels = {name: samples[:3500] for name, samples in channels.items()}
    whole, cut = run(**channels), run(sizes=[5 * size for size in sizes], **channels)
    assert [c.deepest_at for c in cut.compressions] == [c.deepest_at for c in whole.compressions]
    for trace, samples in whole.traces.items():
        np.testing.assert_allclose(cut.traces[trace], samples, atol=1e-4)
