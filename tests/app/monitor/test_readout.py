import numpy as np
import pytest

from app.monitor.headline import headline
from app.monitor.readout import Mood, Readout, read_out
from app.monitor.state import LiveState
from devices.simulator.rescuer import Technique
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.app.made import ADULT
from tests.made import GOOD, chest


def state_after(depth_mm, clock=lambda: 0):
    state, pipeline = LiveState(ADULT, clock), Pipeline({Channel.DEPTH: 250})
    state.add(pipeline.process({Channel.DEPTH: depth_mm}), pipeline.duration_s)
    return state


def test_a_stalled_source_withdraws_the_numbers():
    now_s = [0]
    state = state_after(chest((5, GOOD)), lambda: now_s[0])
    assert read_out(state.snapshot(), True).depth.note == "Good"
    now_s[0] = 1.2
    assert headline(state.snapshot()).title == "No signal"
    assert read_out(state.snapshot(), True) == Readout()


@pytest.mark.parametrize(
    ("technique", "words"),
    [
        (GOOD, ("Good", "Good", "Full")),
        (Technique(depth_mm=38, rate_per_min=135), ("Slower", "Harder", "Full")),
        (Technique(depth_mm=68, rate_per_min=85, leaning_mm=9), ("Faster", "Softer", "Leaning")),
    ],
)
def test_the_gauges_say_in_words_what_to_change(technique, words):
    readout = read_out(state_after(chest((6, technique))).snapshot(), True)
    assert (readout.rate.note, readout.depth.note, readout.recoil.text) == words


def test_a_lost_sensor_is_not_shown_as_hands_off():
    readout = read_out(state_after(np.append(chest((5, GOOD)), np.full(3000, np.nan))).snapshot(), True)
    assert (readout.hands_off.text, readout.hands_off.note) == ("– –", "sensor lost")


def test_a_long_pause_blanks_the_gauges_and_raises_the_hands_off_timer():
    readout = read_out(state_after(chest((5, GOOD), (12.5, None))).snapshot(), True)
    assert (readout.rate.mood, readout.depth.mood) == (Mood.IDLE, Mood.IDLE)
    assert (readout.hands_off.text, readout.hands_off.mood) == ("12 s", Mood.ALARM)
