from datetime import datetime

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox, QPushButton

from app.review.case import Case
from app.review.identity import Identity
from app.ui.audit.window import AuditDialog
from app.ui.debrief.dialog import DebriefDialog
from app.ui.debrief.reviewing import ReviewBar
from tests.app.made import NAME, text_of
from tests.app.review.cases import short_case
from tests.made import PATIENCE_MS


def opened(qtbot, parent, kind):
    qtbot.waitUntil(lambda: any(one.isVisible() for one in parent.findChildren(kind)), timeout=PATIENCE_MS)
    return next(one for one in parent.findChildren(kind) if one.isVisible())


def press(parent, text):
    next(one for one in parent.findChildren(QPushButton) if one.text().replace("&", "") == text).click()


def column(dialog, number):
    return [dialog.table.item(row, number).text() for row in range(dialog.table.rowCount())]


def audit_of(qtbot, window, folder):
    qtbot.keyClick(window, Qt.Key.Key_U, Qt.KeyboardModifier.ControlModifier)
    dialog = opened(qtbot, window, AuditDialog)
    dialog.add([folder])
    qtbot.waitUntil(lambda: bool(dialog.audit.cases), timeout=PATIENCE_MS)
    return dialog


def test_cases_are_listed_chosen_and_saved(qtbot, window, tmp_path):
    (cases := tmp_path / "cases").mkdir()
    Case(short_case(cases / "a")).set_identity(Identity(started=datetime(2026, 3, 1), place=NAME))
    Case(short_case(cases / "b", seconds=21)).set_identity(Identity(started=datetime(2026, 1, 1)))
    (cases / "empty.csv").write_text("")
    dialog = audit_of(qtbot, window, cases)
    assert [name.replace("\\", "/") for name in column(dialog, 0)] == ["b/case.hea", "a/case.hea", "empty.csv"]
    dialog.table.selectRow(2)
    assert dialog.note.text() == "It is empty."
    qtbot.keyClicks(dialog.bar.since, "2026-02")
    assert "is not a day" in dialog.status.text()
    qtbot.keyClicks(dialog.bar.since, "-01")
    assert column(dialog, 2) == [NAME, ""]
    dialog.bar.since.clear()
    dialog.bar.place.setCurrentText(NAME)
    assert "1 with no date, place or team" in dialog.status.text()
    dialog.table.selectRow(1)
    press(dialog, "Leave it out")
    qtbot.waitUntil(lambda: column(dialog, 2) == [NAME], timeout=PATIENCE_MS)
    dialog.save_to(tmp_path)
    assert "Cases counted: 1 " in text_of(tmp_path / "audit.pdf")
    dialog.save_to(tmp_path)
    assert "Replace" in opened(qtbot, dialog, QMessageBox).text()


def test_a_case_opens_from_its_row_and_the_audit_follows_its_review(qtbot, window, tmp_path):
    dialog = audit_of(qtbot, window, short_case(tmp_path).parent)
    assert column(dialog, 4) == ["Untouched"]
    qtbot.keyClick(dialog.table, Qt.Key.Key_Return)
    debrief = opened(qtbot, dialog, DebriefDialog)
    review = debrief.findChild(ReviewBar).debrief.case.review
    review.reviewer = "Dr Ek"
    review.sign()
    debrief.reject()
    qtbot.waitUntil(lambda: column(dialog, 4) == ["Signed"], timeout=PATIENCE_MS)
    qtbot.keyClicks(dialog.bar.targets, "I")
    qtbot.waitUntil(lambda: dialog.audit.cases[0].summary["guideline"] == "infant", timeout=PATIENCE_MS)
    press(dialog, "Open the case")
    debrief = opened(qtbot, dialog, DebriefDialog)
    assert debrief.findChild(ReviewBar).debrief.performance.guideline.title == dialog.bar.targets.currentText()
    debrief.sheet.sought.emit(5.0)
    assert not dialog.isVisible()
    qtbot.waitUntil(lambda: window.controller.session.played_case is not None)
