import os
import subprocess
import sys
import threading

import pytest

from app.log import start_log
from app.ui.application import FaultHook
from app.ui.help.faults import FaultDialog
from app.ui.help.log import LogDialog
from tests.app.ui.looking import title_of
from tests.made import CPRSCOPE


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["timer", "thread", "pipeline"])
def test_an_uncaught_exception_is_shown_and_withdraws_the_advice(qtbot, window, monkeypatch, where):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)  # restores them afterwards
    start_log(echo=False)
    FaultHook(window)
    if where == "timer":
        monkeypatch.setattr(window.controller.session, "refresh", lambda: 1 / 0)
    elif where == "pipeline":
        monkeypatch.setattr(window.controller.session.pipeline, "process", lambda *_, **__: 1 / 0)
    else:
        threading.Thread(target=lambda: 1 / 0).start()
    qtbot.waitUntil(lambda: title_of(window) == "Monitor stopped: no advice")
    assert "ZeroDivisionError" in window.face.banner.content.detail
    assert window.face.rate_gauge.content[0].text == "– –"
    qtbot.waitUntil(lambda: window.findChild(FaultDialog) is not None)
    (dialog,) = window.findChildren(FaultDialog)
    assert "ZeroDivisionError" in dialog.text.text()
    dialog.log_button.click()
    assert dialog.findChild(LogDialog).text.toPlainText().count("Traceback") == 1
    window.close()


@pytest.mark.skipif(sys.platform != "linux", reason="needs X11")
def test_a_display_that_is_gone_gets_one_line():
    env = os.environ | {"DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    done = subprocess.run([CPRSCOPE, "--mute"], env=env, capture_output=True, text=True, check=False)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "could not connect to display" in line) == (2, True)
