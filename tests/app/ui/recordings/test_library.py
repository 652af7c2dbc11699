from PyQt6.QtWidgets import QInputDialog, QMessageBox

from app.ui.recordings.library import LibraryDialog
from devices.sessions.library import past_sessions
from tests.app.made import perform


def test_a_live_session_is_recorded_with_its_markers_unless_the_user_says_no(qtbot, window):
    window.controller.connect_devices([], keyboard=True)
    qtbot.waitUntil(
        lambda: window.face.source.content.state == "● Recording" and window.controller.session.time_s > 0.1
    )
    qtbot.keyClick(window, "n")
    window.findChild(QInputDialog).setTextValue("<b>airway</b>")
    window.findChild(QInputDialog).accept()
    window.controller.settings.record = False
    window.controller.connect_devices([], keyboard=True)
    assert [entry.notes for entry in past_sessions()] == ["<b>airway</b>"]
    window.findChild(type(window.menuBar())).actions()[0].menu().actions()[2].trigger()
    library = window.findChild(LibraryDialog)
    qtbot.keyClicks(library.search, "nothing")
    assert library.table.rowCount() == 0
    library.search.setText("AIRWAY")
    library.accept()
    qtbot.waitUntil(lambda: window.controller.session.replay is not None)


def test_a_session_is_deleted_only_once_that_is_confirmed(window, tmp_path):
    perform(tmp_path, "compressions", stop_s=3)
    library = LibraryDialog(window, past_sessions())
    assert library.table.item(0, 4).text() == "Incomplete, ended early"
    library.delete_button.click()
    assert len(past_sessions()) == 1
    next(button for button in library.findChild(QMessageBox).buttons() if button.text() == "Delete").click()
    assert (past_sessions(), library.table.rowCount(), list(tmp_path.glob("drill.*"))) == ([], 0, [])
