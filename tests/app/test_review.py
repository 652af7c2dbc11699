import threading

import numpy as np
import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QInputDialog, QProgressDialog, QPushButton

from app.monitor.replay import Replay
from app.monitor.session import Session
from app.monitor.sources import replay_source
from app.review.case import Case
from app.settings import Settings
from app.ui.importing import ImportDialog
from app.ui.inspector import Inspector
from app.ui.library import LibraryDialog
from app.ui.waiting import in_background
from devices.audio.mixer import Mixer
from devices.files.recording import EventKind
from devices.sessions.library import past_sessions
from devices.simulator.demo import Demo
from dsp.signals import Channel, Trace
from tests.app.test_engine import Flood
from tests.made import PATIENCE_MS, gather, heart, write_record


def heard_in(session, meanwhile=lambda heard: None):
    heard, publish = [], session.state.add
    session.state.add = lambda results, time_s: (heard.append(results), publish(results, time_s), meanwhile(heard))
    session.start()
    for thread in session.engine._threads:
        thread.join()
    session.stop()
    return gather(heard)


def test_a_replay_shows_what_was_shown_live_through_changes_of_method(tmp_path):
    live = Session(Flood(750), {}, Settings(), Mixer(), tmp_path / "s.cprs")
    changes = [
        (12, EventKind.FILTER, "lms"),
        (17, EventKind.DETECTOR, "svm"),
        (20, EventKind.ATRIAL, "abs"),
        (22, EventKind.GUIDELINE, "infant"),
    ]

    def change(_heard):
        if changes and live.time_s > changes[0][0]:
            live.engine.choose(*changes.pop(0)[1:])

    shown = heard_in(live, change)
    again = Session(
        Replay(Case(tmp_path / "s.cprs"), speed=100, clock=iter(range(10**6)).__next__), {}, Settings(), Mixer()
    )
    replayed = heard_in(again)
    assert [(a.time_s, a.verdict.rhythm, a.verdict.advice) for a in replayed.assessments] == [
        (a.time_s, a.verdict.rhythm, a.verdict.advice) for a in shown.assessments
    ]
    np.testing.assert_allclose(replayed.traces[Trace.CLEAN], shown.traces[Trace.CLEAN], atol=1e-4)
    assert list(again.engine.chosen.values()) == ["lms", "svm", "abs", "infant"]


def test_a_live_session_is_recorded_with_its_markers_unless_the_user_says_no(qtbot, window):
    window.connect_devices([], keyboard=True)
    qtbot.waitUntil(lambda: window.face.source.content.state == "● Recording" and window.session.time_s > 0.1)
    qtbot.keyClick(window, "n")
    window.findChild(QInputDialog).setTextValue("<b>airway</b>")
    window.findChild(QInputDialog).accept()
    window.settings.record = False
    window.connect_devices([], keyboard=True)
    assert [entry.notes for entry in past_sessions()] == ["<b>airway</b>"]
    window.findChild(type(window.menuBar())).actions()[0].menu().actions()[2].trigger()
    library = window.findChild(LibraryDialog)
    qtbot.keyClicks(library.search, "nothing")
    assert library.table.rowCount() == 0
    library.search.setText("AIRWAY")
    library.accept()
    qtbot.waitUntil(lambda: window.session.replay is not None)


@pytest.fixture
def replaying(qtbot, window, tmp_path):
    block = Demo().take(60)
    path = write_record(tmp_path / "case", ECG=(block[Channel.ECG], "mV"), DEPTH=(block[Channel.DEPTH], "mm"))
    window.play(replay_source(path))
    qtbot.waitUntil(lambda: window.session.replay.case.surveyed, timeout=PATIENCE_MS)
    return window


def wait_for_time(qtbot, window, time_s):
    qtbot.waitUntil(lambda: bool(window.session.time_s == pytest.approx(time_s, abs=0.01)))


def test_pause_seek_step_and_speed(qtbot, replaying):
    strip = replaying.face.strip
    qtbot.keyClick(replaying, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: {"organised", "vf"} <= {stretch.rhythm for stretch in strip.content.stretches})
    qtbot.mouseClick(strip, Qt.MouseButton.LeftButton, pos=QPoint(strip.width() * 2 // 5, 10))
    sought_s = replaying.session.replay.at_s
    assert sought_s == pytest.approx(22, abs=1.5)
    wait_for_time(qtbot, replaying, sought_s)
    qtbot.waitUntil(lambda: replaying.face.banner.content.title == "Shock advised")
    for key, by_s in ((Qt.Key.Key_Right, 1), (Qt.Key.Key_PageUp, -9)):
        qtbot.keyClick(replaying, key)
        wait_for_time(qtbot, replaying, sought_s + by_s)
    for key in "pppp ":
        qtbot.keyClick(replaying, key)
    assert replaying.session.source.speed == 16
    qtbot.waitUntil(lambda: replaying.face.banner.content.title == "End of recording", timeout=PATIENCE_MS)


def test_the_inspector_compares_two_cancellers_zooms_measures_and_marks(qtbot, replaying):
    qtbot.keyClick(replaying, "i")
    inspector = replaying.findChild(Inspector)
    inspector.go_to(40, 4)
    inspector.filters[1].setCurrentIndex(inspector.filters[1].findData("none"))
    (times_s, raw), (_, first), (_, second) = (curve.getOriginalDataset() for curve in inspector.curves[:3])
    assert times_s[0] < 38 < 42 < times_s[-1]
    np.testing.assert_array_equal(second, raw)
    assert np.nanstd(first[:2500]) < 0.8 * np.nanstd(raw[:2500])
    inspector.calipers.setRegion((39, 39.5))
    assert inspector.reading.text().startswith("Calipers: 500 ms  ·  120 a minute")
    inspector.markers.note.setText("{odd} <i>note")
    inspector.markers.add()
    assert [(m.time_s, m.text) for m in Case(replaying.session.path).markers] == [(40, "{odd} <i>note")]
    inspector.markers.remove()
    assert Case(replaying.session.path).markers == []
    inspector.reject()


def test_a_dropped_file_that_is_ambiguous_is_asked_about(qtbot, window, tmp_path):
    (tmp_path / "bare.csv").write_text("ECG\n" + "\n".join(map(str, heart(5))))
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(str(tmp_path / "bare.csv"))])
    window.dropEvent(
        QDropEvent(
            QPointF(), Qt.DropAction.CopyAction, dragged, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        )
    )
    qtbot.waitUntil(lambda: window.findChild(ImportDialog) is not None, timeout=PATIENCE_MS)
    dialog = window.findChild(ImportDialog)
    dialog.boxes["ecg_unit"].setCurrentText("mV")
    dialog.rate.setValue(250)
    dialog.accept()
    qtbot.waitUntil(lambda: window.face.source.content.name == "Replay: bare")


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
