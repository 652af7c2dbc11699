import threading

import pytest

from app.settings import load_settings
from devices.errors import InputError
from devices.events import Choice
from devices.serial.setup import Setup
from tests.app.made import Flood


def test_a_choice_outlasts_its_source(controller, view_when):
    controller.choose(Choice.GUIDELINE, "infant")
    controller.choose(Choice.FILTER, "lms")
    controller.run_demo()
    view = view_when(lambda view: view.display.source.name.startswith("Demo"))
    assert (view.display.guideline.name, view.traces.captions.cleaning) == ("infant", "Filter: LMS")


def test_freezing_holds_the_traces_and_nothing_else(controller, view_when):
    controller.run_demo()
    frozen = view_when(lambda view: view.traces.snapshot.time_s > 0).traces.snapshot
    controller.hold(True)
    assert view_when(lambda view: view.display.source.clock == "00:01").traces.snapshot is frozen


def test_a_device_that_cannot_be_opened_is_remembered_and_leaves_the_monitor_running(controller, tmp_path):
    setups = [Setup(str(tmp_path / "no port"), "cyton")]
    with pytest.raises(InputError, match="not found"):
        controller.connect_devices(setups, keyboard=False)
    assert (load_settings().setups, controller.session.engine.running) == (setups, True)


def test_the_footer_says_when_the_last_source_has_not_let_go(controller):
    source, release, reading = Flood(0), threading.Event(), threading.Event()
    source.read = lambda: reading.set() or (release.wait() and None)
    controller.play(source)
    reading.wait()
    controller.run_demo()
    release.set()
    assert any("unplug it" in note.text for note in controller.refresh().display.notes)
