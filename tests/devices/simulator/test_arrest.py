import pytest

from devices.events import ShockOutcome
from devices.simulator.arrest import Arrest, Needs
from dsp.compressions.events import Compression


def test_vf_fades_to_asystole_without_cpr_and_a_long_pause_spoils_a_shock():
    arrest = Arrest()
    seen = {}
    arrest.set_rhythm("vf")
    for second in range(240):
        arrest.perfuse(1, flow=0, idle_s=second)
        seen.setdefault(arrest.rhythm, second)
    assert seen == pytest.approx({"vf": 0, "fine-vf": 85, "asystole": 197}, abs=3)
    arrest.set_rhythm("vf")
    for _ in range(100):
        arrest.perfuse(0.55, Needs(50, 100, 120, 5).flow(Compression(0, 0, 55, 0, 0.5, 110)), idle_s=0.5)
    for idle_s, outcome in ((11, ShockOutcome.NO_EFFECT), (3, ShockOutcome.CONVERTED)):
        arrest.perfuse(0.1, flow=0, idle_s=idle_s)
        assert arrest.shock() is outcome
    assert arrest.apparent_rhythm == "asystole"
    arrest.perfuse(3, flow=0, idle_s=6)
    assert (arrest.apparent_rhythm, arrest.shock()) == ("bradycardia", ShockOutcome.NOT_INDICATED)
