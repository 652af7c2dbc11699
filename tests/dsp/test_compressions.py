from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.simulator.rescuer import Technique
from dsp.compressions.phase import CompressionPhase
from dsp.signals import Trace
from tests.made import GOOD, acceleration, block_sizes, chest, deepest_points, in_blocks, reference_from, run

SENSORS = {"depth": lambda depth_mm: depth_mm, "acc": acceleration}
TWO_SERIES = chest((3, None), (9, GOOD), (4, None), (6, GOOD), (2, None))


@pytest.mark.parametrize("sensor", SENSORS)
def test_every_compression_is_found_with_its_time_and_depth(sensor):
    places, depths_mm = deepest_points(TWO_SERIES)
    found = run(**{sensor: SENSORS[sensor](TWO_SERIES)}).compressions
    assert [c.deepest_at for c in found] == pytest.approx(places, abs=3)
    assert np.mean(np.abs([c.depth_mm for c in found] - depths_mm)) < 1.5


@pytest.mark.parametrize("sensor", SENSORS)
def test_the_depth_trace_follows_the_chest(sensor):
    trace_mm = run(**{sensor: SENSORS[sensor](TWO_SERIES)}).traces[Trace.DEPTH]
    assert np.sqrt(np.mean((trace_mm - TWO_SERIES) ** 2)) < 2


def test_the_first_compression_after_a_pause_has_no_rate():
    rates = np.array([c.rate_per_min for c in run(depth=TWO_SERIES).compressions])
    places, _ = deepest_points(TWO_SERIES)
    assert np.flatnonzero(np.isnan(rates)).tolist() == [0, np.diff(places).argmax() + 1]
    assert np.nanmean(rates) == pytest.approx(110, abs=2)


@given(st.sampled_from(sorted(SENSORS)), block_sizes)
def test_compressions_ignore_block_size(sensor, sizes):
    samples = SENSORS[sensor](TWO_SERIES).copy()
    samples[1500:1700] = np.nan
    whole, cut = run(**{sensor: samples}), run(sizes=sizes, **{sensor: samples})
    np.testing.assert_allclose([astuple(c) for c in cut.compressions], [astuple(c) for c in whole.compressions])
    np.testing.assert_allclose(cut.traces[Trace.DEPTH], whole.traces[Trace.DEPTH], atol=1e-6)


def test_the_phase_is_zero_at_each_deepest_point_and_the_gate_closes_in_pauses():
    lookahead, (places, _) = 200, deepest_points(TWO_SERIES)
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
