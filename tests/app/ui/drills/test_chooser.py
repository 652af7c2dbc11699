from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QFileDialog, QMessageBox

from app.control.controller import Controller
from app.control.editing.files import own_folder
from app.drills.drill_file import all_drills, load_drill
from app.monitor.sources import demo_source
from app.ui.drills.briefing import BriefingDialog
from app.ui.drills.chooser import DrillChooser
from app.ui.main_window import MainWindow
from tests.app.ui.editor.working import click, search, shown

MINE = 'title = "Ward 7"\n[[phases]]\nseconds = 5\n'


def write(name, text):
    own_folder().mkdir(parents=True, exist_ok=True)
    (own_folder() / name).write_text(text)


def lines(chooser):
    return [chooser.list.item(row).text().strip() for row in range(chooser.list.count())]


def drop(widget, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    widget.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))


def test_each_shipped_drill_has_a_group():
    assert [drill.name for drill in all_drills()[0] if not drill.group] == []


def test_new_files_are_listed_at_once_and_one_with_a_mistake_says_which(window):
    write("mine.toml", MINE)
    write("bad.toml", MINE.replace("seconds", "secs"))
    chooser = search(window, "")
    assert lines(chooser)[:4] == ["Files with a mistake", "bad.toml", "Your own", "Ward 7"]
    chooser.list.setCurrentRow(1)
    chooser.accept()
    assert "did you mean `seconds`" in chooser.about.toPlainText()
    click(chooser, "Delete…")
    click(None, "Delete")
    assert (lines(chooser)[0], [path.name for path in own_folder().iterdir()]) == ("Your own", ["mine.toml"])


def test_a_drill_is_found_and_run_from_the_keyboard(qtbot, window):
    chooser = search(window, "zzz")
    qtbot.keyClick(chooser.query, Qt.Key.Key_Return)
    assert (lines(chooser), chooser.isVisible()) == ([], True)
    chooser.query.setText("unstable brady")  # which the whole megacode's description has too
    assert chooser.chosen.name == "bradycardia"
    chooser.query.setText("TACHYCARDIA narrow")
    assert lines(chooser) == ["A patient with a pulse", "Stable narrow tachycardia", "Unstable narrow tachycardia"]
    assert not chooser.delete_button.isVisible()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(chooser.query, key)
    shown(window, BriefingDialog).accept()
    assert window.controller.drills.scenario.drill.name == "svt-unstable"


def test_an_exam_hides_the_case_until_it_is_asked_for(window):
    window.controller.settings.exam = True
    chooser = search(window, "pea-cause")
    assert "pneumothorax" not in chooser.about.toPlainText()
    click(chooser, "Show the case")
    assert "pneumothorax" in chooser.about.toPlainText()


def test_a_colleagues_file_comes_in_once_and_replaces_nothing_unasked(window, tmp_path):
    (sent := tmp_path / "megacode.toml").write_text(MINE)
    drop(window, sent)
    chooser = shown(window, DrillChooser)
    drop(chooser, sent)
    assert (chooser.chosen.name, load_drill("megacode").title) == ("ward-7", "Megacode")
    for seconds, answer in (("6", "Keep both"), ("8", "Replace mine")):
        sent.write_text(MINE.replace("5", seconds))
        click(chooser, "Bring in a file…")
        shown(chooser, QFileDialog).selectFile(str(sent))
        shown(chooser, QFileDialog).accept()
        click(None, answer)
    assert {path.stem: load_drill(path.stem).phases[0].seconds for path in own_folder().iterdir()} == {
        "ward-7": 8,
        "ward-7-2": 6,
    }
    sent.write_text("title = ")
    drop(chooser, sent)
    assert "not valid TOML" in shown(chooser, QMessageBox).text()


def test_ones_own_drills_do_not_move_the_keys_of_the_shipped_ones(qtbot, qapp):
    write("aaa.toml", MINE)
    qtbot.addWidget(window := MainWindow(Controller(demo_source(), mute=True)))
    titles = {action.shortcut().toString(): action.text() for action in window.actions()}
    assert [titles[key] for key in ("Ctrl+1", "Ctrl+6", "Ctrl+Alt+3")] == [
        "Compressions",
        "Megacode",
        "Shockable arrest",
    ]
