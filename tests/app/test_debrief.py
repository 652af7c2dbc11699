import csv
import math
import subprocess

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QMenu

from app.cli import main
from app.review import history
from app.review.performance import Performance, Span
from app.review.scoring import Part, Score, score_cpr
from app.training.guidelines import guidelines
from app.ui.debrief.blocks import Row
from app.ui.debrief.dialog import MARGIN, DebriefDialog
from app.ui.history import HistoryDialog
from app.ui.preferences import SoundDialog, TargetsDialog
from devices.audio.desk import Bus
from devices.files.recording import Event, EventKind
from devices.sessions.library import past_sessions, store_fact
from devices.simulator.rhythms import RHYTHMS
from dsp.compressions.events import Compression
from tests.app.test_drills import perform
from tests.made import CPRSCOPE, GOOD, PATIENCE_MS, acceleration, chest, heart, write_record

NAME = "=Zoë <b>Иванова</b> 李雷"


def performance_of(times_s, events=(), depth_mm=55.0):
    compressions = [Compression(round(250 * t), 0, depth_mm, rate_per_min=120.0) for t in times_s]
    return Performance(compressions, events, 300, guidelines()["adult"])


def test_pauses_cycles_and_first_times_are_as_counted_by_hand():
    shock = Event(104, EventKind.SHOCK)
    performance = performance_of([*np.arange(20, 100.1, 0.5), *np.arange(112, 220.1, 0.5)], [shock])
    assert (performance.pauses, performance.shocks_in(performance.pauses[0])) == ([(100, 112)], [shock])
    assert (performance.first_compression_s, performance.first_shock_s) == (20, 104)
    assert performance.figures["compression_fraction"] == pytest.approx(188 / 200)
    assert [(c.span, c.figures["compression_fraction"]) for c in performance.cycles] == [
        ((20, 140), pytest.approx(0.9)),
        ((140, 220), 1),
    ]


def test_in_a_drill_giving_up_early_is_a_pause_and_a_wanted_rest_is_none():
    events = [Event(t, EventKind.CPR, text) for t, text in ((0, "not wanted"), (10, "wanted"), (50, "not wanted"))]
    performance = performance_of(np.arange(14, 32.1, 0.5), events)
    assert (performance.pauses, performance.first_compression_s) == ([(32, 50)], 4)
    assert performance.figures["compression_fraction"] == pytest.approx(0.5)


def test_the_score_follows_its_formula():
    score = Score([Part("a", 30, 0.5, "first"), Part("b", 10, 0.2, "second"), Part("c", 60, 1.0, "never")])
    assert (score.points, score.advice) == (round(100 * (0.6 * 0.77 + 0.4 * 0.2)), ["first", "second"])


def test_what_was_not_measured_is_not_scored():
    score = score_cpr(performance_of(np.arange(0, 30, 0.5), depth_mm=math.nan), "continuous", [], 30)
    assert ([part.name for part in score.parts], score.points) == (["Rate", "Fraction", "Pauses"], 100)
    assert math.isnan(score_cpr(performance_of([1, 1.5]), "continuous", [], 30).points)


def test_a_wait_in_an_organised_rhythm_is_excused_outside_a_drill_only():
    compressions = performance_of([*np.arange(0, 20.1, 0.5), *np.arange(120, 140.1, 0.5)]).compressions
    case, drill = (
        Performance(compressions, events, 140, guidelines()["adult"], beating=[Span(35, 118)])
        for events in ([], [Event(0, EventKind.CPR, "wanted")])
    )
    assert (case.excused, case.pauses, case.figures["compression_fraction"]) == ([(20, 120)], [], 1)
    assert (drill.excused, drill.pauses) == ([], [(20, 120)])


def test_advice_counts_the_fault_and_does_not_call_a_return_to_the_target_fatigue():
    compressions = [Compression(125 * n, 0, 70.0 if n < 60 else 55.0, rate_per_min=120.0) for n in range(80)]
    score = score_cpr(Performance(compressions, [], 40, guidelines()["adult"]), "continuous", [], 40)
    assert score.advice == ["Push softer: 75% were too deep. Aim for 50–60 mm."]


def test_advice_names_the_sets_that_were_off_and_leaves_out_one_with_a_shock():
    times_s = [start_s + 0.5 * n for start_s, count in ((0, 30), (18, 60), (51, 12), (60, 30)) for n in range(count)]
    shock = Event(33, EventKind.SHOCK)
    score = score_cpr(performance_of(times_s, [shock]), "30:2", [], 80)
    assert score.advice == ["Stop for breaths after 30 compressions. 1 of 2 sets were off: 12."]
    unbroken_s = np.arange(0, 40, 0.5)
    assert (performance_of(unbroken_s).sets(30), performance_of(unbroken_s, [shock]).sets(30)) == ([80], [])


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, check=True).stdout.decode()


def test_the_report_keeps_a_name_in_any_script_as_text(tmp_path):
    perform(tmp_path, "vf-arrest", trainee=NAME, stop_s=70)
    subprocess.run([CPRSCOPE, "report", tmp_path / "drill.cprs", "--out", tmp_path / "r.pdf"], check=True)
    text = text_of(tmp_path / "r.pdf")
    for words in (
        *NAME.split(),
        "out of 100",
        "Two-minute cycles",
        "before a shock and",
        "against the truth",
        "ECG strips",
        "ended early",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("channels", "words"),
    [
        ({"ECG": (heart(0.5), "mV")}, "no compression sensor"),
        ({"ACC": (acceleration(chest((2, None), (12, GOOD))), "g")}, "not measured"),
        ({"ECG": (heart(50, RHYTHMS["af"].heart), "mV")}, "Atrial fibrillation"),
    ],
)
def test_any_recording_gets_a_report_that_says_what_was_not_measured(qapp, tmp_path, channels, words):
    assert main(["report", str(write_record(tmp_path / "case", **channels)), "--out", str(tmp_path / "r.pdf")]) == 0
    assert words in text_of(tmp_path / "r.pdf")


def test_the_history_shows_progress_and_the_class_csv_keeps_names_as_text(qtbot, window, tmp_path):
    for number, style in enumerate(("shallow", "good")):
        (tmp_path / style).mkdir()
        path = perform(tmp_path / style, "compressions", style, stop_s=15, trainee=NAME).case.path
        assert len(history.results()) == number  # a simulated rescuer is in nobody's history
        store_fact(path, "stand_in", None)
    window.drills.show_history()
    qtbot.waitUntil(lambda: window.findChild(HistoryDialog) is not None, timeout=PATIENCE_MS)
    dialog = window.findChild(HistoryDialog)
    dialog.who.setCurrentText(NAME)
    assert (dialog.table.item(0, 1).text(), dialog.progress.content) == (NAME, [42, 100])
    history.write_class_csv(tmp_path / "class.csv", dialog.listed)
    with (tmp_path / "class.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["trainee"], row["score"], row["remarks"]) for row in csv.DictReader(file)] == [
            (f"'{NAME}", "100", "ended early"),
            (f"'{NAME}", "42", "ended early"),
        ]


def test_a_newcomer_starts_a_drill_in_two_clicks_and_its_debrief_leads_into_a_replay(qtbot, window):
    bar = window.menuBar()
    qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.actionGeometry(bar.actions()[1]).center())
    menu = next(menu for menu in window.findChildren(QMenu) if menu.isVisible())
    qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.actions()[0]).center())
    qtbot.waitUntil(lambda: window.face.traces.prompt.content == "Start compressions")
    assert "Press C" in window.face.traces.chest.scale_shown.message
    qtbot.mouseClick(window.drills.shock_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.face.banner.content.title == "Shock delivered")
    qtbot.keyClick(window, "c")
    qtbot.waitUntil(lambda: window.session.is_tapped)
    for key in "nb":  # neither may take the keyboard from the trainee
        qtbot.keyClick(window, key)
    assert [event.kind for event in window.session.events] == [EventKind.SHOCK, EventKind.MARKER]
    assert not window.drills.scenario.over
    qtbot.mouseClick(window.drills.finish_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.findChild(DebriefDialog) is not None, timeout=PATIENCE_MS)
    assert past_sessions()[0].facts["result"]["score"] is None
    sheet = window.findChild(DebriefDialog).sheet
    top = next(
        top
        for block, top in zip(sheet.blocks, sheet.tops, strict=False)
        if isinstance(block, Row) and not block.keeps_with_next
    )
    qtbot.mouseClick(sheet, Qt.MouseButton.LeftButton, pos=QPoint(200, round((top + MARGIN + 10) * sheet.zoom)))
    assert window.session.replay.case.shocks


def test_an_exam_hides_all_feedback_and_the_trainee_view_shows_it_large(qtbot, window):
    for key in "ve":
        qtbot.keyClick(window, key)
    window.drills.start("compressions", "shallow")
    qtbot.waitUntil(lambda: len(window.session.state.snapshot().compressions) >= 2, timeout=PATIENCE_MS)
    gauge = window.face.trainee.depth_gauge
    assert (gauge.content[0].note, window.face.trainee.prompt.content, window.speaker.metronome_per_min) == (
        "hidden",
        "",
        None,
    )
    window.session.drill.exam = False
    qtbot.waitUntil(lambda: gauge.content[0].note == "Harder")
    assert gauge.isVisible()
    assert gauge.zoom > 2


def test_custom_targets_and_volumes_take_effect(qtbot, window):
    qtbot.keyClick(window, "u")
    dialog = window.findChild(TargetsDialog)
    for box, value in zip(dialog.boxes, (30, 40, 80, 90), strict=True):
        box.setValue(value)
    dialog.accept()
    qtbot.waitUntil(lambda: window.face.depth_gauge.content[1] == (30, 40))
    SoundDialog(window, window.settings, window.speaker).sliders["voice_volume"].setValue(50)
    qtbot.waitUntil(lambda: window.speaker.volumes[Bus.VOICE] == 0.25)
