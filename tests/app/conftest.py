import pytest

from app.ui import theme
from app.ui.window import MonitorWindow
from devices.simulator.demo import Demo
from devices.source import Paced


@pytest.fixture
def window(qtbot, qapp):
    theme.apply(qapp)
    window = MonitorWindow(Paced("Demo", Demo(), speed=8), mute=True)
    qtbot.addWidget(window)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    return window
