import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsp.conditioning.resample import Resampler
from tests.made import block_sizes, in_blocks, times

RATES_HZ = [100, 125, 128, 192.3, 256, 360, 500, 1000, 2000]


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_resampling_keeps_a_wave_in_size_and_time(rate_hz):
    resampler = Resampler(rate_hz)
    out = resampler(300 + np.sin(2 * np.pi * 17 * times(4, rate_hz)))
    assert 0 <= 1000 - len(out) <= resampler.delay_samples
    assert out[30:] == pytest.approx(300 + np.sin(2 * np.pi * 17 * times(4))[30 : len(out)], abs=0.01)


def test_resampling_does_not_fold_high_frequencies_into_the_ecg():
    out = Resampler(2000)(np.sin(2 * np.pi * 245 * times(4, 2000)))
    assert np.abs(out[30:]).max() < 0.005


@pytest.mark.parametrize("rate_hz", [100, 360, 2000])
def test_a_gap_keeps_its_length_through_resampling(rate_hz):
    time_s = times(4, rate_hz)
    out = Resampler(rate_hz)(np.where((time_s >= 1) & (time_s < 2), np.nan, 5.0))
    assert np.isnan(out).sum() == pytest.approx(250, abs=1)
    assert out[np.isfinite(out)] == pytest.approx(5.0)


@given(st.sampled_from(RATES_HZ), block_sizes)
def test_resampling_ignores_block_size(rate_hz, sizes):
    samples = np.random.default_rng(0).normal(size=2000)
    samples[:3] = np.nan
    samples[700:760] = np.nan
    np.testing.assert_allclose(in_blocks(Resampler(rate_hz), samples, sizes), Resampler(rate_hz)(samples), atol=1e-12)


def test_one_lobe_joins_a_slow_sensors_samples_with_straight_lines():
    samples = np.random.default_rng(0).normal(size=80)
    out = Resampler(40, lobes=1)(samples)
    assert len(out) >= 490
    np.testing.assert_allclose(out, np.interp(np.arange(len(out)) / 250, np.arange(80) / 40, samples), atol=0.01)
