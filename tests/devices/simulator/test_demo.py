import numpy as np
from hypothesis import given

from devices.simulator.demo import Demo
from dsp.rhythm.terms import Advice, Rhythm
from dsp.signals import Channel
from tests.made import block_sizes, run, spans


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
