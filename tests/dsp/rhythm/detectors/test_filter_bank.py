import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, VF, HeartRhythm
from dsp.rhythm.detectors import filter_bank
from dsp.rhythm.terms import Advice, Rhythm
from tests.dsp.rhythm.detectors.made import BROAD_BEAT, DEPTH_MM
from tests.made import artifact, heart, run, times


def test_the_filter_banks_features_of_a_sine_are_as_defined():
    measures = filter_bank.measure(np.sin(2 * np.pi * 5 * times(6.5)), 0.005, np.array([[13, 30], [2, 10]]))
    assert measures._replace(qrs_share=0) == pytest.approx((1, 20, 0, 1, 0, 1, 0, 4), abs=0.06, rel=0.05)


def test_the_filter_bank_calls_slow_faint_beats_emd():
    assert run(detector="filter-bank", ecg=0.4 * heart(20, HeartRhythm(18, BROAD_BEAT))).rhythms(8) == {Rhythm.EMD}


@pytest.mark.parametrize("opening", [heart(6, ASYSTOLE), 5 * artifact(DEPTH_MM)[:1500]])
def test_the_filter_bank_finds_vf_whatever_the_record_opens_with(opening):
    assert run(detector="filter-bank", ecg=np.concatenate((opening, heart(14, VF)))).advice(15) == {Advice.SHOCK}
