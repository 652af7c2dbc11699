import numpy as np
import pytest

from app.coaching.coach import Coach
from app.coaching.prompts import Prompt
from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource, Play
from devices.events import Action, CprCall, EventKind
from dsp.compressions.events import Compression
from dsp.signals import Channel
from tests.app.drills.made import BLOCK, CANNULA, Ward, script_of, written

BRANCH = "\n[[phases.branches]]\n"
OTHER = 'name = "other"; seconds = 99; cpr = false'
FIRST = 'name = "first"; seconds = 99; next = "end"; spo2 = 80; cpr = false'


@pytest.mark.parametrize(
    ("branch", "gives_oxygen", "taken_s"),
    [
        ('done = ["oxygen"]', True, 10),
        ('done = ["oxygen"]', False, None),
        ('done = ["oxygen", "cuff"]', True, None),
        ('done = ["oxygen"]; after_s = 5', True, 15),
        ('not_done = ["oxygen"]; after_s = 20', False, 20),
        ('not_done = ["oxygen"]; after_s = 20', True, None),
        ('vital = "spo2"; above = 90', True, 22),
        ('vital = "spo2"; below = 85; after_s = 20', True, None),
        ('instructor = "Worse"', True, None),
    ],
)
def test_a_branch_is_taken_once_it_has_held(tmp_path, branch, gives_oxygen, taken_s):
    ward = Ward(tmp_path, "", f'{FIRST}{BRANCH}to = "Other"; {branch}', OTHER).wait(10)
    ward.do(Action.TASK, "oxygen" if gives_oxygen else "history", then_s=20)
    assert (round(ward.scenario.began_s) if ward.phase == "other" else None) == taken_s


def test_a_step_back_brings_the_patient_back_as_they_were(tmp_path):
    ward = Ward(tmp_path, CANNULA, f'{BLOCK}name = "first"; seconds = 20', OTHER)
    ward.do(Action.PACE, "70 90").do(Action.GIVE, "atropine", then_s=30)
    for _ in range(2):
        ward.scenario.step_back(0)
        situation = ward.wait(0.04).scenario.situation
        assert (ward.phase, situation.pacer, situation.care.doses, situation.phases_seen) == ("first", None, (), (0,))
        assert ward.vitals[:3] == pytest.approx((32, 70, 42))
        ward.do(Action.GIVE, "atropine", then_s=5)


def test_a_step_back_forgets_later_phases_and_answers_even_of_the_same_instant(tmp_path):
    ward = Ward(tmp_path, "", f"{BLOCK}seconds = 20", OTHER, "seconds = 9").do(Action.TASK, "history", then_s=1)
    for _ in range(2):
        ward.scenario.go_to()
    ward.scenario.step_back(1)
    assert ward.wait(0.04).scenario.situation.phases_seen == (0, 1)
    ward.scenario.step_back(0)
    assert ward.wait(0.04).scenario.situation.care.found == ()


def test_an_arrest_that_the_drill_did_not_plan_is_not_ended_by_its_clock(tmp_path):
    ward = Ward(tmp_path, "", f'{BLOCK}name = "first"; seconds = 5', OTHER)
    ward.scenario.set_rhythm("vf")
    assert (ward.wait(20).phase, ward.scenario.cpr_wanted) == ("first", True)


def test_a_pause_gives_no_samples_takes_no_action_and_is_logged_with_its_length(tmp_path):
    ticks = iter(np.arange(0, 1e4, 0.1))
    drill = load_drill(written(tmp_path, "", f"{BLOCK}seconds = 20", OTHER))
    play = Play(script=script_of(tmp_path, "0 change"))
    source = DrillSource(drill, "good", clock=lambda: next(ticks), sleep=lambda _: None, play=play)
    scenario = source.scenario
    count = sum(len(source.read()[Channel.ECG]) for _ in range(10))
    scenario.pause(True)
    scenario.do(Action.PACE, "70 90")
    scenario.go_to()
    assert [source.read() for _ in range(10)] == [{}] * 10
    assert (scenario.time_s, scenario.situation.pacer, scenario.phase.name) == (
        pytest.approx(count / 250),
        None,
        "other",
    )
    scenario.pause(False)
    assert [event.text for event in scenario.events if "paused" in event.text] == ["paused 3.0"]
    assert len(source.read()[Channel.ECG])


def test_cpr_is_never_called_for_once_an_adults_pulse_has_been_felt_but_is_for_a_childs_slow_one(tmp_path):
    def said(keys):
        ward = Ward(tmp_path, keys, 'rhythm = "bradycardia"; bp = [60, 30]; cpr = true; seconds = 99')
        scenario = ward.do(Action.PULSE_CHECK, then_s=9).scenario
        return Coach(scenario.guideline).prompt(scenario.moment)

    assert (said(""), said('guideline = "child"')) == (None, Prompt.START)


WELL = 'name = "well"; seconds = 600; rhythm = "sinus"; cpr = false'


def shocked_out_of_vf(folder):
    ward = Ward(folder, "vitals = true", WELL)
    ward.scenario.set_pulse(True)
    ward.scenario.set_rhythm("vf")
    while ward.wait(1).scenario.shockable:
        ward.do(Action.CHARGE, then_s=5).scenario.shock()
        ward.wait(3)
    assert ward.scenario.situation.has_pulse
    return ward


def test_after_a_shock_that_ends_an_unplanned_arrest_cpr_goes_on_until_the_pulse_is_felt(tmp_path):
    ward = shocked_out_of_vf(tmp_path)
    assert ward.wait(115).scenario.cpr_wanted
    assert not ward.do(Action.PULSE_CHECK, then_s=4).scenario.cpr_wanted
    assert not shocked_out_of_vf(tmp_path).wait(150).scenario.cpr_wanted


def test_the_instructor_can_give_torsades_a_pulse_and_magnesium_then_ends_it(tmp_path):
    ward = Ward(tmp_path, CANNULA, WELL)
    ward.scenario.set_rhythm("vf")
    ward.scenario.set_rhythm("torsades")
    ward.scenario.set_pulse(True)
    situation = ward.wait(1).scenario.situation
    assert (situation.rhythm, situation.has_pulse) == ("torsades", True)
    assert ward.do(Action.GIVE, "magnesium", then_s=50).scenario.situation.rhythm == "sinus"


@pytest.mark.parametrize(("action", "task", "step"), [("airway", "", "capnograph"), ("task", "arterial-line", "cuff")])
def test_a_branch_takes_a_step_that_stands_for_the_one_it_waits_for(tmp_path, action, task, step):
    ward = Ward(tmp_path, "", f'{FIRST}{BRANCH}to = "other"; done = ["{step}"]', OTHER)
    assert ward.do(Action(action), task, then_s=2).phase == "other"


@pytest.mark.parametrize(("branch", "is_whole"), [("", False), (f'{BRANCH}to = "end"; instructor = "Go"', True)])
def test_going_past_the_last_phase_is_ending_early_unless_a_branch_is_for_that(tmp_path, branch, is_whole):
    ward = Ward(tmp_path, "", f"{BLOCK}seconds = 99{branch}")
    ward.scenario.go_to(1)
    assert ward.wait(1).scenario.over
    assert (ward.logged(EventKind.CPR)[-1].text == CprCall.OVER) == is_whole


@pytest.mark.parametrize(("keys", "is_known"), [('guideline = "child"', True), ("", False)])
def test_only_a_childs_slow_pulse_is_a_reason_for_cpr(tmp_path, keys, is_known):
    ward = Ward(tmp_path, keys, 'rhythm = "bradycardia"; bp = [60, 30]; cpr = true; seconds = 99')
    assert ward.wait(1).scenario.situation.has_known_slow_pulse == is_known


def compress(ward, duration_s):
    for _ in range(2 * duration_s):
        at = round(250 * ward.scenario.time_s)
        ward.scenario.advance(np.zeros(5), [Compression(at, at)])
        ward.wait(0.48)


@pytest.mark.parametrize("is_compressing", [True, False])
def test_a_shock_in_a_stall_keeps_its_moment_unless_hands_that_saw_no_warning_are_on(tmp_path, is_compressing):
    ward = Ward(tmp_path, "", 'rhythm = "vf"; seconds = 99')
    ward.scenario.shock()
    ward.scenario.lag_s = lambda: 9.0
    compress(ward, 9) if is_compressing else ward.wait(9)
    assert len(ward.scenario.shocks_s) == (not is_compressing)
    ward.scenario.lag_s = lambda: 0.0
    assert len(ward.wait(9).scenario.shocks_s) == 1


def test_a_pulse_that_returns_in_a_stall_waits_for_whoever_compresses(tmp_path):
    ward = Ward(tmp_path, "", 'rhythm = "vf"; seconds = 99')
    compress(ward, 3)
    ward.scenario.set_pulse(True)
    ward.scenario.lag_s = lambda: 9.0
    compress(ward, 9)
    assert ward.scenario.cpr_wanted
    ward.scenario.lag_s = lambda: 0.0
    compress(ward, 1)
    assert not ward.scenario.cpr_wanted
