from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsp.signals import Trace
from tests.dsp.compressions.made import TWO_SERIES
from tests.made import acceleration, block_sizes, deepest_points, run

SENSORS = {"depth": lambda depth_mm: depth_mm, "acc": acceleration}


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
    whole = run(**{sensor: samples})
    cut = run(sizes=sizes, **{sensor: samples})
    np.testing.assert_allclose([astuple(c) for c in cut.compressions], [astuple(c) for c in whole.compressions])
    np.testing.assert_allclose(cut.traces[Trace.DEPTH], whole.traces[Trace.DEPTH], atol=1e-6)
