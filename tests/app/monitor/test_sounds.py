"""The voice never says what the banner does not."""

import numpy as np
import pytest

from app.coaching.coach import Coach
from app.coaching.prompts import Prompt
from app.monitor.session import MonitorSession
from app.monitor.sounds import SessionSounds
from app.resuscitation.moment import Moment, Phase, TeamCue
from app.settings import Settings
from devices.audio.mixer import Mixer
from devices.audio.sound_queue import Bus
from dsp.pipeline import Results
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict
from tests.app.made import ADULT, Flood

SHOCK = Verdict(Rhythm.VF, Advice.SHOCK, 0.99)


def moment_at(time_s, verdict=SHOCK, **facts):
    return Moment(time_s, Phase.UNMEASURED, assessment=Assessment(time_s, verdict), **facts)


def advising_a_shock():
    mixer = Mixer(clock=lambda: 0)
    sounds = SessionSounds(mixer, Settings(), Coach(ADULT))
    for time_s in (5, 6):
        sounds.respond(Results(), moment_at(time_s), audible=True)
    assert sounds.prompt_at(6) == Prompt.SHOCK.value
    assert np.abs(mixer.render(12_000)).max() > 0.05
    return sounds, mixer


@pytest.mark.parametrize(
    "moment",
    [
        moment_at(6.3, Verdict()),
        moment_at(6.3, Verdict(Rhythm.ORGANISED, Advice.NO_SHOCK, 0.9)),
        moment_at(6.3, since_shock_s=0.1),
        moment_at(6.3, cue=TeamCue.CARRY_ON),
    ],
    ids=["withdrawn", "reversed", "shocked", "left for the next check"],
)
def test_advice_that_no_longer_stands_is_cut_short(moment):
    sounds, mixer = advising_a_shock()
    sounds.respond(Results(), moment, audible=True)
    assert sounds.prompt_at(6.3) == ""
    assert not mixer.render(12_000).any()


def test_advice_that_stands_is_said_to_its_end():
    sounds, mixer = advising_a_shock()
    sounds.respond(Results(), moment_at(6.3, Verdict(Rhythm.VT, Advice.SHOCK, 0.8)), audible=True)
    assert sounds.prompt_at(6.3) == Prompt.SHOCK.value
    assert np.abs(mixer.render(12_000)).max() > 0.05


@pytest.mark.parametrize("fails", [False, True])
def test_after_a_fault_on_the_screen_the_coach_is_silent_though_the_signal_goes_on(fails):
    mixer, buses = Mixer(), []
    mixer.play = lambda sound, bus=Bus.TONES, after_s=0: buses.extend([bus] if len(sound) else [])
    session = MonitorSession(Flood(750), {}, Settings(), mixer)
    if fails:
        session.fail("ZeroDivisionError")
    session.start()
    for thread in session.engine._threads:
        thread.join()
    assert session.time_s >= 30
    assert (Bus.VOICE in buses) is not fails
