import numpy as np
import pytest

from devices.simulator.heart import VF
from dsp.conditioning.quality import Fault
from dsp.rhythm.terms import Advice, Rhythm
from tests.made import GOOD, artifact, chest, heart, run, times


def test_an_organised_rhythm_is_emd_while_the_patient_is_in_arrest():
    depth_mm = chest((12, GOOD), (22, None))
    result = run(ecg=heart(34) + artifact(depth_mm, 0.3), depth=depth_mm)
    assert result.rhythms(8, 25) == {Rhythm.EMD}
    assert result.rhythms(29) == {Rhythm.ORGANISED}


def test_a_gap_withdraws_the_advice_until_the_signal_is_back():
    ecg_mv = heart(26, VF)
    ecg_mv[2500:3500] = np.nan
    result = run(ecg=ecg_mv)
    assert result.advice(8, 10) == result.advice(22) == {Advice.SHOCK}
    assert result.advice(10.5, 16) == {Advice.UNDECIDED}
    assert np.flatnonzero(np.isnan(result.clean)).tolist() == list(range(2500, 3500))


def test_a_few_lost_samples_do_not_withdraw_the_advice():
    ecg_mv = heart(14, VF)
    ecg_mv[::90] = np.nan
    assert run(ecg=ecg_mv).advice(8) == {Advice.SHOCK}


def test_a_shock_withdraws_the_advice():
    ecg_mv = heart(20, VF) + 12 * np.exp(-np.abs(times(20) - 10) / 0.5) * (times(20) >= 10)
    result = run(ecg=ecg_mv)
    assert result.advice(8, 10) == {Advice.SHOCK}
    assert {(a.verdict.advice, a.fault) for a in result.between(10.5, 13)} == {(Advice.UNDECIDED, Fault.SHOCK)}


def test_a_shock_within_a_second_of_the_last_compression_withdraws_the_advice():
    depth_mm = chest((10, GOOD), (10, None))
    ecg_mv = heart(20, VF) + artifact(depth_mm, 0.5) + 12 * np.exp(-np.abs(times(20) - 10.6) / 0.1) * (times(20) > 10.6)
    assert {a.fault for a in run(ecg=ecg_mv, depth=depth_mm).between(11.5, 13)} == {Fault.SHOCK}


@pytest.mark.parametrize("at_s", [10.0, 10.1, 10.2, 10.3, 10.4])
def test_a_defibrillators_second_of_blanking_withdraws_the_advice_whenever_it_begins(at_s):
    ecg_mv = heart(16, VF) * (np.abs(times(16) - at_s - 0.5) > 0.5)
    assert run(ecg=ecg_mv).advice(12, 14) == {Advice.UNDECIDED}
