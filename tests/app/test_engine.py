import threading

import numpy as np
import pytest

from app.monitor.engine import Engine
from app.monitor.headline import Sign, headline
from app.monitor.readout import Mood, Readout, read_out
from app.monitor.state import LiveState, Status
from app.training.feedback import tone_for
from app.training.guidelines import guidelines
from devices.audio import tones
from devices.simulator.demo import Demo
from devices.simulator.rescuer import Technique
from dsp.compressions.events import Compression
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.made import GOOD, chest, gather, run

ADULT = guidelines()["adult"]


class Flood:
    """The demo as fast as it is read, then its end, or an error."""

    name, start_s, speed, problem = "flood", 0.0, 1.0, None

    def __init__(self, blocks, error=None):
        self._demo, self._left, self._error = Demo(), blocks, error
        self.rates_hz, self.closed = self._demo.rates_hz, threading.Event()

    def read(self):
        self._left -= 1
        if self._left < 0 and self._error:
            raise self._error
        return self._demo.take(0.04) if self._left >= 0 else None

    def close(self):
        self.closed.set()


def run_to_the_end(source, *listeners):
    engine = Engine(source, Pipeline(source.rates_hz), LiveState(ADULT), listeners)
    engine.start()
    for thread in threading.enumerate():
        if thread.name in ("device", "dsp"):
            thread.join()
    return engine.state.snapshot()


def test_the_threads_lose_no_sample_and_give_what_analysis_gives():
    heard, block = [], Demo().take(20)
    assert run_to_the_end(Flood(500), heard.append).status is Status.ENDED
    expected = run(ecg=block[Channel.ECG], depth=block[Channel.DEPTH])
    np.testing.assert_allclose(gather(heard).traces[Trace.CLEAN], expected.clean, atol=1e-4)


def test_stopping_ends_both_threads_even_with_a_full_queue():
    source, busy = Flood(10**9), threading.Event()
    engine = Engine(source, Pipeline(source.rates_hz), LiveState(ADULT), [lambda _: busy.set()])
    engine.start()
    busy.wait()
    engine.stop()
    assert source.closed.is_set()
    assert not engine.running


@pytest.mark.parametrize("thread", ["device", "dsp"])
def test_an_exception_in_either_thread_is_shown_and_withdraws_everything(thread):
    source = Flood(500, ZeroDivisionError("division by zero"))
    snapshot = run_to_the_end(source, *([lambda _: 1 / 0] if thread == "dsp" else []))
    assert headline(snapshot) == (Sign.WARNING, "Monitor stopped: no advice", "ZeroDivisionError: division by zero")
    assert read_out(snapshot, has_sensor=True) == Readout()
    assert source.closed.is_set()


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


@pytest.mark.parametrize(
    ("depth_mm", "tone"),
    [(49.4, tones.TOO_SHALLOW), (49.6, tones.ON_TARGET), (60.4, tones.ON_TARGET), (61, tones.TOO_DEEP), (np.nan, None)],
)
def test_the_tone_agrees_with_the_number_on_screen(depth_mm, tone):
    assert tone_for(Compression(0, 0, depth_mm), ADULT) is tone
