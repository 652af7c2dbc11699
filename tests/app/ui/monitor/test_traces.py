import numpy as np
from PyQt6.QtCore import Qt

from app.monitor.sources import replay_source
from app.ui.kit import theme
from app.wording.doubts import WHY
from dsp.rhythm.terms import Doubt
from dsp.signals import Trace
from tests.app.ui.looking import pixels_like
from tests.made import GOOD, PATIENCE_MS, artifact, chest, heart, write_record


def test_a_key_or_a_click_counts_as_a_compression_and_the_screen_says_rate_only(qtbot, window):
    window.controller.connect_devices([], keyboard=True)
    qtbot.keyClick(window, "c")
    qtbot.waitUntil(lambda: window.controller.session.state.snapshot().time_s > 0.5)
    qtbot.mouseClick(window.face.traces, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: len(window.controller.session.state.snapshot().compressions) == 2)
    qtbot.waitUntil(lambda: window.face.depth_gauge.content[0].note == "not measured")
    assert "rate only" in window.face.traces.chest.scale_shown.message


def test_the_window_hatches_the_stretch_and_says_why(qtbot, window, beats_that_vanish):
    window.controller.play(replay_source(beats_that_vanish, start_s=16))
    window.controller.playback.step(6)
    lane = window.face.traces.clean
    qtbot.waitUntil(lambda: lane.hatched.mean() > 0.8, timeout=PATIENCE_MS)
    assert lane.scale_shown.warning == WHY[Doubt.SMALLER]
    qtbot.waitUntil(lambda: window.face.banner.content.detail == "Rhythm unclear: look again in the next pause")
    image = lane.grab().toImage()
    reds = [image.pixelColor(x, image.height() // 4).red() > theme.GRID.red() + 20 for x in range(image.width())]
    assert np.count_nonzero(np.diff(reds)) > 40  # stripes, which show without colour too


def test_freeze_holds_the_traces_while_the_monitor_goes_on(qtbot, window):
    qtbot.waitUntil(lambda: bool(np.isfinite(window.face.traces.raw.values).any()))
    qtbot.keyClick(window, Qt.Key.Key_Space)
    held, clock = window.face.traces.raw.values.copy(), window.face.source.content.clock
    qtbot.waitUntil(lambda: window.face.source.content.clock != clock)
    np.testing.assert_array_equal(window.face.traces.raw.values, held)
    assert pixels_like(window.face.traces.clean, theme.AMBER).any()


def test_the_artifacts_grade_and_further_channels_are_shown(qtbot, window, tmp_path):
    depth_mm = chest((20, GOOD))
    channels = {
        "ECG": (heart(20) + artifact(depth_mm), "mV"),
        "DEPTH": (depth_mm, "mm"),
        "ABP": (60 + depth_mm, "mmHg"),
    }
    window.controller.play(replay_source(write_record(tmp_path / "case", **channels), speed=4))
    traces = window.face.traces
    qtbot.waitUntil(lambda: "Artifact: moderate" in traces.raw.scale_shown.caption, timeout=PATIENCE_MS)
    assert "mV removed" in traces.clean.scale_shown.caption
    qtbot.waitUntil(lambda: bool(pixels_like(traces.vitals[Trace.ABP], theme.RED).any()))
    window.controller.run_demo()
    qtbot.waitUntil(lambda: not traces.vitals)
