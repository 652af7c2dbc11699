from PyQt6.QtCore import QPoint, Qt

from app.review.case import Case
from app.ui.debrief.blocks import Figures
from app.ui.debrief.dialog import DebriefDialog
from app.ui.debrief.episodes import EpisodesDialog
from devices.events import Choice
from tests.made import PATIENCE_MS


def figure(dialog, title):
    rows = (block for block in dialog.sheet.blocks if isinstance(block, Figures))
    return next(one for row in rows for one in row._figures if one.title == title)


def test_the_reviewer_drags_types_adds_and_removes_marks_and_the_debrief_follows(qtbot, window, late_case_file):
    window.controller.choose(Choice.GUIDELINE, "infant")
    window.controller.playback.open(Case(late_case_file))
    qtbot.keyClick(window, "b")
    qtbot.waitUntil(lambda: window.findChild(DebriefDialog) is not None, timeout=PATIENCE_MS)
    dialog = window.findChild(DebriefDialog)
    assert figure(dialog, "Depth").target == "40–50 mm"
    dialog.episodes_button.click()
    editor = dialog.findChild(EpisodesDialog)
    marked = editor.timeline

    def place(time_s):
        return QPoint(round(marked.timeline.axis.x(time_s) * marked.zoom), 12)

    qtbot.mousePress(marked, Qt.MouseButton.LeftButton, pos=place(marked.content.course.marks[0].time_s))
    qtbot.mouseMove(marked, place(80))
    qtbot.mouseRelease(marked, Qt.MouseButton.LeftButton, pos=place(80))
    assert (figure(dialog, "First compression").value, editor.table.item(0, 2).text()) == (
        "10 s",
        "Set by the reviewer",
    )
    editor.time.setText("1:75")
    editor.buttons["Change"].click()
    assert "is not a time" in editor.mistake.text()
    editor.table.selectRow(1)
    editor.buttons["Remove"].click()
    editor.time.setText("3:20")
    editor.stage.setCurrentText("End")
    editor.buttons["Add"].click()
    assert figure(dialog, "Longest pause").value == "24 s"
    assert [mark[:2] for mark in Case(late_case_file).marks] == [(80, "arrest"), (200, "end")]
    editor.buttons["Back to the proposal"].click()
    assert (Case(late_case_file).marks, figure(dialog, "Longest pause").value) == (None, "6 s")
