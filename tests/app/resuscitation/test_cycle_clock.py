from app.coaching.coach import Coach
from app.coaching.prompts import Prompt
from app.monitor.headline import Sign, headline
from app.monitor.state import Snapshot, Status
from devices.events import CprCall, EventKind
from dsp.rhythm.terms import Rhythm
from tests.app.made import ADULT
from tests.app.resuscitation.made import Story


def in_arrest(rhythm):
    return Story().log(EventKind.DEED, "switch-on manual").call(CprCall.WANTED).read_as(rhythm)


def banner_and_voice(story):
    moment = story.course().moment
    snapshot = Snapshot(
        Status.RUNNING, None, moment.time_s, {}, moment.assessment, (), (), False, 1.0, ADULT, moment=moment
    )
    return headline(snapshot), Coach(ADULT).prompt(moment)


def test_vf_after_a_shock_waits_for_the_check_and_the_call_to_charge_comes_before_it():
    story = in_arrest(Rhythm.VF).wait(6).shock().compress(20)
    assert (banner_and_voice(story)[0].title, banner_and_voice(story)[1]) == ("Continue CPR", None)
    banner, voice = banner_and_voice(story.compress(200))
    assert (banner.title, voice) == ("Charge now", Prompt.CHARGE)


def test_beats_after_a_shock_bring_no_pulse_check_until_two_minutes_are_up():
    story = in_arrest(Rhythm.VF).wait(6).shock().read_as(Rhythm.EMD).compress(30).wait(4)
    banner, voice = banner_and_voice(story)
    assert (banner.title, "pulse" in banner.detail, voice) == ("Continue CPR", False, None)
    banner, voice = banner_and_voice(story.compress(210))
    assert (banner.title, voice) == ("Rhythm check", Prompt.CHECK)


def test_pea_with_nobody_compressing_is_not_green():
    banner, voice = banner_and_voice(in_arrest(Rhythm.ORGANISED).wait(50))
    assert (banner.sign, voice) == (Sign.NO_SHOCK, Prompt.START)


def test_nobody_is_told_to_resume_while_feeling_for_a_pulse_or_to_check_one_that_was_found():
    story = in_arrest(Rhythm.EMD).compress(240).wait(6).log(EventKind.DEED, "pulse-check").wait(2)
    assert banner_and_voice(story)[1] is not Prompt.RESUME
    banner, _ = banner_and_voice(story.call(CprCall.NOT_WANTED).wait(1))
    assert (banner.sign, "pulse" in banner.detail) == (Sign.PULSE, False)
