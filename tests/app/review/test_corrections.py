import json
import random
import shutil
from contextlib import suppress

import pytest

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.spans import Span
from app.review import entries
from app.review.case import Case
from app.review.corrections import save_for_a_colleague
from app.review.identity import CaseOutcome, Identity
from app.review.written_log import entry_from
from devices.errors import InputError
from devices.events import Event, EventKind
from devices.home import home
from devices.sessions.library import save_markers, save_marks
from dsp.signals import Channel
from tests.app.review.cases import case_file, debriefed
from tests.devices.sessions.made import recorder_at
from tests.devices.test_stored_json import spoiled
from tests.disks import full_disk
from tests.made import heart

IDENTITY = Identity("A-17", None, "Ward 4", "Night team", 64, True, CaseOutcome.SURVIVED)


def reviewed(path, name="Dr Ek"):
    case = Case(path)
    case.review.reviewer = name
    entries.enter(case.review, [entry_from(3, "shock 200")])
    case.set_identity(IDENTITY)
    case.review.sign()
    return case


def test_a_review_follows_a_file_that_is_moved_and_renamed_and_leaves_it_as_it_was(tmp_path):
    path = case_file(tmp_path)
    before = [one.read_bytes() for one in sorted(tmp_path.glob("case.*"))]
    reviewed(path)
    assert [one.read_bytes() for one in sorted(tmp_path.glob("case.*"))] == before
    (tmp_path / "moved").mkdir()
    again = Case(case_file(tmp_path / "moved", "other"))
    assert (again.identity, again.review.signature.by) == (IDENTITY, "Dr Ek")
    assert Case(case_file(tmp_path / "moved", "case", has_sensor=False)).identity == Identity()


def test_a_session_carries_its_review_within_it(tmp_path):
    recorder = recorder_at(tmp_path / "s.cprs")
    recorder.add({Channel.ECG: heart(5)})
    recorder.close()
    reviewed(tmp_path / "s.cprs")
    assert not home().exists()
    assert Case(shutil.copy(tmp_path / "s.cprs", tmp_path / "copy.cprs")).review.signature.by == "Dr Ek"


def test_two_colleagues_reviews_are_merged_and_nothing_is_lost(tmp_path, monkeypatch):
    path = case_file(tmp_path)
    first = reviewed(path)
    monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / "colleague"))
    entries.enter(Case(path).review, [entry_from(60, "adrenaline")])
    save_for_a_colleague(first.review, path, tmp_path / "any name")
    found = debriefed(path)
    assert [(one.detail, one.by) for one in found.entries if one.source == "entered"] == [
        ("200 J", "Dr Ek"),
        ("adrenaline", ""),
    ]
    assert (found.case.identity, found.signature) == (IDENTITY, None)


def test_a_signature_holds_only_for_what_was_signed(tmp_path):
    case = reviewed(path := case_file(tmp_path))
    assert debriefed(path).summary()["review"] == "signed"
    assert debriefed(path, onset_s=5.0).summary()["review"] == "corrected"
    case.review.add_report_strip(Span(1, 8), "look")
    assert case.review.signature is None
    case.review.undo()
    assert Case(path).review.signature.by == "Dr Ek"
    case.review.redo()
    assert Case(path).review.report_strips == [(Span(1, 8), "look")]


def test_markers_and_marks_of_earlier_releases_open_and_then_follow_the_file(tmp_path):
    path = case_file(tmp_path)
    markers, marks = [Event(2.0, EventKind.MARKER, "old")], [Mark(5.0, Stage.ARREST)]
    save_markers(path, Case(path).recording, markers)
    save_marks(path, Case(path).recording, marks)
    for case in (Case(path), Case(case_file(tmp_path, "renamed"))):
        assert (case.markers, case.marks) == (markers, marks)
    case.set_marks(None)
    assert Case(path).marks is None


def test_a_correction_that_cannot_be_saved_is_not_shown_as_made(tmp_path):
    case = Case(case_file(tmp_path))
    with pytest.raises(InputError, match="cannot be written"), full_disk():
        case.set_identity(IDENTITY)
    assert (case.identity, case.review.changes, case.review.can_undo) == (Identity(), [], False)


def test_a_damaged_review_gives_a_debrief_or_an_error_that_says_so(tmp_path):
    case = reviewed(path := case_file(tmp_path))
    case.review.add_report_strip(Span(1, 8))
    case.set_marks([Mark(5.0, Stage.ARREST)])
    (file,) = home().glob("reviews/*")
    whole = json.loads(file.read_text())
    opened = 0
    for seed in range(150):
        file.write_text(spoiled(random.Random(seed), whole))
        with suppress(InputError):
            opened += bool(debriefed(path).summary())
    assert 10 < opened < 140
