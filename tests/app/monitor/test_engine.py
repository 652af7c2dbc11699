import threading

import numpy as np
import pytest

from app.monitor.engine import Engine
from app.monitor.headline import Sign, headline
from app.monitor.readout import Readout, read_out
from app.monitor.state import LiveState, Status
from devices.simulator.demo import Demo
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.app.made import ADULT, Flood
from tests.made import gather, run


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


class Hanging(Flood):
    """A read that only closing the port ends, if anything does."""

    def __init__(self, release):
        super().__init__(0)
        self.release, self.reading = release or self.closed, threading.Event()

    def read(self):
        self.reading.set()
        self.release.wait()


@pytest.mark.parametrize("closing_helps", [True, False])
def test_stopping_closes_a_source_that_hangs_and_says_so_if_that_does_not_help(caplog, closing_helps):
    source = Hanging(None if closing_helps else threading.Event())
    engine = Engine(source, Pipeline(source.rates_hz), LiveState(ADULT))
    engine.start()
    source.reading.wait()
    assert (engine.stop(), source.closed.is_set()) == (closing_helps, True)
    assert ("may still hold its port" in caplog.text) is not closing_helps
    source.release.set()
