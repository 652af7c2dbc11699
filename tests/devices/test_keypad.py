import numpy as np
import pytest

from devices.keypad import Keypad
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.made import gather


def test_a_key_gives_the_rate_and_no_depth():
    keypad = Keypad()
    pipeline = Pipeline({Channel.KEY: 250})
    results = []
    for tick in range(1, 300):
        if tick % 50 == 0:
            keypad.press()
        results.append(pipeline.process(keypad.poll(tick / 100)))
    found = gather(results).compressions
    assert [c.rate_per_min for c in found[1:]] == pytest.approx([120] * 4, abs=1)
    assert np.isnan([c.depth_mm for c in found]).all()
