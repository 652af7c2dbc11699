from datetime import datetime

import pytest

from app.cli import main
from app.resuscitation.episodes import Mark, Stage
from app.review import entries
from app.review.case import Case
from app.review.case_log import marker_entries, shock_entries
from app.review.entries import EntryKind, LogEntry
from app.review.identity import Identity
from app.review.reviewed_events import reviewed_events
from app.review.written_log import entry_from
from devices.events import Event, EventKind
from tests.app.review.cases import short_case


def test_logged_shocks_and_markers_are_moved_and_removed_and_none_is_given_twice(tmp_path):
    case = Case(short_case(tmp_path, seconds=90))
    case.recording.events = [Event(time_s, EventKind.SHOCK, "150 J (170 J delivered)") for time_s in (5.0, 30.0, 60.0)]
    case.set_markers([Event(1.0, EventKind.MARKER, "Epi 1 mg"), Event(2.0, EventKind.MARKER, "LMA")])
    false, moved, _ = shock_entries(case.recording.events, (), True)
    entries.remove(case.review, false)
    entries.remove(case.review, marker_entries(case.markers)[0])
    entries.enter(case.review, [moved._replace(time_s=33.0), entry_from(62, "shock"), entry_from(-60, "adrenaline")])
    assert reviewed_events(case) == [
        (2, "marker", "LMA"),
        (33, "marker", "shock 150 J"),
        (60, "shock", "150 J (170 J delivered)"),
    ]


@pytest.mark.parametrize("suffix", [".edf", ".hea", ".csv"])
def test_an_exported_stretch_has_the_reviewers_start_and_entries(tmp_path, suffix):
    case, out = Case(short_case(tmp_path)), tmp_path / f"out{suffix}"
    case.set_identity(Identity(started=datetime(2026, 3, 4, 14, 32, 5)))
    case.set_marks([Mark(0.0, Stage.ARREST, "CPR began"), Mark(14.0, Stage.ROSC)])
    said = [entry_from(2, "adrenaline"), entry_from(8, "shock 200"), entry_from(9, "amio 300")]
    entries.enter(case.review, [*said, LogEntry(EntryKind.CPR, 10, stop_s=13)])
    assert main(["export", str(case.path), "--out", str(out), "--from", "5", "--to", "15"]) == 0
    again = Case(out)
    assert again.identity.started == datetime(2026, 3, 4, 14, 32, 10)
    assert [(one.time_s, one.label()) for one in again.events] == [
        (3, "marker: shock 200 J"),
        (4, "marker: amiodarone 300"),
        (5, "annotation: entered cpr, for 3.0 s"),
        (9, "marker: rosc"),
    ]
