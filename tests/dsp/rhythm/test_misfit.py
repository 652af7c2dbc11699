import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, SINUS, VF, HeartRhythm
from devices.simulator.rescuer import Technique
from dsp.rhythm.terms import Advice, Doubt
from dsp.signals import Trace
from tests.dsp.rhythm.made import BROAD_BEAT
from tests.made import GOOD, acceleration, artifact, chest, heart, run, times

DEPTH_MM = chest((40, GOOD))
ECG_MV = heart(40, ASYSTOLE) + artifact(DEPTH_MM)
WRONG = {
    "a slow clock": np.interp(0.97 * times(40), times(40), DEPTH_MM),
    "another chest": chest((40, Technique(rate_per_min=118)), seed=1),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_sensor_that_does_not_fit_is_noticed_and_left_out(name):
    result = run(ecg=ECG_MV, acc=acceleration(WRONG[name]))
    assert all(one.sensor_misfit for one in result.between(14))
    assert Advice.SHOCK not in result.advice()
    assert set(result.traces[Trace.DOUBT][15 * 250 : 39 * 250]) == {Doubt.MISFIT}
    np.testing.assert_array_equal(result.clean[15 * 250 :], result.ecg[15 * 250 :])


def test_vf_that_begins_meanwhile_gets_its_shock():
    ecg_mv = ECG_MV + 1.5 * heart(40, VF) * (times(40) > 20)
    assert run(ecg=ecg_mv, acc=acceleration(WRONG["another chest"])).advice(30) == {Advice.SHOCK}


def test_the_sensor_is_used_again_once_it_fits():
    depth_mm = chest((60, GOOD))
    sensed_mm = np.where(times(60) < 20, chest((60, Technique(rate_per_min=118)), seed=1), depth_mm)
    result = run(ecg=heart(60, ASYSTOLE) + artifact(depth_mm), acc=acceleration(sensed_mm))
    assert [result.between(at_s)[0].sensor_misfit for at_s in (18, 50)] == [True, False]


@pytest.mark.parametrize("rhythm", [ASYSTOLE, VF, SINUS, HeartRhythm(113, BROAD_BEAT), HeartRhythm(125, BROAD_BEAT)])
@pytest.mark.parametrize("size_mv", [0.1, 1])
def test_a_sensor_that_fits_is_never_blamed_for_the_heart(rhythm, size_mv):
    result = run(ecg=heart(40, rhythm) + artifact(DEPTH_MM, size_mv), acc=acceleration(DEPTH_MM))
    assert not any(one.sensor_misfit for one in result.assessments)


@pytest.mark.parametrize("stops_s", [20, 21, 22, 23])
def test_it_is_noticed_too_once_the_beats_that_hid_it_have_stopped(stops_s):
    beats_mv = np.concatenate((heart(stops_s, HeartRhythm(96, unevenness=0.002)), heart(40 - stops_s, ASYSTOLE)))
    result = run(ecg=2 * beats_mv + artifact(DEPTH_MM, 0.5), acc=acceleration(WRONG["another chest"]))
    assert all(one.sensor_misfit for one in result.between(stops_s + 12))
    assert Advice.SHOCK not in result.advice()
