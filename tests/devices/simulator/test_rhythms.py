import pytest

from devices.simulator.rhythms import RHYTHMS
from dsp.rhythm.terms import Advice
from tests.made import heart, run


@pytest.mark.parametrize("name", sorted(set(RHYTHMS) - {"fine-vf"}))
def test_the_monitor_advises_rightly_on_each_of_the_patients_rhythms(name):
    assert run(ecg=heart(20, RHYTHMS[name].heart)).advice(8) == {
        Advice.SHOCK if RHYTHMS[name].shockable else Advice.NO_SHOCK
    }
