from PyQt6.QtCore import QTimer

from app.ui.setup.calibration import CalibrationDialog
from app.ui.setup.connect import ConnectDialog
from devices.home import home
from devices.serial.emulator import Terminal
from dsp.signals import Channel
from tests.app.ui.looking import open_connect_dialog
from tests.made import PATIENCE_MS


def test_the_calibration_finds_a_distance_sensors_zero_scale_and_direction(qtbot, window):
    terminal, reading, timer = Terminal(home() / "emulators" / "distance"), [40], QTimer()
    timer.timeout.connect(lambda: terminal.write(b"%d\r\n" % reading[0]))
    timer.start(15)
    panel = open_connect_dialog(window).panels[0]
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
