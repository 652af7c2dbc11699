import numpy as np
import pytest
from hypothesis import given

from devices.simulator.demo import Demo
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import Channel
from tests.made import GOOD, artifact, block_sizes, chest, decibels, run, spans


@given(block_sizes)
def test_the_demo_ignores_block_size(sizes):
    demo = Demo()
    blocks = [demo.take((min(span.stop, 3000) - span.start) / 250) for span in spans(3000, sizes)]
    for channel, samples in Demo().take(12).items():
        np.testing.assert_allclose(np.concatenate([block[channel] for block in blocks]), samples, atol=1e-9)


def test_the_monitor_follows_the_demos_story():
    block = Demo().take(112)
    result = run(ecg=block[Channel.ECG], depth=block[Channel.DEPTH])
    assert result.rhythms(6, 7) == result.rhythms(106) == {Rhythm.ORGANISED}
    assert result.advice(16, 48) == {Advice.SHOCK}
    assert Advice.SHOCK not in result.advice(49.5)


@pytest.mark.parametrize("seed", range(4))
def test_simulated_artifact_is_beyond_the_published_filters_models(seed):
    depth_mm = chest((30, GOOD), seed=seed)
    for canceller in ("lms", "psaa"):
        result = run(canceller, ecg=artifact(depth_mm, seed=seed), depth=depth_mm)
        assert 6 < decibels(result.ecg[2000:7000], result.clean[2000:7000]) < 22
