import os
import shutil
from datetime import date, datetime

import pytest

from app.review import audit_cases
from app.review.audit_cases import Audit, AuditCase, Selection, gather_audit
from app.review.case import Case
from app.review.corrections import Review, save_for_a_colleague
from app.review.identity import Identity
from app.review.summaries import AuditOptions
from devices.recording import Request
from devices.sessions.library import save_markers
from tests.app.made import analyze
from tests.app.records.made import attempt
from tests.app.review.cases import short_case
from tests.made import chest, write_record


def audit(*inputs, **options):
    return gather_audit(inputs, AuditOptions(**options))


@pytest.fixture
def opened(monkeypatch):
    paths = []
    monkeypatch.setattr(audit_cases, "Case", lambda path, request: paths.append(path) or Case(path, request))
    return paths


def test_a_case_that_was_analysed_before_is_not_opened(tmp_path, opened):
    first, second = short_case(tmp_path, "first"), short_case(tmp_path, "second", 21)
    analyze(tmp_path, first)
    assert audit(first, second) == audit(first, second)
    assert opened == [second]


def test_what_was_analysed_with_other_times_is_not_taken_for_the_whole(tmp_path):
    analyze(tmp_path, path := short_case(tmp_path), "--to", "10")
    assert audit(path).cases[0].summary["arrest_s"] > 15


def test_the_figures_follow_the_review_the_guideline_the_options_and_the_header(tmp_path, opened):
    def summary(**options):
        return audit(path, **options).cases[0].summary

    path = short_case(tmp_path)
    assert (summary()["review"], summary()["depth_in_target"]) == ("none", 1)
    assert summary(guideline="infant")["depth_in_target"] == 0
    assert summary(request=Request(rate_hz=125))["duration_s"] == 40
    Case(path).set_identity(Identity(place="Ward 7"))
    assert (summary()["review"], summary()["identity"]["place"]) == ("corrected", "Ward 7")
    theirs = Review()
    theirs.set({"identity/team": "Blue"})
    save_for_a_colleague(theirs, path, tmp_path / "sent")
    assert summary()["identity"]["team"] == "Blue"
    status = path.stat()
    path.write_text(path.read_text().replace(" 250 ", " 500 ", 1))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert summary()["duration_s"] == 10
    save_markers(path, Case(path).recording, [])  # as an earlier release would
    summary()
    assert len(opened) == 7


def test_two_files_of_one_name_are_two_cases_and_a_copy_is_none(tmp_path):
    first, second = short_case(tmp_path / "a"), short_case(tmp_path / "b", seconds=21)
    shutil.copytree(tmp_path / "a", tmp_path / "c")
    found = audit(tmp_path / "a", tmp_path / "b", tmp_path / "c", first.with_suffix(".dat"))
    assert [one.path for one in found.counted] == [first, second]
    assert [one.copy_of for one in found.listed] == [None, None, first]


def test_of_two_copies_the_one_with_a_colleagues_review_counts(tmp_path):
    short_case(tmp_path / "a")
    theirs = Review()
    theirs.set({"identity/team": "Blue"})
    save_for_a_colleague(theirs, reviewed := short_case(tmp_path / "b"), reviewed)
    assert [one.path for one in audit(tmp_path / "a", tmp_path / "b").counted] == [reviewed]


def test_two_recordings_with_one_number_both_count_with_a_warning(tmp_path):
    paths = [short_case(tmp_path, "a"), short_case(tmp_path, "b", 21)]
    for path in paths:
        Case(path).set_identity(Identity("17"))
    assert [one.twin for one in audit(*paths).counted] == [None, paths[0]]


def test_what_is_no_arrest_is_listed_and_not_counted(tmp_path):
    still = write_record(tmp_path / "still", DEPTH=(chest((20, None)), "mm"))
    found = audit(still, attempt("Bo"), tmp_path / "lost.edf")
    assert [one.why_not_counted for one in found.listed] == [
        "no arrest was found in it",
        "it is a drill",
        "no such file",
    ]


def test_a_fault_in_one_case_costs_only_that_case(tmp_path, monkeypatch):
    monkeypatch.setattr(audit_cases, "debrief", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in audit(short_case(tmp_path)).cases[0].problem


@pytest.mark.parametrize(
    ("selection", "is_taken"),
    [
        (Selection(), True),
        (Selection(date(2026, 3, 31), date(2026, 3, 31), " ward  7"), True),
        (Selection(since=date(2026, 4, 1)), False),
        (Selection(place="Ward 70"), False),
        (Selection(team="Blue"), None),
        (Selection(until=date(2026, 3, 30), team="Blue"), False),
    ],
)
def test_a_selection_takes_leaves_or_cannot_tell(selection, is_taken, tmp_path):
    identity = Identity(started=datetime(2026, 3, 31, 23, 59), place="Ward 7").as_record()
    case = AuditCase(tmp_path, {"identity": identity, "is_a_drill": False, "episodes": [{"stage": "arrest"}]})
    found = Audit([case, AuditCase(tmp_path, problem="it is empty")], selection=selection)
    assert selection.takes(case) is is_taken
    assert (len(found.listed), len(found.unplaced)) == (1 + bool(is_taken), is_taken is None)
