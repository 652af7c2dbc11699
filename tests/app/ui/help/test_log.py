from PyQt6.QtCore import Qt

from app.log import write_log
from app.ui.help.log import LogDialog


def test_its_key_shows_the_log_as_text_under_the_version(qtbot, window):
    write_log("<b>a fault</b>")
    qtbot.keyClick(window, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
    text = window.findChild(LogDialog).text.toPlainText()
    assert (text.startswith("cprscope "), "<b>a fault</b>" in text) == (True, True)
