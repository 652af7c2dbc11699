from PyQt6.QtCore import Qt

from app.monitor.sources import replay_source
from app.ui.kit import theme
from dsp.signals import Trace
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


def test_a_capnogram_brings_its_trace_its_etco2_and_the_rate_of_breaths(qtbot, window, late_case_file):
    assert not window.face.etco2.isVisible()
    window.controller.play(replay_source(late_case_file, start_s=125))
    window.controller.playback.pause()
    qtbot.waitUntil(lambda: window.face.breaths.content.text == "25", timeout=PATIENCE_MS)
    assert (window.face.etco2.content.text, window.face.breaths.content.note) == ("18", "a minute: too fast")
    assert window.face.etco2.isVisible()
    qtbot.waitUntil(lambda: bool(pixels_like(window.face.traces.vitals[Trace.CO2], theme.AMBER).any()))
