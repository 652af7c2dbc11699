import pytest
from PyQt6.QtWidgets import QPushButton, QWidget

from app.review.entries import EntryKind
from app.settings import Settings
from app.ui.debrief.contents import contents
from app.ui.debrief.dialog import DebriefDialog
from app.ui.debrief.log import CaseLogDialog
from app.ui.debrief.particulars import ParticularsDialog
from app.ui.debrief.reviewing import ReviewBar
from devices.events import Event, EventKind
from tests.app.made import text_of
from tests.app.review.cases import case_file, debriefed


@pytest.fixture
def bar(qtbot, tmp_path):
    qtbot.addWidget(parent := QWidget())
    found = debriefed(case_file(tmp_path, "Svensson"))
    dialog = DebriefDialog(parent, contents(found), "Svensson")
    dialog.add_bar(bar := ReviewBar(dialog, found, Settings(assessor="Dr Ek")))
    dialog.show()
    yield bar  # noqa: PT022 - the parent must live as long


def opened(bar, text, kind):
    next(one for one in bar.findChildren(QPushButton) if one.text().replace("&", "") == text).click()
    return bar.window().findChildren(kind)[-1]


def add(log, kind, detail, time):
    log.kind.setCurrentIndex(log.kind.findData(kind))
    log.detail.setEditText(detail)
    log.time.setText(time)
    log.buttons["Add"].click()


def report(bar, tmp_path):
    bar.window().save(tmp_path / "out.pdf")
    return " ".join(text_of(tmp_path / "out.pdf").split())


def test_a_shock_is_added_moved_and_undone_and_the_debrief_follows(bar):
    log = opened(bar, "Log…", CaseLogDialog)
    add(log, EntryKind.SHOCK, "200", "0:44")
    log.buttons["Add"].click()
    assert "has that already" in log.mistake.text()
    log.time.setText("0:46")
    log.buttons["Change or confirm"].click()
    assert [shock[::2] for shock in bar.debrief.course.shocks] == [(46, "200 J")]
    assert log.table.item(log.table.currentRow(), 4).text() == "Entered by Dr Ek"
    for times_s in ([44], []):
        log.buttons["Undo"].click()
        assert bar.debrief.course.seen.shocks_s == times_s


@pytest.mark.parametrize(
    ("kind", "detail", "time", "words"),
    [
        (EntryKind.SHOCK, "lots", "0:44", "give its energy"),
        (EntryKind.SHOCK, "", "0.44", "with a colon"),
        (EntryKind.DRUG, "adrenaline", "5:00:00", "far outside"),
        (EntryKind.CPR, "", "0:44", "is not a time"),
        (EntryKind.PAUSE, "airway", "0:20", "there is no pause"),
    ],
)
def test_a_mistake_is_named_and_what_was_typed_stays(bar, kind, detail, time, words):
    log = opened(bar, "Log…", CaseLogDialog)
    add(log, kind, detail, time)
    assert words in log.mistake.text()
    assert (log.time.text(), bar.debrief.case.review.changes) == (time, [])


def test_a_record_that_is_brought_in_twice_counts_once(bar, tmp_path):
    (path := tmp_path / "log.csv").write_text("time_s,event\n45,shock 200\n60,adrenaline")
    log = opened(bar, "Log…", CaseLogDialog)
    log.bring_in(path)
    log.bring_in(path)
    assert [one.detail for one in bar.debrief.entries if one.source == "entered"] == ["200 J", "adrenaline"]


def test_a_case_is_signed_once_its_question_is_answered_and_can_be_made_anonymous(bar, tmp_path):
    assert "Open question" in report(bar, tmp_path)
    form = opened(bar, "This case…", ParticularsDialog)
    for field, text in {form.number: "<b>A-17", form.started: "2026-03-04 14:30", form.place: "Ward 4"}.items():
        field.setText(text)
    form.sign_button.click()
    assert "first answer the open question" in form.mistake.text()
    form.reject()
    bar.debrief.case.set_markers([Event(9, EventKind.MARKER, "Nurse Li arrives")])
    log = opened(bar, "Log…", CaseLogDialog)
    add(log, EntryKind.DRUG, "adrenaline by Nurse Li", "14:31:00")
    log.buttons["It was ROSC"].click()
    log.accept()
    opened(bar, "This case…", ParticularsDialog).sign_button.click()
    known = ("<b>A-17", "Ward 4", "2026-03-04", "14:31:00", "Signed off by Dr Ek", "Nurse Li", "Svensson")
    text = report(bar, tmp_path)
    assert [one for one in known if one not in text] == []
    assert "Open question" not in text
    bar.anonymous.setChecked(True)
    text = report(bar, tmp_path)
    assert [one for one in (*known, "Ek", "14:3", "2026") if one in text] == []
    assert "Drug: adrenaline" in text
    assert bar.window().name == "case"
