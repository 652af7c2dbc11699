import itertools

import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource
from app.monitor.replay import Replay
from app.monitor.session import MonitorSession
from app.review.case import Case
from app.review.debrief import debrief
from app.settings import Settings
from devices.audio.mixer import Mixer
from devices.events import Choice
from devices.keypad import Keypad
from devices.live import Live
from dsp.signals import Trace
from tests.app.made import Flood
from tests.made import gather


def heard_in(session, meanwhile=lambda heard: None):
    heard, publish = [], session.state.add
    session.state.add = lambda results, time_s: (heard.append(results), publish(results, time_s), meanwhile(heard))
    session.start()
    for thread in session.engine._threads:
        thread.join()
    session.stop()
    return gather(heard)


def test_a_replay_shows_what_was_shown_live_through_changes_of_method(tmp_path):
    live = MonitorSession(Flood(750), {}, Settings(), Mixer(), tmp_path / "s.cprs")
    changes = [
        (12, Choice.FILTER, "lms"),
        (17, Choice.DETECTOR, "svm"),
        (20, Choice.ATRIAL, "abs"),
        (22, Choice.GUIDELINE, "infant"),
    ]

    def change(_heard):
        if changes and live.time_s > changes[0][0]:
            live.engine.choose(*changes.pop(0)[1:])

    shown = heard_in(live, change)
    again = MonitorSession(
        Replay(Case(tmp_path / "s.cprs"), speed=100, clock=iter(range(10**6)).__next__), {}, Settings(), Mixer()
    )
    replayed = heard_in(again)
    assert [(a.time_s, a.verdict.rhythm, a.verdict.advice) for a in replayed.assessments] == [
        (a.time_s, a.verdict.rhythm, a.verdict.advice) for a in shown.assessments
    ]
    np.testing.assert_allclose(replayed.traces[Trace.CLEAN], shown.traces[Trace.CLEAN], atol=1e-4)
    assert list(again.engine.chosen.values()) == ["lms", "svm", "abs", "infant"]


def test_a_drill_given_up_shows_the_same_fraction_live_in_its_replay_and_in_its_debrief(tmp_path):
    (tmp_path / "mine.toml").write_text("[[phases]]\nseconds = 30\nrhythm = 'pea'\n")
    keypad, ticks = Keypad(), itertools.count()

    def clock():
        tick = next(ticks)
        if tick < 150 and tick % 5 == 0:
            keypad.press()
        return tick / 10

    source = DrillSource(load_drill(str(tmp_path / "mine.toml")), Live([keypad], clock, lambda _: None), seed=0)
    live = MonitorSession(source, {}, Settings(), Mixer(), tmp_path / "s.cprs")
    heard_in(live)
    again = MonitorSession(Replay(Case(live.path), clock=itertools.count().__next__), {}, Settings(), Mixer())
    heard_in(again)
    figures = debrief(Case(live.path)).performance.figures
    assert figures["compression_fraction"] == pytest.approx(0.48, abs=0.02)
    for session in (live, again):
        assert session.state.snapshot().fraction == pytest.approx(figures["compression_fraction"])
