from PyQt6.QtCore import Qt

from app.ui.kit import theme
from tests.app.ui.looking import pixels_like
from tests.made import PATIENCE_MS


def test_the_alarm_can_be_silenced_and_the_strip_and_the_reasons_follow_the_rhythm(qtbot, window):
    qtbot.keyClick(window, "r")
    qtbot.waitUntil(lambda: window.face.source.content.clock >= "00:18", timeout=PATIENCE_MS)
    qtbot.mouseClick(window.face.banner, Qt.MouseButton.LeftButton)
    assert window.controller.session.sounds.alarm.silenced
    assert [stretch.rhythm for stretch in window.face.strip.content.stretches][-1] == "vf"
    assert pixels_like(window.face.strip, theme.SHOCK_GROUND, below=0).any()
    chance = window.face.teaching.content[1][0]
    assert chance.value > chance.threshold
    assert pixels_like(window.face.teaching, theme.TEXT).any()
