import numpy as np
import pytest
from hypothesis import given

from dsp.compressions.relay import RelayingTracker
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.made import GOOD, acceleration, block_sizes, chest, gather, run, spans


@given(block_sizes)
def test_a_pipeline_gets_the_same_from_a_relay_as_from_its_own_tracker(sizes):
    acc_g = acceleration(chest((2, None), (10, GOOD)))
    acc_g[1500:1700] = np.nan
    origin = RelayingTracker((Channel.ACC,))
    pipeline = Pipeline({Channel.ACC: 250}, tracker=origin.relay())
    blocks = [acc_g[span] for span in spans(len(acc_g), sizes)]
    results = []
    for first in range(0, len(blocks), 3):  # the worker takes several at once
        for block in blocks[first : first + 3]:
            origin({Channel.ACC: block})
        results.append(pipeline.process({Channel.ACC: np.concatenate(blocks[first : first + 3])}))
    relayed, own = gather([*results, pipeline.finish()]), run(acc=acc_g)
    assert len(own.compressions) > 12
    assert [one.deepest_at for one in relayed.compressions] == [one.deepest_at for one in own.compressions]
    np.testing.assert_allclose(relayed.traces[Trace.DEPTH], own.traces[Trace.DEPTH], atol=1e-6)
    assert sum(len(gap) for one in results for gap in one.sensor_gaps) == pytest.approx(200, abs=20)
