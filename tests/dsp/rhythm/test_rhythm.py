import numpy as np
import pytest

from devices.simulator.heart import ASYSTOLE, VF, Deflection, HeartRhythm
from dsp.rhythm.terms import Advice, Doubt, Rhythm
from dsp.signals import Trace
from tests.dsp.rhythm.made import BROAD_BEAT, PAUSE_THEN_CPR, beats_at, pads_artifact
from tests.made import acceleration, heart, run, times


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sensor", [{}, {"acc": acceleration(0 * PAUSE_THEN_CPR)}], ids=["no sensor", "a still one"])
@pytest.mark.parametrize("rhythm", [HeartRhythm(40, BROAD_BEAT), ASYSTOLE], ids=["slow beats", "asystole"])
def test_compressions_that_no_sensor_sees_are_noticed_and_bring_no_shock_advice(rhythm, sensor, seed):
    result = run(ecg=heart(32, rhythm, seed) + pads_artifact(PAUSE_THEN_CPR, seed), **sensor)
    assert Advice.SHOCK not in result.advice()
    assert Rhythm.ORGANISED not in result.rhythms(18)  # which would hint at a pulse
    assert all(one.under_cpr for one in result.between(18))
    assert set(result.traces[Trace.DOUBT][18 * 250 :]) == {Doubt.NO_SENSOR}


@pytest.mark.parametrize("seed", range(3))
def test_vf_under_compressions_that_no_sensor_sees_is_never_called_unshockable(seed):
    result = run(ecg=heart(32, VF, seed) + pads_artifact(PAUSE_THEN_CPR, seed))
    assert Advice.NO_SHOCK not in result.advice()
    assert Advice.SHOCK in result.advice(14)


def wavering(hertz, size_mv):
    phase = 2 * np.pi * hertz * times(32) + 1.5 * np.sin(0.7 * times(32))
    return size_mv / 2 * (np.sin(phase) + 0.25 * np.sin(2 * phase))


SPIKE = Deflection(-0.06, 0.003, 1.5)
EVERYDAY = {
    **{f"AF at {hz} Hz": 0.3 * heart(32, HeartRhythm(80, unevenness=0.2)) + wavering(hz, 0.15) for hz in (5, 6.5, 8)},
    **{f"tremor at {hz} Hz": heart(32) + wavering(hz, 0.5) for hz in (4.5, 6, 9)},
    "a pacemaker": heart(32, HeartRhythm(70, (SPIKE, *BROAD_BEAT), unevenness=0)),
}


@pytest.mark.parametrize("name", EVERYDAY)
def test_everyday_rhythms_bring_no_shock_advice(name):
    result = run(ecg=EVERYDAY[name])
    assert Advice.SHOCK not in result.advice()
    assert result.advice(8) == {Advice.NO_SHOCK}


def test_vf_is_found_while_a_pacemaker_goes_on_firing():
    assert run(ecg=heart(16, VF) + beats_at(np.arange(0, 16, 0.85), 16, (SPIKE,))).advice(8) == {Advice.SHOCK}
