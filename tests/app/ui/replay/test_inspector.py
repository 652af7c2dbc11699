import threading
from datetime import datetime

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QImage
from PyQt6.QtWidgets import QFileDialog, QInputDialog

from app.monitor.sources import replay_source
from app.review.case import Case
from app.review.tracks import CLEANED, DEPTH, RAW
from app.ui.debrief.log import CaseLogDialog
from app.ui.replay.canvas import LEFT_PX
from app.ui.replay.inspector import Inspector
from app.wording.doubts import WHY
from devices.errors import InputError
from dsp.rhythm.terms import Doubt
from tests.app.made import perform, text_of
from tests.made import PATIENCE_MS, airflow, heart, write_record

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def inspector(qtbot, window, late_case_file):
    case = Case(late_case_file)
    case.set_identity(case.identity._replace(started=datetime(2024, 3, 1, 14, 30)))
    window.controller.settings.assessor = "Bo"
    window.controller.playback.open(case)
    qtbot.keyClick(window, "i")
    inspector = window.findChild(Inspector)
    qtbot.waitUntil(lambda: inspector.is_filled, timeout=PATIENCE_MS)
    inspector.activateWindow()
    qtbot.waitUntil(inspector.isActiveWindow)
    return inspector


def drawn(inspector, track):
    return inspector.view.canvas.curves[track].getOriginalDataset()


def listed(inspector):
    return [one.text for one in inspector.view.landmarks.events]


def test_it_zooms_from_the_whole_case_to_a_beat(qtbot, inspector):
    qtbot.keyClick(inspector, "w")
    shown = inspector.view.canvas.shown
    assert [track.title for track in shown] == ["ECG as measured", "ECG cleaned", "Depth", "CO₂"]
    assert {tuple(inspector.view.canvas.plots[track].viewRange()[0]) for track in shown} == {(0, 270)}
    times_s, depth_mm = drawn(inspector, DEPTH)
    assert (np.nanmax(depth_mm[times_s < 89]), np.nanmax(depth_mm)) == (
        pytest.approx(0, abs=1),
        pytest.approx(58, abs=6),
    )
    assert np.nanmax(drawn(inspector, shown[-1])[1]) == pytest.approx(48, abs=1)
    canvas = inspector.view.canvas
    qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(LEFT_PX + canvas.columns // 3, 40))
    qtbot.keyClick(inspector, "b")
    assert inspector.view_s == pytest.approx((89.25, 90.75), abs=0.5)
    qtbot.keyClick(inspector, "1")
    assert RAW not in canvas.shown


def test_it_goes_to_events_pauses_and_typed_times(qtbot, inspector):
    qtbot.keyClick(inspector, "p")
    assert inspector.view.cursor_s == pytest.approx(129.7, abs=0.7)
    assert inspector.view_s[0] < 129 < 137 < inspector.view_s[1]
    qtbot.keyClick(inspector, "e")
    assert (inspector.view.cursor_s, inspector.news.text()) == (133, "Shock: 150 J")
    qtbot.keyClick(inspector, "p", SHIFT)
    qtbot.keyClick(inspector, "p", SHIFT)
    assert inspector.news.text() == "There is no earlier pause"
    for typed, time_s in (("1:05", 65), ("14:33:20", 200), ("9:00", 200)):
        qtbot.keyClick(inspector, "g")
        qtbot.keyClicks(inspector.focusWidget(), f"{typed}\r")
        assert inspector.view.cursor_s == time_s
    assert "9:00 is outside this case" in inspector.news.text()
    assert (inspector.place.text(), inspector.case.markers) == ("Cursor: 03:20.0 (14:33:20.0 by the clock)", [])


def test_an_entry_in_the_log_shows_on_the_view(qtbot, inspector):
    inspector.go_to(100)
    qtbot.keyClick(inspector, "l")
    log = inspector.findChild(CaseLogDialog)
    next(button for text, button in log.buttons.items() if "Add" in text).click()
    assert [one.text for one in inspector.view.landmarks.events if one.time_s == 100] == ["Shock (entered)"]


def test_a_stretch_goes_into_the_report_and_out_again(qtbot, inspector):
    inspector.go_to(133, 10)
    qtbot.keyClick(inspector, "r")
    asking = inspector.findChild(QInputDialog)
    asking.setTextValue("<b>The shock")
    asking.accept()
    assert Case(inspector.case.path).review.report_strips == [((128, 138), "<b>The shock")]
    assert "In the report: <b>The shock" in listed(inspector)
    next(action for action in inspector.actions() if "out of the report" in action.text()).trigger()
    assert Case(inspector.case.path).review.report_strips == []


def test_a_stretch_that_takes_the_signature_away_says_so(qtbot, inspector):
    inspector.case.review.reviewer = "Dr Ek"
    inspector.case.review.sign()
    qtbot.keyClick(inspector, "r")
    inspector.findChild(QInputDialog).accept()
    assert inspector.news.text().endswith("is in the report. Sign the case off again.")


@pytest.mark.parametrize(("width_s", "words"), [(14, "25 mm/s"), (270, "not at paper speed")])
def test_a_stretch_is_saved_as_a_strip(qtbot, inspector, tmp_path, width_s, words):
    inspector.go_to(133, width_s)
    for kind in ("PDF", "PNG"):
        next(action for action in inspector.actions() if kind in action.text()).trigger()
        saving = next(one for one in inspector.findChildren(QFileDialog) if one.isVisible())
        saving.focusWidget().setText(str(tmp_path / "strip"))
        saving.accept()
    text = text_of(tmp_path / "strip.pdf")
    assert [one for one in (words, "Shock: 150 J", "Depth, mm", "by the clock") if one not in text] == []
    assert QImage(str(tmp_path / "strip.png")).width() > 1800


def test_a_stretch_is_exported(qtbot, inspector, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "part.edf"), "EDF+ (*.edf)"))
    inspector.go_to(135, 10)
    qtbot.keyClick(inspector, "x")
    qtbot.waitUntil((tmp_path / "part.edf").exists, timeout=PATIENCE_MS)
    part = Case(tmp_path / "part.edf")
    assert (part.duration_s, part.shocks[0].time_s, part.recording.started) == (10, 3, datetime(2024, 3, 1, 14, 32, 10))


def test_the_raw_traces_do_not_wait_for_the_analysis(qtbot, window, late_case_file):
    may_fail = threading.Event()

    def debriefing(progress):
        may_fail.wait(PATIENCE_MS / 1000)
        raise InputError("late.edf", "it has gone")

    inspector = Inspector(window, Case(late_case_file), 0, "auto", debriefing)
    qtbot.addWidget(inspector)
    inspector.go_to(0, 270)
    qtbot.waitUntil(lambda: np.isfinite(drawn(inspector, RAW)[1]).mean() > 0.98, timeout=PATIENCE_MS)
    assert (np.isfinite(drawn(inspector, CLEANED)[1]).any(), listed(inspector)) == (False, ["Shock: 150 J"])
    may_fail.set()
    qtbot.waitUntil(lambda: inspector.is_filled, timeout=PATIENCE_MS)
    assert inspector.news.text() == "late.edf: it has gone"


@pytest.mark.parametrize(
    ("channels", "titles"),
    [
        ({"FLOW": (airflow(20, [2, 8]), "L/min")}, ["Air flow"]),
        (
            {"ECG": (heart(0.2), "mV"), "IMP": (np.full(50, 80.0), "Ohm")},
            ["ECG as measured", "ECG cleaned", "Impedance"],
        ),
    ],
)
def test_it_shows_what_the_file_has(qtbot, window, tmp_path, channels, titles):
    inspector = Inspector(window, Case(write_record(tmp_path / "case", **channels)), 0, "auto")
    qtbot.addWidget(inspector)
    inspector.show()
    qtbot.waitUntil(lambda: inspector.is_filled, timeout=PATIENCE_MS)
    assert [track.title for track in inspector.view.canvas.shown] == titles


def test_a_paused_replay_runs_from_left_to_right(qtbot, window, tmp_path):
    path = write_record(tmp_path / "case", ECG=(heart(30), "mV"), CO2=(np.arange(7500) / 250, "mmHg"))
    source = replay_source(path, start_s=19)  # a sweep would wrap at 16 s
    source.paused = True
    window.controller.play(source)
    qtbot.waitUntil(
        lambda: window.controller.session.time_s >= 19 and bool(window.face.traces.vitals), timeout=PATIENCE_MS
    )
    window.refresh()
    (lane,) = window.face.traces.vitals.values()
    known = lane.values[np.isfinite(lane.values)]
    assert (known[0], known[-1]) == pytest.approx((11.3, 19), abs=0.2)
    assert (np.diff(known) > 0).all()


def test_the_inspector_hatches_it_too(qtbot, window, beats_that_vanish):
    inspector = Inspector(window, Case(beats_that_vanish), 18, "auto")
    qtbot.addWidget(inspector)
    assert WHY[Doubt.SMALLER] in [region.toolTip() for plot, region in inspector.hatched if plot is inspector.plots[1]]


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
    assert [(m.time_s, m.text) for m in Case(replaying.controller.session.path).markers] == [(40, "{odd} <i>note")]
    inspector.markers.remove()
    assert Case(replaying.controller.session.path).markers == []
    inspector.reject()


def test_a_drill_is_shown_and_keeps_its_own_log(qtbot, window, tmp_path):
    perform(tmp_path, "bls-aed", stop_s=40)
    inspector = Inspector(window, Case(tmp_path / "drill.cprs"), 20, "auto")
    qtbot.addWidget(inspector)
    qtbot.waitUntil(lambda: inspector.is_filled, timeout=PATIENCE_MS)
    inspector.view.canvas.plots[DEPTH].vb.translateBy(x=10)  # as a drag does
    assert inspector.plots[0].viewRange()[0] == pytest.approx([26, 34])
    inspector.open_log()
    assert (inspector.view.cursor_s, inspector.news.text()[:25]) == (pytest.approx(30), "A drill keeps its own log")
