import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsp import design
from dsp.conditioning.ecg import EcgConditioner
from dsp.conditioning.mains import MainsNotch
from dsp.conditioning.resample import Resampler
from dsp.stream import Filter, SampleBuffer
from tests.made import block_sizes, decibels, heart, in_blocks, times

RATES_HZ = [100, 125, 128, 192.3, 256, 360, 500, 1000, 2000]


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_resampling_keeps_a_wave_in_size_and_time(rate_hz):
    resampler = Resampler(rate_hz)
    out = resampler(300 + np.sin(2 * np.pi * 17 * times(4, rate_hz)))
    assert 0 <= 1000 - len(out) <= resampler.delay_samples
    assert out[30:] == pytest.approx(300 + np.sin(2 * np.pi * 17 * times(4))[30 : len(out)], abs=0.01)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *(
            (design.butter(*wanted), signal.butter(*wanted, fs=250))
            for wanted in ((1, 0.3, "highpass"), (2, 18, "lowpass"), (3, 5, "highpass"), (2, (1.2, 2.6), "bandpass"))
        ),
        (design.resonator(50, 3), signal.iirpeak(50, 50 / 3, fs=250)),
        (design.windowed_sinc(11, 45), signal.firwin(11, 45, fs=250)),
        (design.windowed_sinc(101, 1, 6), signal.firwin(101, (1, 6), fs=250)),
    ],
)
def test_the_filter_designs_equal_scipys(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-12)


@given(sizes=block_sizes)
def test_a_filter_equals_scipys_however_its_input_is_cut(sizes):
    samples, coefficients = np.random.default_rng(0).normal(size=5000), signal.butter(2, (5, 20), "bandpass", fs=250)
    for cut in (sizes, [5000]):
        ours = in_blocks(Filter(*coefficients), samples, cut)
        np.testing.assert_allclose(ours, signal.lfilter(*coefficients, samples), atol=1e-10)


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
    samples[:3] = samples[700:760] = np.nan
    np.testing.assert_allclose(in_blocks(Resampler(rate_hz), samples, sizes), Resampler(rate_hz)(samples), atol=1e-12)


@pytest.mark.parametrize(("hum_hz", "mains_hz"), [(50, 50), (60, 60), (49.85, 50), (60.15, 60)])
def test_mains_is_found_and_removed(hum_hz, mains_hz):
    ecg_mv, hum_mv, conditioner = heart(10), np.sin(2 * np.pi * hum_hz * times(10)), EcgConditioner()
    left_mv = conditioner(ecg_mv + hum_mv) - EcgConditioner()(ecg_mv)
    assert conditioner.mains_hz == mains_hz
    assert decibels(hum_mv, left_mv[500:]) > 40


def test_an_ecg_without_hum_is_not_notched():
    ecg_mv, notch = heart(10), MainsNotch()
    np.testing.assert_array_equal(notch(ecg_mv), ecg_mv)
    assert notch.mains_hz is None


def test_conditioning_leaves_the_r_peak_where_it_was():
    ecg_mv = heart(0.9)
    assert EcgConditioner()(ecg_mv).argmax() == ecg_mv.argmax()


def test_an_offset_that_changes_during_a_gap_leaves_no_transient():
    out = EcgConditioner()(np.concatenate((np.full(500, 300.0), np.full(100, np.nan), np.full(500, -120.0))))
    assert np.flatnonzero(np.isnan(out)).tolist() == list(range(500, 600))
    assert np.nanmax(np.abs(out)) < 1e-9


@given(block_sizes)
def test_conditioning_ignores_block_size(sizes):
    ecg_mv = heart(8) + 0.3 * np.sin(2 * np.pi * 60 * times(8)) * (times(8) > 3)
    ecg_mv[900:1000] = np.nan
    np.testing.assert_allclose(in_blocks(EcgConditioner(), ecg_mv, [1, *sizes]), EcgConditioner()(ecg_mv), atol=1e-9)


def test_a_tape_refuses_samples_that_it_has_dropped():
    tape = SampleBuffer(keep=2)
    for start in (0, 5):
        tape.append(np.arange(start, start + 5.0))
    assert tape[3:6].tolist() == [3, 4, 5]
    with pytest.raises(IndexError):
        tape[2:6]


def test_one_lobe_joins_a_slow_sensors_samples_with_straight_lines():
    samples = np.random.default_rng(0).normal(size=80)
    out = Resampler(40, lobes=1)(samples)
    assert len(out) >= 490
    np.testing.assert_allclose(out, np.interp(np.arange(len(out)) / 250, np.arange(80) / 40, samples), atol=0.01)
