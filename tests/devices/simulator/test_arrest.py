import pytest

from devices.events import ShockOutcome
from devices.simulator.arrest import Arrest


def in_vf(*spells):
    """After each spell of so many seconds at such a flow."""
    arrest = Arrest()
    arrest.set_rhythm("vf")
    for duration_s, flow in spells:
        for second in range(duration_s):
            arrest.perfuse(1, flow, idle_s=0.5 if flow else second + 1)
    return arrest


def test_the_earliest_shock_has_the_best_odds_and_good_cpr_only_slows_their_fall():
    plays = [[], [(60, 1)], [(120, 1)], [(120, 0.4)], [(120, 0.4), (20, 0)], [(140, 0)]]
    odds = [in_vf(*spells).odds for spells in plays]
    assert odds == sorted(set(odds), reverse=True)
    assert odds[0] == pytest.approx(0.95)


def test_vf_fades_to_asystole_without_cpr():
    assert [in_vf((duration_s, 0)).rhythm for duration_s in (300, 400, 720)] == ["vf", "fine-vf", "asystole"]


def test_a_shock_that_works_brings_back_beats_but_no_pulse():
    arrest = in_vf()
    assert (arrest.shock(), arrest.apparent_rhythm) == (ShockOutcome.CONVERTED, "asystole")
    arrest.perfuse(3, flow=0, idle_s=6)
    assert (arrest.apparent_rhythm, arrest.has_pulse) == ("bradycardia", False)
    assert arrest.shock() is ShockOutcome.NOT_INDICATED
