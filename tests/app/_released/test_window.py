"""Written as a program for the first release would be."""

import pytest
from app.ui.footer import Note
from app.ui.screen import Screen
from app.ui.window import MonitorWindow
from devices.files.recording import EventKind

from app.monitor.sources import demo_source
from app.ui import actions, files
from app.ui.debrief.dialog import DebriefDialog
from tests.made import PATIENCE_MS, heart, write_record


@pytest.fixture
def old_window(qtbot):
    window = MonitorWindow(demo_source(), {EventKind.FILTER: "lms"}, mute=True, record=False)
    qtbot.addWidget(window)
    window.show()
    return window


def test_the_window_owns_a_session_and_its_settings(old_window):
    get, choose = actions.chosen(old_window, EventKind.FILTER)
    assert get() == "lms"
    choose("rls")
    old_window.hold(True)
    old_window.set_muted(False)
    old_window.notice = "Mind the step"
    old_window.refresh()
    assert (old_window.methods[EventKind.FILTER], old_window.frozen, old_window.settings.muted) == ("rls", True, False)
    assert Note("Mind the step", True) in old_window.face.footer.content
    assert not old_window.session.taping.kept


def test_a_file_opens_and_the_transport_seeks(qtbot, old_window, tmp_path):
    files.open_recording(old_window, write_record(tmp_path / "case", ECG=(heart(30), "mV")))
    qtbot.waitUntil(lambda: bool(old_window.session.replay) and old_window.transport.isVisible(), timeout=PATIENCE_MS)
    old_window.transport.set_speed(2)
    old_window.transport.seek(20)
    assert (old_window.session.replay.at_s, old_window.transport.speed) == (20, 2)


def test_the_drill_bar_starts_steers_and_ends_a_drill(qtbot, old_window):
    old_window.drills.start("vf-arrest", "good")
    old_window.drills.shock()
    qtbot.waitUntil(lambda: old_window.face.banner.content.title == "Shock delivered", timeout=PATIENCE_MS)
    with qtbot.waitSignal(old_window.drills.ended, timeout=PATIENCE_MS):
        old_window.drills.finish()
    qtbot.waitUntil(lambda: old_window.findChild(DebriefDialog) is not None, timeout=PATIENCE_MS)


def test_a_screen_of_its_own_presents_a_session(qtbot, old_window):
    screen, session = Screen([]), old_window.session
    qtbot.addWidget(screen)
    screen.present(session, session.refresh(), old_window.settings, [])
    screen.present_traces(session, session.refresh(), old_window.settings, frozen=True)
    assert (screen.source.content.name, screen.traces.raw.scale_shown.frozen) == (session.source.name, True)
