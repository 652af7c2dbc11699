"""Works the editor and the list of drills as a user does."""

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QPushButton

from app.ui.drills.chooser import DrillChooser
from app.ui.editor.dialog import DrillEditor


def shown(window, kind):
    return next((one for one in window.findChildren(kind) if one.isVisible()), None)


def click(parent, text):
    """Presses the button with these words. With no parent, it is in the topmost dialog."""
    buttons = (parent or QApplication.activeModalWidget()).findChildren(QPushButton)
    (button,) = (one for one in buttons if one.text().replace("&", "").strip(" ×") == text and one.isVisible())
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def menu(window, text):
    next(one for one in window.actions() if one.text().replace("&", "") == text).trigger()


def search(window, words):
    menu(window, "Choose a drill…")
    chooser = shown(window, DrillChooser)
    QTest.keyClicks(chooser.query, words)
    return chooser


def open_editor(window, words, button="Copy and edit"):
    click(search(window, words), button)
    return shown(window, DrillEditor)


def field(editor, place):
    if place.phase is None:
        return next(form.fields[place] for form in editor.forms if place in form.fields)
    editor.tabs.setCurrentWidget(editor.phases)
    editor.phases.list.setCurrentRow(place.phase)
    return editor.phases.form.fields[place]


def retype(editor, place, text):
    widget = field(editor, place).input
    widget.selectAll()
    QTest.keyClicks(widget, text)


def pick(box, text):
    box.setCurrentText(text)
    assert box.currentText() == text
    box.activated.emit(box.currentIndex())
