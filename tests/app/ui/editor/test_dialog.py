import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QFileDialog, QMessageBox

from app.control.editing import files, unfinished
from app.control.editing.draft import Place
from app.control.editing.slots import BRANCH_SLOTS, DRILL_SLOTS, PHASE_SLOTS
from app.drills.drill_file import load_drill
from app.ui.debrief.dialog import DebriefDialog
from app.ui.editor.dialog import DrillEditor
from devices.home import home
from devices.sessions.library import past_sessions
from tests.app.ui.editor.working import click, field, menu, open_editor, pick, retype, shown
from tests.made import PATIENCE_MS


@pytest.fixture
def editor(window):
    return open_editor(window, "vt-pulse")


def test_each_key_has_a_field_and_looking_changes_nothing(window, editor):
    for number in (1, 2, 3, 0):
        editor.phases.list.setCurrentRow(number)
    places = {place for form in (*editor.forms, editor.phases.form) for place in form.fields}
    wanted = (((None, None), DRILL_SLOTS), ((0, None), PHASE_SLOTS), ((0, 0), BRANCH_SLOTS))
    assert places == {Place(key, *where) for where, slots in wanted for key in slots}
    click(editor, "Close")
    assert (QApplication.activeModalWidget(), unfinished.kept_drafts()) == (None, ([], []))


def test_a_copy_is_changed_saved_and_opened_again_with_no_restart(window, editor):
    retype(editor, Place("title"), "Ward 7")
    retype(editor, Place("name", 1), "collapse")
    click(editor, "Move down")
    retype(editor, Place("temperature_c", 0), "38,5")
    assert field(editor, Place("to", 0, 0)).input.currentText() == "3. collapse"
    click(editor, "Add a branch")
    pick(field(editor, Place("done", 0, 1)).input.adder, "Gives adenosine")
    editor.tabs.setCurrentIndex(3)
    QApplication.processEvents()
    click(editor, "Attaches the oximeter")
    click(editor, "Save")
    click(editor, "Close")
    drill = load_drill("ward-7")
    assert [(one.to, one.done) for one in drill.phases[0].branches] == [("collapse", ()), ("beats", ("adenosine",))]
    assert (drill.phases[0].temperature_c, drill.required) == (38.5, ("cuff", "cardioversion", "converted"))
    again = open_editor(window, "ward", "Edit")
    retype(again, Place("briefing"), "Hello")
    click(again, "Close")
    click(None, "Save")
    assert (load_drill("ward-7").briefing, len([*files.own_folder().iterdir()])) == ("Hello", 1)
    assert (shown(window, DrillEditor), unfinished.kept_drafts()) == (None, ([], []))


def test_a_mistake_is_shown_at_its_field_and_its_draft_comes_back(qtbot, window, editor):
    retype(editor, Place("spo2", 2), "9o")
    editor.phases.list.setCurrentRow(0)
    editor.tabs.setCurrentIndex(0)
    for button in ("Try it", "Send…", "Save"):
        click(editor, button)
    wrong = editor.phases.form.fields[Place("spo2", 2)]
    assert not wrong.mistake.visibleRegion().isEmpty()
    assert (wrong.mistake.text(), editor.focusWidget()) == ("⚠ This must be a number.", wrong.input)
    assert (window.controller.drills.running, files.own_folder().exists()) == (False, False)
    qtbot.keyClick(editor, Qt.Key.Key_Escape)
    click(None, "Keep as a draft")
    menu(window, "Write a drill…")
    click(None, "Go on with it")
    back = shown(window, DrillEditor)
    assert field(back, Place("spo2", 2)).input.text() == "9o"
    click(back, "Close")
    click(None, "Discard the changes")
    assert unfinished.kept_drafts() == ([], [])


def test_typing_is_kept_unasked_and_when_the_program_ends(qtbot, window, editor):
    retype(editor, Place("title"), "First")
    qtbot.waitUntil(lambda: [one.title for one in unfinished.kept_drafts()[0]] == ["First"], timeout=PATIENCE_MS)
    retype(editor, Place("title"), "Last")
    window.close()
    assert [one.title for one in unfinished.kept_drafts()[0]] == ["Last"]


def test_where_nothing_can_be_written_the_editor_stays_and_can_still_send(editor, tmp_path):
    home().mkdir(exist_ok=True)
    for name in ("drills", "drill-drafts"):
        (home() / name).touch()
    retype(editor, Place("title"), "Mine")
    for answer in ("Save", "Keep as a draft"):
        click(editor, "Close")
        click(None, answer)
        assert "cannot be written" in shown(editor, QMessageBox).text()
        click(None, "OK")
    click(editor, "Send…")
    shown(editor, QFileDialog).selectFile(str(tmp_path / "sent.toml"))
    shown(editor, QFileDialog).accept()
    assert load_drill(str(tmp_path / "sent.toml")).title == "Mine"


def test_neither_another_drills_title_nor_a_colleagues_change_is_taken_over(editor):
    retype(editor, Place("title"), "megacode")
    click(editor, "Save")
    assert "Another drill has this title" in field(editor, Place("title")).mistake.text()
    retype(editor, Place("title"), "Mine")
    click(editor, "Save")
    path = files.own_folder() / "mine.toml"
    path.write_text(theirs := path.read_text("utf-8").replace("71", "17"), "utf-8")
    click(editor, "Save")
    click(None, "Keep both")
    assert (path.read_text("utf-8"), load_drill("mine-2").title) == (theirs, "Mine 2")
    assert field(editor, Place("title")).input.text() == "Mine 2"


def test_a_try_plays_unsaved_changes_keeps_nothing_and_comes_back_each_time(qtbot, window, editor):
    controller = window.controller
    controller.settings.trainee = "Ada"
    retype(editor, Place("say", 0), "Unsaved words")
    editor.phases.list.setCurrentRow(2)
    click(editor, "Try it")
    qtbot.waitUntil(lambda: window.drill_bar.isVisible() and controller.session.time_s > 0, timeout=PATIENCE_MS)
    assert (editor.isVisible(), controller.drills.scenario.phase.say) == (False, "Unsaved words")
    click(window, "Back to the editor")
    assert (editor.isVisible(), editor.phases.number, controller.drills.running) == (True, 2, False)
    click(editor, "Try it")
    qtbot.waitUntil(lambda: controller.session.time_s > 1, timeout=PATIENCE_MS)
    controller.drills.finish()
    qtbot.waitUntil(lambda: bool(shown(window, DebriefDialog)), timeout=PATIENCE_MS)
    shown(window, DebriefDialog).reject()
    qtbot.waitUntil(editor.isVisible, timeout=PATIENCE_MS)
    assert (past_sessions(), files.own_folder().exists()) == ([], False)
    click(editor, "Try it")
    menu(window, "Write a drill…")
    assert (shown(window, DrillEditor), shown(window, QMessageBox)) == (editor, None)


def test_another_drill_opened_during_a_try_leaves_the_first_as_a_draft(window, editor):
    retype(editor, Place("title"), "First")
    click(editor, "Try it")
    assert open_editor(window, "hands-only").draft.title == "Hands-only CPR (copy)"
    assert [one.title for one in unfinished.kept_drafts()[0]] == ["First"]


def test_the_monitor_is_silent_behind_the_editor_only(window):
    speaker = window.controller.speaker
    speaker.muted = False
    editor = open_editor(window, "vt-pulse")
    heard = [not speaker.muted]
    for parent, button in ((editor, "Try it"), (window, "Back to the editor"), (editor, "Close")):
        click(parent, button)
        heard.append(not speaker.muted)
    assert heard == [False, True, False, True]
