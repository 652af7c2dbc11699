from contextlib import closing

import numpy as np
import pytest

from app.control.controller import Controller
from app.monitor.sources import replay_source
from app.ui.kit import theme
from app.ui.main_window import MainWindow
from devices.events import Event, EventKind
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.demo import Demo, Scene
from devices.simulator.heart import ASYSTOLE, VF
from devices.source import Paced
from dsp.signals import Channel
from tests.made import GOOD, PATIENCE_MS, acceleration, artifact, capnogram, chest, heart, write_record
from tools.plugged import PluggedBoard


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
def board(tmp_path):
    with closing(PluggedBoard(tmp_path, "distance", [Scene(60, ASYSTOLE, GOOD)])) as board:
        yield board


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


@pytest.fixture(scope="session")
def late_case_file(tmp_path_factory):
    """Beats; VF at 0:40; CPR from 1:30; a shock at 2:13; more CPR; a pulse from 2:56; and two jolts on the way out."""
    depth_mm = chest((90, None), (40, GOOD), (6, None), (40, GOOD), (70, None), (1, GOOD), (23, None))
    ecg_mv = np.concatenate((heart(40), heart(93, VF), np.full(250, np.nan), heart(136))) + artifact(depth_mm, 0.4)
    co2_mmhg = np.concatenate((capnogram(90, 0), capnogram(72, 18, 25), capnogram(108, 48)))
    signals = [
        ExportedSignal("ECG", "mV", ecg_mv),
        ExportedSignal("DEPTH", "mm", depth_mm),
        ExportedSignal("CO2", "kPa", co2_mmhg / 7.50062),
    ]
    path = tmp_path_factory.mktemp("late") / "late.edf"
    WRITERS["edf"](path, Export(250, signals, [Event(133.0, EventKind.SHOCK, "150 J")]))
    return path
