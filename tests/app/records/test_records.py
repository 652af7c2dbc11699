import csv
import sqlite3
import zipfile
from contextlib import closing
from datetime import date

import pytest

from app.records import courses
from app.records.attempts import all_attempts, attempts_of, catch_up
from app.records.backup import restore_backup, write_backup
from app.records.courses import TrainingCourse
from app.records.database import open_records, records_path
from app.records.erasing import erase_learner
from app.records.importing import import_roster
from app.records.learners import add_learner, merge_learners, rename_learner
from app.records.roster_file import RosterRow
from app.review import history
from app.review.checklist import Checklist
from devices.errors import InputError
from devices.home import home
from devices.sessions.library import entry_of, remember_session, store_fact
from devices.sessions.reader import SessionRecording
from devices.sessions.schema import change
from tests.app.made import NAME
from tests.app.records.made import attempt, learners


def counts():
    found = learners()
    with open_records() as records:
        return {name: len(attempts_of(records, one.id)) for name, one in found.items()}


def grid(today="2026-06-01", **options):
    people = learners()
    with open_records() as records:
        own = next(iter(courses.all_courses(records)), TrainingCourse("BLS", ["Compressions", "30:2"]))
        course = courses.save_course(records, own._replace(**options))
        courses.enrol(records, course, [one.id for one in people.values()])
        return course, courses.grid_of(records, course, date.fromisoformat(today))


def statuses(*arguments, **options):
    return {row.learner.name: row.status for row in grid(*arguments, **options)[1]}


def test_names_that_differ_only_in_case_or_spacing_are_one_learner_and_none_is_lost():
    for name in ("Zoë Straße", "ZOE\u0308  STRASSE ", NAME, "", "ليلى حسن"):
        attempt(name)
    attempt("A simulated one", stand_in="good")
    assert counts() == {"Zoë Straße": 2, NAME: 1, "ليلى حسن": 1}
    with open_records() as records:
        assert len(attempts_of(records, None)) == 1


def test_a_merged_or_renamed_learner_keeps_their_drills_and_their_old_names():
    for name in ("Ann", "A. Berg"):
        attempt(name)
    people = learners()
    with open_records() as records:
        merge_learners(records, people["Ann"], people["A. Berg"])
        rename_learner(records, people["Ann"], "Ann Berg", "S1")
    for name in ("a. berg", "ann", "s1", "Ann Berg (S1)"):
        attempt(name)
    assert counts() == {"Ann Berg": 6}


def test_a_name_that_two_share_is_given_to_neither():
    with open_records() as records:
        first, _ = (add_learner(records, "Li Wei", identifier) for identifier in ("1", "2"))
        with pytest.raises(InputError, match="belongs to Li Wei"):
            add_learner(records, "Another", "1")
    for name in ("Li Wei", "Li Wei (1)"):
        attempt(name)
    with open_records() as records:
        catch_up(records)
        assert [one.learner for one in all_attempts(records)] == [None, first]


def test_a_roster_twice_adds_nobody_twice_and_never_renames_by_itself():
    attempt("ann berg")
    learners()
    roster = [RosterRow("Ann Berg", "007"), RosterRow("Bo Ek")]
    with open_records() as records:
        assert [import_roster(records, roster).added for _ in range(2)] == [1, 0]
    assert (counts(), learners()["Ann Berg"].identifier) == ({"Ann Berg": 1, "Bo Ek": 0}, "007")
    with pytest.raises(InputError, match="to Cy Dahl, and the records to Ann Berg"), open_records() as records:
        import_roster(records, [RosterRow("New One"), RosterRow("Cy Dahl", "007")])
    assert "New One" not in learners()


def test_an_erased_learner_leaves_no_trace(tmp_path):
    paths = [attempt("Secret Person"), attempt("Secret Person", path=tmp_path / "Secret Person.cprs"), attempt("Bo")]
    remember_session(paths[1])
    history.write_class_csv(home() / "classes" / "a.csv", [entry_of(path) for path in paths])
    (home() / "classes" / "a.pdf").write_bytes(b"Secret Person")
    grid()
    secret = learners()["Secret Person"]
    attempt("Secret Person")  # which the records have yet to read
    with open_records() as records:
        erase_learner(records, secret)
    assert (counts(), [path.exists() for path in paths]) == ({"Bo": 1}, [False, False, True])
    assert [path for path in home().rglob("*") if path.is_file() and b"secret" in path.read_bytes().lower()] == []
    assert "Bo" in (home() / "classes" / "a.csv").read_text("utf-8")


def test_an_erased_learners_name_leaves_the_roles_of_others_drills():
    attempt("Secret Person")
    other = attempt("Bo")
    roles = [(0, "deed", "role leader secret  PERSON"), (0, "deed", "role drugs Bo"), (1, "deed", "role drugs")]
    change(other, lambda file: file.executemany("INSERT INTO events VALUES (?, ?, ?)", roles))
    (home() / "sessions" / "junk.cprs").write_bytes(b"junk")
    secret = learners()["Secret Person"]
    with open_records() as records:
        erase_learner(records, secret)
    assert [path for path in home().rglob("*") if path.is_file() and b"secret" in path.read_bytes().lower()] == []
    texts = [event.text for event in SessionRecording(other).events]
    assert (texts, counts()) == (["role leader (erased)", "role drugs Bo", "role drugs"], {"Bo": 1})


@pytest.mark.parametrize("fact", [{"result": {}}, {"result": "x"}, {"assessor_entries": [{"item": 1}]}, {"started": 5}])
def test_a_damaged_session_is_mended_or_named_and_hides_no_other(fact):
    attempt("Bo")
    store_fact(spoilt := attempt("Ann"), *next(iter(fact.items())))
    (home() / "sessions" / "junk.cprs").write_bytes(b"junk")
    with open_records() as records:
        named = {error.args[0] for error in catch_up(records)}
        listed = {one.typed_name for one in all_attempts(records)}
    assert str(home() / "sessions" / "junk.cprs") in named
    assert listed == ({"Bo"} if str(spoilt) in named else {"Bo", "Ann"})
    assert "Bo" in [entry.facts["trainee"] for entry in history.results()]


def test_the_grid_says_who_has_passed_and_who_is_due(tmp_path):
    for name, day in (("Fresh", "2026-03-02"), ("Due", "2025-06-20"), ("Lapsed", "2024-02-29")):
        attempt(name, day=day)
        attempt(name, "30:2", day="2026-03-02")
    attempt("Fresh", score=40, day="2026-04-01")
    attempt(NAME, "30:2", score=40)
    assert statuses() == {"Fresh": "passed", "Due": "refresher due", "Lapsed": "expired", NAME: "in progress"}
    courses.write_grid(tmp_path / "grid.csv", *grid())
    with (tmp_path / "grid.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["Learner"]: row for row in csv.DictReader(file)}
    assert (rows[f"'{NAME}"]["30:2"], rows["Lapsed"]["Valid until"]) == ("Below the pass mark", "2025-02-28")
    assert set(statuses(exams_only=True).values()) == {"in progress"}


def test_an_overruling_needs_a_reason_changes_the_grid_and_leaves_the_result_on_the_record():
    attempt("Ann", "30:2")
    checklist = Checklist(attempt("Ann", score=70))
    with pytest.raises(InputError, match="a reason"):
        checklist.overrule(True, " ", "Dr Ek")
    found = [statuses()["Ann"]]
    for decision in (True, None):
        checklist.overrule(decision, "The manikin's spring was broken", "Dr Ek")
        found.append(statuses()["Ann"])
    stored = Checklist(checklist.path)
    assert found == ["in progress", "passed", "in progress"]
    assert (stored.facts["result"]["score"], [one.passed for one in stored.entries.overrules]) == (70, [True, None])


def test_a_backup_joins_another_laptops_records_once_and_loses_nothing(tmp_path, monkeypatch):
    first = attempt("Ann", score=70)
    attempt("ann", "30:2")
    remember_session(attempt("Bo", path=tmp_path / "elsewhere.cprs"))
    (home() / "drills").mkdir()
    (home() / "drills" / "ours.toml").write_text("title = 'Ours'")
    grid()
    assert write_backup(tmp_path / "early.zip") == []
    Checklist(first).overrule(True, "Seen by eye", "Dr Ek")
    write_backup(tmp_path / "late.zip")
    before = grid()[1]
    monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / "other"))
    attempt("Cy", path=home() / "sessions" / first.name)
    restored = [restore_backup(tmp_path / f"{name}.zip") for name in ("early", "late", "early")]
    assert (restored, counts()) == ([(2, 3), (0, 0), (0, 0)], {"Ann": 2, "Bo": 1, "Cy": 1})
    assert [(row.learner.identifier, row.status) for row in grid()[1][:2]] == [
        (row.learner.identifier, row.status) for row in before
    ]
    assert (before[0].status, (home() / "drills" / "ours.toml").exists()) == ("passed", True)


def test_a_backup_that_is_cut_off_or_foreign_restores_nothing_and_none_writes_outside(tmp_path):
    attempt("Ann")
    write_backup(whole := tmp_path / "whole.zip")
    (tmp_path / "cut.zip").write_bytes(whole.read_bytes()[:-200])
    with zipfile.ZipFile(tmp_path / "foreign.zip", "w") as archive:
        archive.writestr("a.txt", "")
    for name in ("cut", "foreign"):
        with pytest.raises(InputError, match="no whole backup"):
            restore_backup(tmp_path / f"{name}.zip")
    with zipfile.ZipFile(whole, "a") as archive:
        archive.writestr("drills/../../out.toml", "")
    restore_backup(whole)
    assert not list(tmp_path.rglob("out.toml"))


def test_records_from_a_newer_release_or_damaged_ones_are_refused_and_left_alone():
    learners()
    with closing(sqlite3.connect(records_path())) as file:
        file.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="a newer cprscope"):
        learners()
    records_path().write_bytes(b"junk" * 100)
    with pytest.raises(InputError, match="restore a backup"):
        learners()
    assert records_path().read_bytes() == b"junk" * 100


def test_a_restore_keeps_two_people_with_one_number_apart_and_one_typed_name_together(tmp_path, monkeypatch):
    for laptop, name in (("first", "Bob Ray"), ("second", "Cy Poe")):
        monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / laptop))
        with open_records() as records:
            add_learner(records, name, "1")
        attempt(name)
        attempt("Ann Lee")
        write_backup(tmp_path / f"{laptop}.zip")
    assert [restore_backup(tmp_path / "first.zip") for _ in range(2)] == [(1, 2), (0, 0)]
    assert (counts(), learners()["Cy Poe"].identifier) == ({"Ann Lee": 2, "Bob Ray": 1, "Cy Poe": 1}, "1")


def test_a_later_backup_brings_its_merges_and_new_names_and_an_earlier_one_undoes_none(tmp_path, monkeypatch):
    for name in ("Di", "Dii"):
        attempt(name)
    people = learners()
    write_backup(tmp_path / "early.zip")
    with open_records() as records:
        merge_learners(records, people["Di"], people["Dii"])
        rename_learner(records, people["Di"], "Diana", "77")
    write_backup(tmp_path / "late.zip")
    monkeypatch.setenv("CPRSCOPE_HOME", str(tmp_path / "other"))
    for name in ("early", "late", "early"):
        restore_backup(tmp_path / f"{name}.zip")
    assert (counts(), learners()["Diana"].identifier) == ({"Diana": 2}, "77")
