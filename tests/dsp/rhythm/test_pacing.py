import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, VF, HeartRhythm
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice, Pacing, Rhythm
from dsp.signals import Channel
from tests.dsp.rhythm.made import PAUSE_THEN_CPR, beats_at
from tests.made import acceleration, artifact, heart, pacing_spikes, run, times

SPIKES_MV = pacing_spikes(32)
SPIKES_AT = np.flatnonzero(SPIKES_MV > 1)


def pacing(result, start_s=8):
    return {assessment.pacing for assessment in result.between(start_s)}


def test_spikes_on_asystole_are_pacing_without_capture_and_no_beats():
    result = run(ecg=heart(32, ASYSTOLE) + SPIKES_MV)
    assert (pacing(result), result.rhythms(8), result.beats) == ({Pacing.NO_CAPTURE}, {Rhythm.ASYSTOLE}, [])
    assert all(np.isnan(one.findings.heart_rate_per_min) for one in result.assessments)


def test_spikes_stay_in_both_traces():
    result = run(ecg=heart(32, ASYSTOLE) + SPIKES_MV)
    assert result.clean[SPIKES_AT].min() > 0.4
    np.testing.assert_allclose(result.clean, result.ecg)


def test_paced_beats_have_their_rate():
    result = run(ecg=beats_at(SPIKES_AT / 250 + 0.09) + SPIKES_MV)
    assert (pacing(result), result.rhythms(8)) == ({Pacing.SPIKES}, {Rhythm.ORGANISED})
    assert result.findings.heart_rate_per_min == pytest.approx(70, abs=1)


def test_a_slow_heart_that_ignores_its_pacemaker_has_its_own_rate():
    result = run(ecg=heart(32, HeartRhythm(24)) + SPIKES_MV)
    assert Pacing.NO_CAPTURE in pacing(result)
    assert result.findings.heart_rate_per_min == pytest.approx(24, abs=2)


def test_spikes_do_not_hide_small_vf():
    vf_mv = heart(32, VF)
    result = run(ecg=vf_mv * 0.24 / np.median(np.ptp(vf_mv.reshape(32, 250), axis=1)) + SPIKES_MV)
    assert (result.advice(8), pacing(result)) == ({Advice.SHOCK}, {Pacing.SPIKES})


def test_pacing_without_capture_is_still_said_during_cpr():
    ecg_mv = heart(32, ASYSTOLE) + SPIKES_MV + artifact(PAUSE_THEN_CPR, 0.6)
    assert pacing(run(ecg=ecg_mv, acc=acceleration(PAUSE_THEN_CPR)), 14) == {Pacing.NO_CAPTURE}


def paced_at(ecg_mv):
    return Pipeline({Channel.ECG: 250}).process({Channel.ECG: ecg_mv}).paced_at


def test_every_spike_of_a_pacemaker_is_marked_and_no_stray_one():
    assert paced_at(heart(32, ASYSTOLE) + SPIKES_MV) == SPIKES_AT.tolist()
    strays_mv = np.isin(np.arange(8000), (400, 620, 1000, 1130, 1900, 2400, 2700)) * 2.0
    assert paced_at(heart(32, ASYSTOLE) + strays_mv) == []


def test_the_size_of_the_blocks_makes_no_difference():
    whole, pieces = (run(ecg=heart(32, ASYSTOLE) + SPIKES_MV, sizes=sizes) for sizes in ((10**9,), (7, 130, 33)))
    assert [one.pacing for one in pieces.assessments] == [one.pacing for one in whole.assessments]


@pytest.mark.parametrize("rate_hz", [250, 500, 1000])
def test_the_discharge_that_follows_each_spike_is_no_beat(rate_hz):
    since_s = (times(24, rate_hz) + 0.3) % (60 / 70)
    ecg_mv = np.where(since_s < 0.004, 2.5, -0.17 * np.exp(-since_s / 0.02))
    result = run(ecg=ecg_mv + np.random.default_rng(0).normal(0, 0.008, len(ecg_mv)), rate_hz=rate_hz)
    assert (pacing(result), result.rhythms(6)) == ({Pacing.NO_CAPTURE}, {Rhythm.ASYSTOLE})
