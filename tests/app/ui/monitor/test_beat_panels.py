import pytest

from app.monitor.sources import replay_source
from app.ui.kit import theme
from devices.simulator.rhythms import RHYTHMS
from tests.app.ui.looking import pixels_like
from tests.made import PATIENCE_MS, heart, write_record


def test_in_af_the_atrial_pane_the_majority_beat_and_the_heart_rate_show(qtbot, window, tmp_path):
    for key in "lh":
        qtbot.keyClick(window, key)
    path = write_record(tmp_path / "af", ECG=(heart(200, RHYTHMS["af"].heart), "mV"))
    window.controller.play(replay_source(path, start_s=40))
    window.controller.playback.step(10)
    qtbot.waitUntil(lambda: window.face.heart_rate.content.note == "AF suspected", timeout=PATIENCE_MS)
    assert window.face.atrial.content[0].atrial_rate_hz == pytest.approx(6.5, abs=1.3)
    assert pixels_like(window.face.traces.atrial, theme.AMBER).any(axis=0).mean() > 0.4
    assert pixels_like(window.face.beat, theme.GREEN).any(axis=0).mean() > 0.5
