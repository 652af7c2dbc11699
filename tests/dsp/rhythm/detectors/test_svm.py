import numpy as np
import pytest

from dsp.rhythm.detectors import svm
from tests.made import heart, times


def test_leakage_is_none_for_a_sine_and_high_for_beats():
    assert svm.leakage(np.sin(2 * np.pi * 5 * times(5))) == pytest.approx(0, abs=0.01)
    assert svm.leakage(heart(5)) > 0.6


def test_dsc_counts_the_samples_near_each_seconds_extreme():
    pulses_mv = np.zeros(1280)
    for start in range(64, 1280, 256):
        pulses_mv[start : start + 4] = 1  # one level-2 cell: 0.75 there, and −0.25 in the rest of its level-4 cell
    assert (svm.dsc(pulses_mv), svm.dsc(-pulses_mv), svm.dsc(0.15 * pulses_mv)) == (4, 4, 0)
