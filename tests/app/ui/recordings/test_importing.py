from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent

from app.ui.recordings.importing import ImportDialog
from tests.made import PATIENCE_MS, heart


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
