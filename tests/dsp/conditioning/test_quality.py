import numpy as np
import pytest

from dsp.conditioning.quality import WINDOW, Fault, find_fault
from dsp.rhythm.detectors import DETECTORS
from dsp.rhythm.terms import Advice
from tests.made import GOOD, acceleration, chest, run, times

BAD_SIGNALS = {
    "zeros": (np.zeros(5000), Fault.FLAT),
    "railed": (np.full(5000, 16.0), Fault.FLAT),
    "rail to rail": (np.clip(40 * np.sin(2 * np.pi * 5 * times(20)), -5, 5), Fault.SATURATED),
    "railed with noise": (5.1 + 0.0025 * np.random.default_rng(0).integers(-1, 2, 5000), Fault.SATURATED),
    "all missing": (np.full(5000, np.nan), Fault.MISSING),
    "infinite": (np.full(5000, np.inf), Fault.MISSING),
}


@pytest.mark.parametrize("detector", DETECTORS.names)
@pytest.mark.parametrize("name", BAD_SIGNALS)
def test_a_bad_signal_is_named_and_brings_no_advice(name, detector):
    ecg_mv, fault = BAD_SIGNALS[name]
    result = run(detector=detector, ecg=ecg_mv, acc=acceleration(chest((20, GOOD))))
    assert result.advice() == {Advice.UNDECIDED}
    assert {a.fault for a in result.between(2)} == {fault}


@pytest.mark.parametrize("rate_hz", [100, 125, 250, 360])
def test_saturation_is_found_at_any_rate_and_through_noise(rate_hz):
    clipped_mv = np.clip(20 * np.sin(2 * np.pi * 5.1 * times(8, rate_hz)), -5, 5)
    result = run(rate_hz=rate_hz, ecg=clipped_mv + np.random.default_rng(0).normal(0, 0.005, len(clipped_mv)))
    assert {a.fault for a in result.between(2)} == {Fault.SATURATED}


@pytest.mark.parametrize("pressed_s", [0.3, 0.45, 0.6])
def test_the_first_compression_on_asystole_is_no_saturation(pressed_s):
    stroke_mv = 1.5 * np.hanning(round(pressed_s * 250))
    raw_mv = np.random.default_rng(0).normal(0, 0.003, WINDOW)
    raw_mv[-len(stroke_mv) :] += stroke_mv
    assert find_fault(raw_mv, raw_mv, compressing=True) is None
