import json
from datetime import datetime

import pytest

from app.cli import main
from app.review.written_log import entry_from, may_be_an_event, read_written_log
from devices.errors import InputError
from tests.app.review.cases import case_file

STARTED = datetime(2026, 3, 4, 23, 50, 10)


@pytest.mark.parametrize(
    ("text", "kind", "detail"),
    [
        *((text, "shock", "200 J") for text in ("shock 200", "Shock 200J", "2nd shock, 200 joules", "shock #2 200 J")),
        *((text, "shock", "") for text in ("Shock", "shock 2", "defibrillation")),
        *((text, "drug", "adrenaline 1 mg iv") for text in ("Epi 1 mg IV", "1 mg adrenaline iv")),
        ("Amio 300", "drug", "amiodarone 300"),
        *((text, "airway", "supraglottic") for text in ("i-gel", "iGel inserted")),
        ("ET tube placed", "airway", "tracheal tube"),
        ("ROSC achieved", "episode", "rosc"),
        ("ROSC not achieved", "note", "ROSC not achieved"),
        ("V-fib", "rhythm", "vf"),
        ("ROSC!", "episode", "rosc"),
        *((text, "note", text) for text in ("no shock", "Shock advised", "adrenaline due", "ROSC?", "=1+1")),
    ],
)
def test_only_words_that_are_all_understood_are_an_event(text, kind, detail):
    entry = entry_from(0, text)
    assert (entry.kind, entry.detail) == (kind, detail)


def times_in(tmp_path, text, started=STARTED, encoding="utf-8"):
    (tmp_path / "log.csv").write_text(text, encoding)
    return [one.time_s for one in read_written_log(tmp_path / "log.csv", started, 1800)]


@pytest.mark.parametrize(
    "typed", ["750", "750.0", "12:30", "0:12:30", "12 min 30 s", "12m30", "750 s", "12.5 min", "7.5E+02"]
)
def test_times_from_the_start(tmp_path, typed):
    assert times_in(tmp_path, f"time_s,event\n{typed},shock") == [750]


@pytest.mark.parametrize("typed", ["00:02:40", "0.02.40", "12:02:40 am", "2026-03-05 00:02:40", "05/03/2026 00:02:40"])
def test_times_of_day_past_midnight(tmp_path, typed):
    assert times_in(tmp_path, f"Arrest record\n\nClock;Event\n{typed};shock\n;\n", encoding="utf-16") == [750]


def test_of_two_ways_to_read_the_times_the_one_that_fits_is_taken(tmp_path):
    assert times_in(tmp_path, "time,event\n23:55:10,shock\n23:56:10,rosc") == [300, 360]


@pytest.mark.parametrize(
    ("text", "started", "words"),
    [
        ("time,event\n23:55,shock", STARTED, "fit both"),
        ("time_s,event\n5,shock\nlater,rosc", STARTED, "row 3: 'later' is not a time"),
        ("time_s,event\n14:32:05,shock", None, "row 2: .* needs the recording's start time"),
        ("time_s,event\n,shock", None, "row 2 has no time"),
        ("time_s,event\n5,5,shock", None, "row 2 has more cells"),
        ("time_s,event\n#REF!,shock", None, "row 2: '#REF!' is not a time"),
        ("time_s;event\n1,250;shock", None, "is not a time"),
        ("a,b\n5,shock", None, "headings"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, started, words):
    with pytest.raises(InputError, match=words):
        times_in(tmp_path, text, started)


def test_analyze_takes_a_teams_record(tmp_path):
    (tmp_path / "log.csv").write_text("time_s,event\n45,shock 200\n1:02,adrenaline\n70,shock later\n")
    flags = ["--events", str(tmp_path / "log.csv"), "--out", str(tmp_path / "out")]
    assert main(["analyze", str(case_file(tmp_path)), *flags]) == 0
    summary = json.loads((tmp_path / "out" / "case" / "summary.json").read_text())
    assert [(one["time_s"], one["source"]) for one in summary["shocks"]] == [(45, "entered")]
    assert "at 01:10 were not all understood" in summary["remarks"][0]
    assert summary["onset_to_adrenaline_s"] > 0


def test_a_note_on_an_airway_or_a_rhythm_is_pointed_out_since_it_counts_in_no_figure():
    notes = ("intubated, size 7.5", "still in VF", "family present")
    assert [may_be_an_event(note) for note in notes] == [True, True, False]
