"""Seeded damage to all that cprscope stores. Each reader gives a value or an InputError, and nothing else."""

import json
import random
import shutil
import sqlite3
from contextlib import closing, suppress
from dataclasses import asdict

import pytest

from app.control.controller import Controller
from app.monitor.sources import Unconnected
from app.records.attempts import catch_up
from app.records.database import open_records
from app.review import history
from app.review.case import Case
from app.review.checklist import Checklist
from app.review.debrief import debrief
from app.settings import Settings, load_settings
from app.ui.debrief.contents import contents
from app.ui.main_window import MainWindow
from app.ui.recordings.library import LibraryDialog
from devices.errors import InputError
from devices.home import home
from devices.sessions.library import past_sessions, save_markers, save_marks, store_fact
from tests.app.drills.made import VF, play, shock_at, written
from tests.devices.files.made import as_lifepak

ODD_JSON = (
    "null",
    "true",
    "0",
    "-1",
    "1e308",
    "NaN",
    "9" * 400,
    '""',
    '"x"',
    '"\\ud800"',
    "[]",
    "{}",
    "[[]]",
    '{"a": 1}',
)
DEEP = "[" * 100_000
ODD_CELLS = (0, -1, 1e308, 2**62, "", "x", "deed", b"", b"\xff\x00")
CELLS = {
    "channels": ("name", "rate_hz", "step"),
    "events": ("time_s", "kind", "text"),
    "shown": ("time_s", "rhythm", "advice", "compressing"),
    "samples": ("first", "count", "data"),
}


def spoiled(rng, value):
    """JSON for this value, with one part of it, at any depth, replaced by something odd."""
    if not (isinstance(value, dict | list) and value and rng.random() < 0.8):
        return rng.choice(ODD_JSON)
    value = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    inner, value[key] = value[key], "<odd>"
    return json.dumps(value).replace('"<odd>"', spoiled(rng, inner))


def spoil_session(rng, path):
    with closing(sqlite3.connect(path)) as file, file, suppress(sqlite3.IntegrityError):
        if rng.random() < 0.6:
            name, text = rng.choice(file.execute("SELECT * FROM facts").fetchall())
            file.execute("UPDATE facts SET value = ? WHERE name = ?", (spoiled(rng, json.loads(text)), name))
        else:
            column = rng.choice(CELLS[table := rng.choice(list(CELLS))])
            (was,) = rng.choice(file.execute(f"SELECT {column} FROM {table}").fetchall())
            file.execute(f"UPDATE {table} SET {column} = ? WHERE {column} = ?", (rng.choice(ODD_CELLS), was))


def use_session(path):
    LibraryDialog(None, past_sessions(), None).close()
    history.write_class_csv(home() / "class.csv", history.results())
    with open_records() as records:
        catch_up(records)
    with suppress(InputError):
        contents(debrief(Case(path)))
    with suppress(InputError):
        checklist = Checklist(path)
        [checklist.word_on(item) for item in checklist.items]


@pytest.fixture
def session(tmp_path):
    drill = written(tmp_path, 'drugs = true; checklist = ["Hands"]', f"{VF}seconds = 25")
    path = play(tmp_path, drill, f"0 compress; {shock_at(12)}; 18 adrenaline", started="2026-01-02T03:04:05").case.path
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("INSERT INTO shown VALUES (1, 'vf', 'shock', 1)")
    store_fact(path, "stand_in", None)
    Checklist(path).tick(Checklist(path).items[0], True, "Dr Ek")
    (home() / "sessions").mkdir(parents=True)
    return path


def test_damaged_sessions(qapp, session):
    for seed in range(60):
        path = shutil.copy(session, home() / "sessions" / "s.cprs")
        spoil_session(random.Random(seed), path)
        use_session(path)
    assert len(past_sessions()) == 1


def test_a_rate_of_zero_is_named_as_damage_in_the_list(session):
    with closing(sqlite3.connect(shutil.copy(session, home() / "sessions"))) as file, file:
        file.execute("UPDATE channels SET rate_hz = 0")
    assert "a channel's rate or resolution is impossible" in past_sessions()[0].notes


@pytest.mark.parametrize(
    "text", [DEEP, '{"later": ' + "[" * 900 + "]" * 900 + "}", '{"gain": ' + "9" * 400 + "}"], ids=len
)
def test_absurd_settings_give_the_defaults(text):
    home().mkdir()
    (home() / "settings.json").write_text(text)
    assert load_settings() == Settings()


def test_the_window_opens_with_every_setting_damaged(qapp):
    home().mkdir()
    for odd in ODD_JSON:
        fields = ", ".join(f'"{name}": {odd}' for name in asdict(Settings()))
        (home() / "settings.json").write_text(f"{{{fields}}}")
        window = MainWindow(Controller(Unconnected(), mute=True))
        window.refresh()
        window.grab()
        assert not window.has_failed
        window.close()


def test_damaged_markers_and_marks(tmp_path):
    path = as_lifepak(tmp_path)
    case = Case(path)
    save_marks(path, case.recording, [(1.0, "arrest", "")])
    save_markers(path, case.recording, [case.recording.events[0]])
    refused = 0
    for file in home().glob("markers/*"):
        whole = file.read_text()
        for text in (DEEP, *(spoiled(random.Random(seed), json.loads(whole)) for seed in range(60))):
            file.write_text(text)
            shutil.rmtree(home() / "reviews", ignore_errors=True)
            try:
                Case(path)
            except InputError:
                refused += 1
        file.write_text(whole)
    assert refused > 20
