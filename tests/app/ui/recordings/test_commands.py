from PyQt6.QtWidgets import QMessageBox

from app.ui.recordings.commands import open_recording
from tests.app.ui.looking import title_of
from tests.made import heart, write_record


def test_a_recording_plays_to_its_end_and_a_bad_one_leaves_it_playing(qtbot, window, tmp_path):
    open_recording(window, window.controller, write_record(tmp_path / "short", ECG=(heart(0.5), "mV")))
    open_recording(window, window.controller, tmp_path / "<b>lost.hea")
    qtbot.waitUntil(lambda: window.findChild(QMessageBox) is not None)
    assert window.findChild(QMessageBox).text().endswith("<b>lost.hea: no such file")
    qtbot.waitUntil(lambda: title_of(window) == "End of recording")
    assert window.face.rate_gauge.content[0].text == "– –"
