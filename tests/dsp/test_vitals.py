import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsp.signals import Trace
from tests.dsp.made import ARTIFACT_MV, DEPTH_MM, HEART_MV, SENSORS, STEADY, gain_db
from tests.made import block_sizes, decibels, run, times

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
    whole = run(**channels)
    cut = run(sizes=[5 * size for size in sizes], **channels)
    assert [c.deepest_at for c in cut.compressions] == [c.deepest_at for c in whole.compressions]
    for trace, samples in whole.traces.items():
        np.testing.assert_allclose(cut.traces[trace], samples, atol=1e-4)
