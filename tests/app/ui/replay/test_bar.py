import pytest
from PyQt6.QtCore import QPoint, Qt

from tests.made import PATIENCE_MS


def wait_for_time(qtbot, window, time_s):
    qtbot.waitUntil(lambda: bool(window.controller.session.time_s == pytest.approx(time_s, abs=0.01)))


def test_pause_seek_step_and_speed(qtbot, replaying):
    strip = replaying.face.strip
    qtbot.keyClick(replaying, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: {"organised", "vf"} <= {stretch.rhythm for stretch in strip.content.stretches})
    qtbot.mouseClick(strip, Qt.MouseButton.LeftButton, pos=QPoint(strip.width() * 2 // 5, 10))
    sought_s = replaying.controller.session.replay.at_s
    assert sought_s == pytest.approx(22, abs=1.5)
    wait_for_time(qtbot, replaying, sought_s)
    qtbot.waitUntil(lambda: replaying.face.banner.content.title == "Shock advised")
    for key, by_s in ((Qt.Key.Key_Right, 1), (Qt.Key.Key_PageUp, -9)):
        qtbot.keyClick(replaying, key)
        wait_for_time(qtbot, replaying, sought_s + by_s)
    for key in "pppp ":
        qtbot.keyClick(replaying, key)
    assert replaying.controller.session.source.speed == 16
    qtbot.waitUntil(lambda: replaying.face.banner.content.title == "End of recording", timeout=PATIENCE_MS)
