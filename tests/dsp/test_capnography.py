import numpy as np
import pytest
from hypothesis import given

from dsp.capnography import Capnograph
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.made import block_sizes, capnogram, heart, spans, times


@pytest.mark.parametrize(("etco2_mmhg", "per_min"), [(8, 10), (35, 10), (80, 25)])
def test_each_breath_is_found_with_its_etco2(etco2_mmhg, per_min):
    breaths = Capnograph()(capnogram(61, etco2_mmhg, per_min) + np.random.default_rng(0).normal(0, 0.1, 61 * 250))
    assert [one.time_s for one in breaths] == pytest.approx(60 / per_min * np.arange(1, per_min + 1), abs=0.1)
    assert [one.etco2_mmhg for one in breaths] == pytest.approx([etco2_mmhg] * per_min, abs=0.5)


def test_dips_from_compressions_are_no_breaths():
    dips = 1 - 0.9 * np.sin(np.pi * 110 / 60 * times(61)) ** 2
    assert len(Capnograph()(capnogram(61) * dips)) == 10


@pytest.mark.parametrize("co2_mmhg", [np.zeros(9000), np.full(9000, 38.0), np.full(9000, np.nan), -capnogram(36, 700)])
def test_a_line_a_gap_and_an_error_code_have_no_breaths(co2_mmhg):
    assert Capnograph()(co2_mmhg) == []


@given(block_sizes)
def test_the_size_of_the_blocks_makes_no_difference(sizes):
    co2_mmhg, capnograph = capnogram(20), Capnograph()
    assert [one for span in spans(5000, sizes) for one in capnograph(co2_mmhg[span])] == Capnograph()(co2_mmhg)


@pytest.mark.parametrize(("rate_hz", "count"), [(125, 3), (10, 3), (1, 0)])
def test_a_capnogram_at_any_rate_leaves_the_ecg_as_it_was_and_a_trend_is_left_out(rate_hz, count):
    plain = Pipeline({Channel.ECG: 250}).process({Channel.ECG: heart(20)})
    block = {Channel.ECG: heart(20), Channel.CO2: capnogram(20, rate_hz=rate_hz)}
    results = Pipeline({Channel.ECG: 250, Channel.CO2: rate_hz}).process(block)
    assert len(results.breaths) == count
    np.testing.assert_array_equal(results.traces[Trace.CLEAN], plain.traces[Trace.CLEAN])


def breaths_under_a_machine(co2_mmhg, per_min, sizes=(10**9,)):
    depth_mm = 50 * np.sin(np.pi * per_min / 60 * times(61)) ** 2
    block = {Channel.DEPTH: depth_mm, Channel.CO2: co2_mmhg}
    pipeline = Pipeline(dict.fromkeys(block, 250))
    parts = ({channel: samples[span] for channel, samples in block.items()} for span in spans(len(depth_mm), sizes))
    return [one.time_s for part in parts for one in pipeline.process(part).breaths]


def swings(per_min):
    """A fall to zero with every second stroke."""
    return times(61) % (120 / per_min) > 0.5


@pytest.mark.parametrize("per_min", [80, 102])
def test_swings_with_every_second_stroke_are_no_breaths(per_min):
    found_s = breaths_under_a_machine(30.0 * swings(per_min), per_min)
    assert max(found_s) < 5  # by when the strokes are known
    assert found_s == breaths_under_a_machine(30.0 * swings(per_min), per_min, (25, 130))


@pytest.mark.parametrize("per_min", [80, 102])
def test_breaths_among_the_swings_are_counted(per_min):
    lasting = times(61) % 6.7 > 1.6
    assert sum(time_s > 6 for time_s in breaths_under_a_machine(30.0 * lasting * swings(per_min), per_min)) in (8, 9)


def test_fast_breaths_that_are_out_of_step_or_have_no_compressions_are_counted():
    assert len(breaths_under_a_machine(30.0 * swings(80), 102)) == len(Capnograph()(30.0 * swings(80))) == 40
