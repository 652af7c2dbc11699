from datetime import date

import pytest
from PyQt6.QtWidgets import QMessageBox, QPushButton

from app.records.courses import TrainingCourse, enrol, grid_of, save_course
from app.records.database import open_records
from app.review.checklist import Checklist
from app.ui.debrief.assessing import AssessDialog
from app.ui.records.forms import RecordsForm
from app.ui.records.papers import write_certificates, write_skills_sheets
from app.ui.records.window import RecordsDialog, show_records
from devices.errors import InputError
from devices.home import home
from tests.app.made import NAME, text_of
from tests.app.records.made import attempt, learners
from tests.made import PATIENCE_MS

TODAY = date.today()


def opened(qtbot, parent, kind):
    qtbot.waitUntil(lambda: any(one.isVisible() for one in parent.findChildren(kind)), timeout=PATIENCE_MS)
    return next(one for one in parent.findChildren(kind) if one.isVisible())


def press(parent, text):
    next(one for one in parent.findChildren(QPushButton) if one.text().replace("&", "") == text).click()


def test_a_course_is_set_up_overruled_and_erased_from_in_the_window(qtbot, window, tmp_path):
    attempt(NAME.upper(), score=70, day=TODAY.isoformat(), checklist=["Straight arms"])
    (home() / "sessions" / "junk.cprs").write_bytes(b"junk")
    (tmp_path / "roster.csv").write_text(f"Name,ID\n{NAME},7\nBo,8", "utf-8")
    show_records(window, window.controller)
    dialog = opened(qtbot, window, RecordsDialog)
    assert dialog.damage.text().startswith("Skipped: junk.cprs")
    press(dialog.courses, "New course…")
    form = opened(qtbot, dialog, RecordsForm)
    form.accept()
    assert "needs a title" in form.problem.text()
    form.fields["Title"].setText("Ward 7")
    row = form.fields["Stations"].rows["Compressions"]
    row.setCheckState(type(row.checkState()).Checked)
    form.accept()
    qtbot.waitUntil(lambda: dialog.courses.course is not None)
    dialog.import_from(tmp_path / "roster.csv", dialog.courses.course)
    qtbot.waitUntil(lambda: len(dialog.courses.grid.things) == 2)
    assert dialog.courses.grid.texts.rows[0] == (NAME, "7", "In progress", "", "Below the pass mark")
    press(dialog.learners, "Assess…")
    assessing = opened(qtbot, dialog, AssessDialog)
    assessing.assessor.setText("Dr Ek")
    assessing.items.buttons["Straight arms", True].click()
    qtbot.keyClicks(assessing.reason, "A broken spring\r")
    assessing.reject()
    qtbot.waitUntil(lambda: dialog.courses.grid.texts.rows[0][-1] == f"Passed {TODAY}, overruled")
    press(dialog.learners, "Erase…")
    press(opened(qtbot, dialog, QMessageBox), "Erase")
    qtbot.waitUntil(lambda: [row[0] for row in dialog.courses.grid.texts.rows] == ["Bo"])


def test_the_papers_say_who_what_and_how_it_is_known_and_are_no_card(qapp, tmp_path):
    checklist = Checklist(attempt("Ann Berg", day=TODAY.isoformat(), mount="phone", checklist=["Arms", "Chin"]))
    checklist.tick("Arms", True, "Dr Ek")
    attempt("Bo Ek", score=40, day=TODAY.isoformat())
    people = learners()
    with open_records() as records:
        course = save_course(records, TrainingCourse("Ward 7", ["Compressions"]))
        enrol(records, course, [one.id for one in people.values()])
        passed, failed = grid_of(records, course, TODAY)
    for write in (write_certificates, write_skills_sheets):
        write(tmp_path / "paper.pdf", course, [passed], "Dr Lund", TODAY)
        text = " ".join(text_of(tmp_path / "paper.pdf").split())
        wanted = ("Ann Berg", passed.learner.identifier, "Dr Lund", str(TODAY), "ERC 2025", "a phone's motion sensor")
        assert [words for words in (*wanted, "It is not a card") if words not in text] == []
        assert "not measured" in text.lower()
        assert "not assessed" in text.lower()
    with pytest.raises(InputError, match="no certificate"):
        write_certificates(tmp_path / "no.pdf", course, [failed], "Dr Lund", TODAY)
