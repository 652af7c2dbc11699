import subprocess

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox

from app.settings import load_settings
from devices.home import home
from devices.serial.setup import Setup
from tests.app.ui.looking import open_connect_dialog, title_of
from tests.made import CPRSCOPE, PATIENCE_MS


@pytest.fixture
def emulate():
    started = []

    def start(profile):
        started.append(subprocess.Popen([CPRSCOPE, "emulate", "--profile", profile], stdout=subprocess.PIPE, text=True))
        assert started[-1].stdout.readline().startswith("/dev/")
        return started[-1]

    yield start
    for emulator in started:
        emulator.terminate()
        emulator.communicate()


def test_a_board_that_is_plugged_in_is_listed_recognised_previewed_connected_and_remembered(qtbot, window, emulate):
    dialog = open_connect_dialog(window)
    panel, emulator = dialog.panels[0], emulate("ad8232")
    qtbot.waitUntil(lambda: "SparkFun AD8232: 19" in panel.status.text(), timeout=PATIENCE_MS)
    qtbot.waitUntil(lambda: bool(np.nanmax(panel.lane.values, initial=0) > 0.7), timeout=PATIENCE_MS)
    qtbot.mouseClick(dialog.connect_button, Qt.MouseButton.LeftButton)
    assert load_settings().setups == [Setup(str(home() / "emulators" / "ad8232"), "ad8232")]
    qtbot.waitUntil(lambda: window.face.source.content.name == "Live: SparkFun AD8232")
    assert any("unverified" in note.text for note in window.face.footer.content)
    emulator.terminate()
    qtbot.waitUntil(lambda: "unplugged" in window.face.banner.content.detail, timeout=PATIENCE_MS)
    again = open_connect_dialog(window)
    assert "not plugged in" in again.panels[0].port.currentText()
    again.done(2)


def test_the_window_goes_on_while_a_port_opens_for_the_preview_the_monitor_and_again(qtbot, window, board, slow_ports):
    window.controller.settings.setups = [board.setup]
    for leave in ("accept", "reject"):  # cancelling connects the board in use again
        dialog = open_connect_dialog(window)
        status = dialog.panels[0].status
        assert status.text() == "Opening the port…"
        slow_ports.may_open.set()
        qtbot.waitUntil(lambda status=status: "samples a second" in status.text(), timeout=PATIENCE_MS)
        slow_ports.may_open.clear()
        getattr(dialog, leave)()
        qtbot.waitUntil(lambda: title_of(window) == "Opening the sensor")
        slow_ports.may_open.set()
        qtbot.waitUntil(lambda: title_of(window) != "Opening the sensor", timeout=PATIENCE_MS)
        assert window.controller.session.abilities.sensors.setups == [board.setup]
        assert window.controller.session.engine.running
        slow_ports.may_open.clear()


def test_a_port_that_cannot_be_opened_is_explained_in_the_preview_and_on_connecting(qtbot, window, slow_ports):
    slow_ports.may_open.set()
    window.controller.settings.setups = [Setup(str(home() / "gone"), "ad8232")]
    dialog = open_connect_dialog(window)
    qtbot.waitUntil(lambda: "not found" in dialog.panels[0].status.text().lower())
    dialog.accept()
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None)
    assert "not found" in window.findChild(QMessageBox).text()
