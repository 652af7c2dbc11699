import sys
import threading
from contextlib import closing

import pytest
from PyQt6.QtWidgets import QInputDialog

from app.control.classroom import Classroom, Round
from app.drills.drill_file import load_drill
from app.log import read_log, start_log
from app.settings import Settings
from app.ui import fault_hook
from app.ui.classroom.watching import SeatDialog
from app.ui.classroom.window import ClassWindow
from app.ui.fault_hook import FaultHook
from app.ui.help.faults import GOES_ON, WHAT_NEXT, FaultDialog
from app.ui.help.log import LogDialog
from app.ui.kit.dialogs import ask_for_text
from devices.phones.addresses import Address
from tests.app.ui.looking import title_of
from tests.made import PATIENCE_MS
from tools.plugged import PluggedBoard


@pytest.fixture
def hook(window, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)  # restores them afterwards
    start_log(echo=False)
    return FaultHook(window)


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["timer", "thread", "pipeline", "painting"])
def test_an_uncaught_exception_is_shown_and_withdraws_the_advice(qtbot, window, hook, monkeypatch, where):
    if where == "timer":
        monkeypatch.setattr(window.controller.session, "refresh", lambda: 1 / 0)
    elif where == "pipeline":
        monkeypatch.setattr(window.controller.session.pipeline, "process", lambda *_, **__: 1 / 0)
    elif where == "painting":
        monkeypatch.setattr(window.face.footer, "draw", lambda *_: 1 / 0)
        window.face.footer.update()
    else:
        threading.Thread(target=lambda: 1 / 0).start()
    qtbot.waitUntil(lambda: title_of(window) == "Monitor stopped: no advice")
    assert "ZeroDivisionError" in window.face.banner.content.detail
    qtbot.waitUntil(lambda: window.face.rate_gauge.content[0].text == "– –")
    qtbot.waitUntil(lambda: window.findChild(FaultDialog) is not None)
    (dialog,) = window.findChildren(FaultDialog)
    assert "ZeroDivisionError" in dialog.text.text()
    assert WHAT_NEXT in dialog.text.text()
    dialog.log_button.click()
    assert dialog.findChild(LogDialog).text.toPlainText().count("Traceback") == 1
    window.close()


@pytest.mark.qt_no_exception_capture
def test_a_fault_in_a_dialog_is_shown_each_time_and_the_monitor_goes_on(qtbot, window, hook, monkeypatch):
    monkeypatch.setattr(fault_hook, "QUIET_S", 0.0)
    for _ in range(2):
        ask_for_text(window, "Who?", "", lambda _: 1 / 0)
        window.findChildren(QInputDialog)[-1].accept()
        qtbot.waitUntil(lambda: window.findChild(FaultDialog) is not None)
        assert GOES_ON in window.findChild(FaultDialog).text.text()
        window.findChild(FaultDialog).accept()
        qtbot.waitUntil(lambda: window.findChild(FaultDialog) is None)
    qtbot.waitUntil(lambda: title_of(window) == "Shock advised", timeout=PATIENCE_MS)
    assert read_log().count("Traceback") == 1
    window.close()


@pytest.mark.qt_no_exception_capture
def test_a_fault_in_a_trainees_dialog_closes_it_and_the_class_goes_on(qtbot, window, hook, monkeypatch, tmp_path):
    classroom = Classroom(load_drill("compressions"), Settings(), Address("127.0.0.1", 0), record=False)
    room = ClassWindow(classroom)
    qtbot.addWidget(room)
    FaultHook(room)
    with closing(PluggedBoard(tmp_path, "distance")) as board:
        classroom.add_board(board.setup)
        classroom.start()
        room.tiles[0].clicked.emit()
        monkeypatch.setattr(classroom.seats[0], "monitor", lambda: 1 / 0)
        qtbot.waitUntil(lambda: room.findChild(FaultDialog) is not None and room.findChild(SeatDialog) is None)
        assert (classroom.round, room.has_failed) == (Round.RUNNING, False)
        room.close()
    window.close()
