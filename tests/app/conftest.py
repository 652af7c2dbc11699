import numpy as np
import pytest

from app.control.controller import Controller
from app.monitor.sources import replay_source
from app.ui.kit import theme
from app.ui.main_window import MainWindow
from devices.simulator.demo import Demo
from devices.simulator.heart import ASYSTOLE
from devices.source import Paced
from dsp.signals import Channel
from tests.made import GOOD, PATIENCE_MS, acceleration, artifact, chest, heart, write_record


@pytest.fixture
def window(qtbot, qapp):
    theme.apply(qapp)
    window = MainWindow(Controller(Paced("Demo", Demo(), speed=8), mute=True))
    qtbot.addWidget(window)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    return window


@pytest.fixture
def beats_that_vanish(tmp_path):
    depth_mm = chest((8, None), (82, GOOD))
    ecg_mv = np.concatenate((heart(8), heart(82, ASYSTOLE))) + artifact(depth_mm, 0.5)
    return write_record(tmp_path / "case", ECG=(ecg_mv, "mV"), ACC=(acceleration(depth_mm), "g"))


@pytest.fixture
def replaying(qtbot, window, tmp_path):
    block = Demo().take(60)
    path = write_record(tmp_path / "case", ECG=(block[Channel.ECG], "mV"), DEPTH=(block[Channel.DEPTH], "mm"))
    window.controller.play(replay_source(path))
    qtbot.waitUntil(lambda: window.controller.session.replay.case.surveyed, timeout=PATIENCE_MS)
    return window
