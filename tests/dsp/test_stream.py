import numpy as np
import pytest
from hypothesis import given
from scipy import signal

from dsp.stream import Filter, SampleBuffer, deviation, rms, swing
from tests.made import block_sizes, in_blocks


@pytest.mark.parametrize("coefficients", [signal.butter(2, (5, 20), "bandpass", fs=250), ([1, -2, 1], [1]), ([2], [1])])
@given(sizes=block_sizes)
def test_a_filter_gives_the_same_however_its_input_is_cut(coefficients, sizes):
    samples = np.random.default_rng(0).normal(size=5000)
    for cut in (sizes, [5000]):
        ours = in_blocks(Filter(*coefficients), samples, cut)
        np.testing.assert_allclose(ours, signal.lfilter(*coefficients, samples), atol=1e-10)


def test_a_sample_buffer_refuses_samples_that_it_has_dropped():
    buffer = SampleBuffer(keep=2)
    for start in (0, 5):
        buffer.append(np.arange(start, start + 5.0))
    assert buffer[3:6].tolist() == [3, 4, 5]
    with pytest.raises(IndexError):
        buffer[2:6]


def test_the_measures_of_a_square_wave_on_an_offset():
    samples = np.tile([1.0, 7.0], 10)
    assert (swing(samples), rms(samples), deviation(samples)) == pytest.approx((6, 5, 3))
    samples[7] = np.nan
    assert np.isnan(swing(samples))
