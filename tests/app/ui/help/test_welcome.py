import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QFileDialog

from app.ui.drills.briefing import BriefingDialog
from app.ui.drills.chooser import DrillChooser
from app.ui.help.manual import ManualWindow
from app.ui.help.welcome import POLL_MS, Beginning, WelcomeDialog
from app.ui.phones.joining import JoiningDialog
from app.ui.setup.connect import ConnectDialog
from devices.phones.addresses import Address
from tests.made import PATIENCE_MS, heart, write_record


@pytest.fixture
def welcome(qtbot, window):
    window.controller.speaker.muted = False
    qtbot.keyClick(window, Qt.Key.Key_W, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
    return window.findChild(WelcomeDialog)


def click(qtbot, card):
    qtbot.mouseClick(card, Qt.MouseButton.LeftButton)


def test_enter_starts_the_demo_from_its_beginning_with_sound(qtbot, window, welcome):
    before = window.controller.session
    assert (window.controller.speaker.muted, window.controller.settings.muted) == (True, False)
    qtbot.keyClick(welcome.focusWidget(), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: not window.controller.speaker.muted)
    assert window.controller.session is not before
    assert window.controller.session.source.name.startswith("Demo")


def test_a_drill_is_chosen_and_briefed_in_silence_and_then_runs_with_sound(qtbot, window, welcome):
    click(qtbot, welcome.cards[Beginning.DRILL])
    chooser = window.findChild(DrillChooser)
    assert chooser.chosen.name == "compressions"
    chooser.list.setCurrentItem(chooser.list.findItems("    Infant", Qt.MatchFlag.MatchExactly)[0])
    chooser.accept()
    qtbot.wait(4 * POLL_MS)
    assert window.controller.speaker.muted
    window.findChild(BriefingDialog).accept()
    qtbot.waitUntil(lambda: not window.controller.speaker.muted)
    assert (window.controller.drills.running, window.controller.guideline.title) == (True, "Infant")


@pytest.mark.parametrize(("beginning", "kind"), [(Beginning.PHONE, JoiningDialog), (Beginning.BOARD, ConnectDialog)])
def test_a_sensor_gets_its_dialog_and_cancelling_leaves_the_monitor_as_it_was(qtbot, window, welcome, beginning, kind):
    before = window.controller.session
    window.controller.phones.address = Address("127.0.0.1", 0)
    click(qtbot, welcome.cards[beginning])
    dialog = QApplication.activeModalWidget()
    assert isinstance(dialog, kind)
    dialog.reject()
    qtbot.waitUntil(lambda: not window.controller.speaker.muted)
    assert (window.controller.session, window.controller.phones.server) == (before, None)


def test_a_recording_is_asked_for_and_played(qtbot, window, welcome, tmp_path, monkeypatch):
    path = write_record(tmp_path / "case", ECG=(heart(5), "mV"))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    click(qtbot, welcome.cards[Beginning.RECORDING])
    qtbot.waitUntil(lambda: window.controller.session.path == path, timeout=PATIENCE_MS)


def test_the_manual_opens_above_it(qtbot, welcome):
    click(qtbot, welcome.manual_button)
    assert (welcome.findChild(ManualWindow).isVisible(), welcome.isVisible()) == (True, True)


def test_whoever_had_muted_stays_muted(qtbot, window):
    qtbot.keyClick(window, Qt.Key.Key_W, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
    window.findChild(WelcomeDialog).reject()
    qtbot.wait(4 * POLL_MS)
    assert window.controller.speaker.muted
