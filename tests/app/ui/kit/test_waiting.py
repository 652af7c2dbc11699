import threading

from PyQt6.QtWidgets import QProgressDialog, QPushButton

from app.ui.kit.waiting import in_background


def test_long_work_shows_its_progress_and_stops_when_cancelled(qtbot, window):
    finished, stopped = [], threading.Event()

    def endless(progress):
        try:
            while not stopped.wait(0.01):
                progress(0.4)
        finally:
            stopped.set()

    in_background(window, "Reading", endless, finished.append)
    dialog = window.findChild(QProgressDialog)
    qtbot.waitUntil(lambda: dialog.isVisible() and dialog.value() == 40)
    dialog.findChild(QPushButton).click()
    qtbot.waitUntil(lambda: stopped.is_set() and window.findChild(QProgressDialog) is None)
    assert finished == []
