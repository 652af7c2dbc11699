import os
import subprocess
import sys

import pytest

from app.ui import application
from tests.made import CPRSCOPE, PATIENCE_MS


@pytest.mark.skipif(sys.platform != "linux", reason="needs X11")
def test_a_display_that_is_gone_gets_one_line():
    env = os.environ | {"DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    done = subprocess.run([CPRSCOPE, "--mute"], env=env, capture_output=True, text=True, check=False)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "could not connect to display" in line) == (2, True)


def test_the_laptop_stays_awake_only_while_something_runs(qtbot, window, monkeypatch):
    monkeypatch.setattr(application, "VIGIL_EVERY_MS", 10)
    window.controller.run_demo()
    vigil = application.stay_awake(window)
    qtbot.waitUntil(lambda: vigil.is_held, timeout=PATIENCE_MS)
    window.controller.session.stop()
    qtbot.waitUntil(lambda: not vigil.is_held, timeout=PATIENCE_MS)
