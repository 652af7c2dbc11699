import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from devices.simulator.rescuer import Technique
from dsp.compressions.phase import CompressionPhase
from tests.dsp.compressions.made import TWO_SERIES
from tests.made import GOOD, block_sizes, chest, deepest_points, in_blocks, reference_from


def test_the_phase_is_zero_at_each_deepest_point_and_the_gate_closes_in_pauses():
    lookahead = 200
    (places, _) = deepest_points(TWO_SERIES)
    phase, gate = (x[lookahead:] for x in CompressionPhase(lookahead)(reference_from(TWO_SERIES).last_deepest))
    assert np.cos(phase[places]).min() > 0.97
    assert gate[places].min() == 1
    assert not gate[13 * 250 : 15 * 250].any()


@given(block_sizes, st.sampled_from([0, 60, 150]))
def test_the_phase_ignores_block_size(sizes, lookahead):
    last_deepest = reference_from(chest((1, None), (8, Technique(rate_per_min=70)), (3, None), (4, GOOD))).last_deepest
    phase = CompressionPhase(lookahead)
    cut = in_blocks(lambda block: np.column_stack(phase(block)), last_deepest, sizes)
    np.testing.assert_allclose(cut, np.column_stack(CompressionPhase(lookahead)(last_deepest)))
