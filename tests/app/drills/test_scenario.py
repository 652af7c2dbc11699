import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.drills.scenario import Scenario
from app.wording.situation import story_text
from devices.events import Action
from tests.app.made import SHIPPED, perform


def answer_rightly(scenario):
    if scenario.phase.ask:
        scenario.answer(scenario.phase.rhythm)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_drill_runs_to_its_end_and_a_good_rescuer_scores_at_least_90(tmp_path, name):
    debrief = perform(tmp_path, name, meanwhile=answer_rightly)
    assert debrief.score.points >= 90
    assert (debrief.ended_early, debrief.sensor_was_lost) == (False, False)
    assert {phase.rhythm for phase in load_drill(name).phases} - {None} <= {c.truth for c in debrief.comparisons}
    assert np.nanmin([1.0, *(comparison.right for comparison in debrief.comparisons)]) > 0.85


def test_the_pulse_is_told_only_when_asked_for_with_hands_off_and_etco2_jumps_with_it():
    scenario = Scenario(load_drill("pea-arrest"), np.random.default_rng(0))

    def wait(duration_s):
        for _ in range(round(duration_s / 0.2)):
            scenario.advance(np.zeros(50), [])
        return scenario.reply.text, scenario.co2_mmhg.max()

    assert wait(80) == ("", pytest.approx(4, abs=4))
    scenario.do(Action.PULSE_CHECK)
    assert wait(4)[0] == "No pulse."
    wait(155)
    scenario.do(Action.PULSE_CHECK)
    assert wait(4)[0] == "There is a pulse."
    assert wait(1)[1] == 0
    scenario.do(Action.AIRWAY)
    assert wait(2)[1] == 0
    scenario.do(Action.BREATH)
    assert wait(2)[1] > 35


def test_the_instructor_can_change_the_rhythm_and_a_wrong_shock_is_scored(tmp_path):
    def instruct(scenario):
        if 9.9 < scenario.time_s < 10.1:
            scenario.set_rhythm("svt")
            scenario.shock()

    debrief = perform(tmp_path, "compressions", stop_s=25, meanwhile=instruct)
    assert [comparison.truth for comparison in debrief.comparisons] == ["asystole", "svt"]
    assert "shock-not-indicated" in debrief.summary()["critical_errors"]


def test_an_order_waits_for_the_samples_that_were_held_up():
    scenario = Scenario(load_drill("refibrillation"), np.random.default_rng(0))
    scenario.lag_s = lambda: 4.0
    scenario.shock()
    for _ in range(50):
        scenario.advance(np.zeros(50), [])
    assert scenario.shocks_s == pytest.approx([9], abs=0.4)


def test_a_collapse_waits_until_it_can_be_seen():
    scenario = Scenario(load_drill("vf-arrest"), np.random.default_rng(0))
    scenario.lag_s = lambda: max(0.0, 20 - scenario.time_s)
    while not scenario.cpr_wanted:
        scenario.advance(np.zeros(50), [])
    assert scenario.time_s == pytest.approx(19, abs=0.5)


def test_a_patient_whom_the_instructor_wakes_is_no_longer_said_to_have_no_pulse():
    scenario = Scenario(load_drill("vf-arrest"), np.random.default_rng(0))
    while not scenario.situation.cpr_wanted:
        scenario.advance(np.zeros(50), [])
    before = scenario.situation
    scenario.set_pulse(True)
    scenario.advance(np.zeros(50), [])
    assert "has a pulse" in story_text(scenario.situation)
    assert (before.has_pulse, "has no pulse" in story_text(before)) == (False, True)  # a snapshot never changes


def test_a_double_tap_gives_one_shock_and_one_dose():
    scenario = Scenario(load_drill("refibrillation"), np.random.default_rng(0))
    scenario.do(Action.CHARGE)
    while not scenario.situation.is_charged:
        scenario.advance(np.zeros(50), [])
    for wait in (1, 60):
        scenario.shock()
        scenario.do(Action.ADRENALINE)
        for _ in range(wait):
            scenario.advance(np.zeros(50), [])
    assert (len(scenario.shocks_s), [event.text for event in scenario.events].count("adrenaline")) == (1, 1)
