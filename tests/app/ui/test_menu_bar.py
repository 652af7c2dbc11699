import re

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMessageBox

from app.settings import load_settings


def test_keys_switch_the_filter_gain_sweep_and_sound_and_are_remembered(qtbot, window):
    for key in "FGSMA":
        qtbot.keyClick(window, key.lower())
    qtbot.waitUntil(lambda: window.controller.session.pipeline.canceller == "bandpass")
    clean = window.face.traces.clean
    window.refresh()
    assert (clean.scale_shown.top, len(clean.values), window.controller.speaker.muted) == (4, 1000, False)
    assert window.face.traces.artifact.isVisible()
    qtbot.keyClick(window, Qt.Key.Key_F11)
    assert window.isFullScreen()
    qtbot.keyClick(window, Qt.Key.Key_Escape)
    assert not window.isFullScreen()
    window.close()
    assert (load_settings().gain, load_settings().sweep_s) == (0.5, 4)


def test_the_first_steps_name_only_keys_and_menu_entries_that_exist(qtbot, window):
    qtbot.keyClick(window, Qt.Key.Key_F1)
    text, actions = window.findChild(QMessageBox).text(), window.findChildren(QAction)
    keys, entries = set(re.findall(r"\b(?:[A-Z]|End)\b", text)), set(re.findall(r"→ ([\w ]+)", text))
    assert "Z" in keys <= {action.shortcut().toString() for action in actions}
    assert "Connect sensors" in entries <= {action.iconText().rstrip("…") for action in actions}
