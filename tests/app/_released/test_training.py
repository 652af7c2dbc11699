"""Written as a program for the first release would be."""

import numpy as np
import pytest
from app.training.arrest import Arrest
from app.training.coach import Coach
from app.training.guidelines import custom_name, guideline_named, guideline_title
from app.training.prompts import Prompt
from app.training.tally import CprTally
from devices.audio.desk import Desk

from app.monitor.session import Session
from app.monitor.sounds import Sounds
from app.review.performance import Performance, Span
from app.settings import Settings
from dsp.compressions.events import Compression
from dsp.pipeline import Results
from tests.app.made import ADULT, Flood


def compressions_at(times_s, **figures):
    return [Compression(round(250 * t), round(250 * t), 55.0, rate_per_min=120.0, **figures) for t in times_s]


def test_a_tally_counts_a_pause_but_not_a_gap():
    tally = CprTally(ADULT)
    for one in compressions_at([0, 0.5, 1, 4]) + compressions_at([30], after_gap=True):
        tally.add(one)
    assert (tally.count, tally.fraction, tally.figures()["longest_pause_s"]) == (5, 0.25, 3)


def test_a_performance_excuses_a_wait_with_beats():
    compressions = compressions_at([0, 0.5, 20, 20.5, 40])
    performance = Performance(compressions, [], 40, ADULT, beating=[Span(2, 19)])
    assert (performance.excused, performance.pauses) == ([(0.5, 20)], [(20.5, 40)])


@pytest.mark.parametrize(("wanted", "prompt"), [(True, Prompt.START), (False, None), (None, None)])
def test_a_coach_starts_compressions_only_when_told_that_they_are_wanted(wanted, prompt):
    coach = Coach(ADULT)
    coach.cpr_wanted = wanted
    assert coach.hear(Results(), 1.0) is prompt


def test_sounds_let_their_coach_speak():
    sounds = Sounds(desk=Desk(), settings=Settings(), coach=Coach(ADULT))
    sounds.hear(Results(compressions=compressions_at(np.arange(6) / 2)), 2.6, audible=True)
    assert sounds.prompt_at(3) == "Good compressions"


def test_an_arrest_feels_compressions_and_times_its_pause():
    arrest = Arrest(ADULT)
    arrest.set_rhythm("vf")
    for one in compressions_at(range(100)):
        arrest.feel(one)
        arrest.wait(0.5)
    assert arrest.would_convert is True
    arrest.wait(40)
    assert arrest.would_convert is False


def test_a_session_takes_a_desk():
    session = Session(Flood(1), {}, Settings(), desk=Desk())
    assert (session.taping.kept, session.since_shock_s) == (False, np.inf)


def test_custom_targets_have_a_name_and_a_title():
    name = custom_name((30, 40), (80, 90))
    assert (guideline_named(name).depth_mm, guideline_title(name)) == ((30, 40), "Custom")
