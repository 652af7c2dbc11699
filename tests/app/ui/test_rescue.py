from dataclasses import replace

import pytest
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication, QFileDialog

from app.control import jobs
from app.control.controller import Controller
from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource, Play
from app.ui.rescue import FOLDER_NAME, rescue
from devices import unsaved
from devices.progress import ignore_progress
from devices.sessions.library import entry_of, past_sessions
from tests.made import PATIENCE_MS


@pytest.fixture
def debriefed(qtbot, tmp_path, monkeypatch):
    """A whole drill and its debrief, under a home folder that cannot be made."""
    (tmp_path / "file").touch()
    monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / "file" / "home"))
    drill = load_drill("compressions")
    drill = replace(drill, phases=(replace(drill.phases[0], seconds=20),))
    controller = Controller(DrillSource(drill, "good", play=Play(speed=50)), mute=True)
    qtbot.waitUntil(controller.drills.conclude_if_over, timeout=PATIENCE_MS)
    notes = [note.text for note in controller.refresh().display.notes]
    found = jobs.debriefing(controller.session, None)(ignore_progress)
    controller.close()
    assert any(note.startswith("Not saved yet") for note in notes)
    return found


def answer(*answers):
    def click():
        box = QApplication.activeModalWidget()
        if answers[1:]:
            answer(*answers[1:])
        next(button for button in box.buttons() if button.text() == answers[0]).click()

    QTimer.singleShot(0, click)


def test_a_drill_is_scored_from_memory_and_saved_where_the_user_says(debriefed, tmp_path, monkeypatch):
    assert debriefed.grading.shown_points > 90
    assert [entry.path for entry in past_sessions()] == [debriefed.case.path]
    folders = iter([str(tmp_path / "file" / "bad"), str(tmp_path / "stick")])
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: next(folders))
    answer("Try again", "Save in another place…", "Save in another place…")
    assert rescue(may_ask=True)
    assert entry_of(tmp_path / "stick" / debriefed.case.path.name).facts["result"] == debriefed.summary()


def test_it_is_lost_only_if_the_user_says_so(debriefed):
    answer("Close, and lose them")
    assert (rescue(may_ask=True), unsaved.waiting()) == (False, [])


def test_with_nobody_to_ask_it_goes_to_the_working_folder(debriefed, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert rescue(may_ask=False)
    (path,) = (tmp_path / FOLDER_NAME).iterdir()
    assert (entry_of(path).duration_s, capsys.readouterr().out) == (debriefed.case.duration_s, f"Saved {path}\n")
