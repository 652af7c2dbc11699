import subprocess

import numpy as np
import pytest
from PyQt6.QtCore import Qt, QTimer

from app.cli import _parser, main
from app.cli.monitor import setups_from
from app.settings import load_settings
from app.ui.calibration import CalibrationDialog
from app.ui.connect import ConnectDialog
from devices.home import home
from devices.serial.emulator import Terminal
from devices.serial.setup import Setup
from dsp.signals import Channel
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


def open_dialog(window):
    window.choose_devices()
    return window.findChildren(ConnectDialog)[-1]


def test_a_board_that_is_plugged_in_is_listed_recognised_previewed_connected_and_remembered(qtbot, window, emulate):
    dialog = open_dialog(window)
    panel, emulator = dialog.panels[0], emulate("ad8232")
    qtbot.waitUntil(lambda: "SparkFun AD8232: 19" in panel.status.text(), timeout=PATIENCE_MS)
    qtbot.waitUntil(lambda: bool(np.nanmax(panel.lane.values, initial=0) > 0.7), timeout=PATIENCE_MS)
    qtbot.mouseClick(dialog.connect_button, Qt.MouseButton.LeftButton)
    assert load_settings().setups == [Setup(str(home() / "emulators" / "ad8232"), "ad8232")]
    qtbot.waitUntil(lambda: window.face.source.content.name == "Live: SparkFun AD8232")
    emulator.terminate()
    qtbot.waitUntil(lambda: "unplugged" in window.face.banner.content.detail, timeout=PATIENCE_MS)
    again = open_dialog(window)
    assert "not plugged in" in again.panels[0].port.currentText()
    again.done(2)


def test_the_calibration_finds_a_distance_sensors_zero_scale_and_direction(qtbot, window):
    terminal, reading, timer = Terminal(home() / "emulators" / "distance"), [40], QTimer()
    timer.timeout.connect(lambda: terminal.write(b"%d\r\n" % reading[0]))
    timer.start(15)
    panel = open_dialog(window).panels[0]
    qtbot.waitUntil(lambda: "samples a second" in panel.status.text(), timeout=PATIENCE_MS)
    panel.calibrate.click()
    guide = panel.findChild(CalibrationDialog)
    for _ in range(2):
        guide.go_on()
    assert "hardly moved" in guide.mistake.text()
    guide.go_on()
    reading[0] = 140
    qtbot.waitUntil(lambda: set(panel.preview.raw(Channel.DEPTH)) == {140}, timeout=PATIENCE_MS)
    guide.go_on()
    assert (panel.setup.zero, panel.setup.scale, panel.setup.invert) == (40, 0.5, True)
    qtbot.waitUntil(lambda: bool(abs(panel.preview.trace.samples[-1] - 50) < 0.01), timeout=PATIENCE_MS)
    timer.stop()
    window.findChild(ConnectDialog).reject()
    terminal.close()


def test_a_key_or_a_click_counts_as_a_compression_and_the_screen_says_rate_only(qtbot, window):
    window.connect_devices([], keyboard=True)
    qtbot.keyClick(window, "c")
    qtbot.waitUntil(lambda: window.session.state.snapshot().time_s > 0.5)
    qtbot.mouseClick(window.face.traces, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: len(window.session.state.snapshot().compressions) == 2)
    qtbot.waitUntil(lambda: window.face.depth_gauge.content[0].note == "not measured")
    assert "rate only" in window.face.traces.chest.scale_shown.message


def test_options_go_to_the_device_that_they_follow():
    line = "monitor --serial a --profile olimex --rate 125 --invert --serial b --profile distance --scale 2"
    expected = [Setup("a", "olimex", rate_hz=125, invert=True), Setup("b", "distance", scale=2)]
    assert setups_from(_parser().parse_args(line.split()).devices) == expected


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--serial a", "needs both"),
        ("--serial a --profile toaster", "choose from ad8232"),
        ("--serial a --profile cyton", "a: not found"),
    ],
)
def test_monitor_refuses_a_wrong_set_up_in_one_line(capsys, line, words):
    assert main(["monitor", *line.split()]) == 2
    (complaint,) = capsys.readouterr().err.splitlines()
    assert words in complaint


def test_devices_lists_ports_profiles_and_outputs(capsys):
    terminal = Terminal(home() / "emulators" / "cyton")
    assert main(["devices"]) == 0
    terminal.close()
    listing = capsys.readouterr().out
    assert all(words in listing for words in (str(terminal.link), "OpenBCI Cyton", "Audio outputs"))
