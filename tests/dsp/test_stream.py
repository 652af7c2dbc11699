import numpy as np
import pytest
from hypothesis import given
from scipy import signal

from dsp.stream import Filter, SampleBuffer, deviation, rms, swing
from tests.made import block_sizes, in_blocks


@given(sizes=block_sizes)
def test_a_filter_equals_scipys_however_its_input_is_cut(sizes):
    samples = np.random.default_rng(0).normal(size=5000)
    coefficients = signal.butter(2, (5, 20), "bandpass", fs=250)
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


def test_the_quick_measures_are_numpys():
    samples = np.random.default_rng(0).normal(3, 2, 500)
    assert (swing(samples), rms(samples), deviation(samples)) == pytest.approx(
        (np.ptp(samples), np.sqrt(np.mean(samples**2)), samples.std())
    )
    samples[7] = np.nan
    assert np.isnan(swing(samples))
