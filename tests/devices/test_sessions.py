import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from devices.sessions import library, schema
from devices.sessions.recorder import Recorder
from dsp.signals import Channel
from tests.made import heart, write_record

RATES_HZ = {Channel.ECG: 250, Channel.DEPTH: 50}
STORED = Path(__file__).parents[1] / "stored"


def recorder_at(path, **facts):
    return Recorder(path, RATES_HZ, facts, saves_by_itself=False)


@given(st.lists(st.floats(-1e8, 1e8) | st.just(np.nan), min_size=1))
def test_samples_come_back_exactly_as_the_live_pipeline_had_them(values):
    samples, step = schema.as_stored({Channel.ECG: np.array(values)})[Channel.ECG], schema.step_of(Channel.ECG)
    np.testing.assert_array_equal(schema.unpack(schema.pack(samples, step), len(samples), step), samples)
    np.testing.assert_allclose(samples, values, atol=4e-5)


def test_a_session_holds_samples_gaps_facts_and_events(tmp_path):
    block = schema.as_stored(
        {Channel.ECG: np.where(np.arange(1000) // 100 == 4, np.nan, heart(4)), Channel.DEPTH: np.arange(200.0)}
    )
    recorder, marker = (
        recorder_at(tmp_path / "s.cprs", source="Åsa's"),
        Event(1.5, EventKind.MARKER, "'); DROP TABLE events; --"),
    )
    for second in range(4):
        recorder.add({channel: np.split(samples, 4)[second] for channel, samples in block.items()})
        recorder.save()
    recorder.note(marker)
    recorder.close()
    session = open_recording(tmp_path / "s.cprs")
    assert (session.rates_hz, session.duration_s, session.facts, session.events) == (
        RATES_HZ,
        4,
        {"source": "Åsa's"},
        [marker],
    )
    np.testing.assert_array_equal(session.read(1.2, 3.2)[Channel.ECG], block[Channel.ECG][300:800])
    np.testing.assert_array_equal(session.read(0, 4)[Channel.DEPTH], block[Channel.DEPTH])
    assert [path.name for path in tmp_path.iterdir()] == ["s.cprs"]


def test_a_session_of_format_1_opens_whole(tmp_path):
    session = open_recording(Path(shutil.copy(STORED / "format-1.cprs", tmp_path)))
    block = session.read(0, session.duration_s)
    assert (session.rates_hz, session.duration_s) == ({Channel.ECG: 250, Channel.DEPTH: 250}, 16)
    assert [np.nansum(samples) for samples in block.values()] == pytest.approx([242.8, 44466.6], abs=0.5)
    assert np.flatnonzero(np.isnan(block[Channel.ECG])).tolist() == list(range(500, 510))
    assert {event.label() for event in session.events} >= {
        "marker: Adrenalin 1 mg ✓",
        "filter: auto",
        "guideline: adult",
    }
    assert (session.facts["source"], session.shown()[-1].verdict.advice) == ("Demo", "shock")


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "s.cprs").write_text("precious")
    with pytest.raises(InputError, match="exists already"):
        recorder_at(tmp_path / "s.cprs")
    assert (tmp_path / "s.cprs").read_text() == "precious"
    now = datetime(2026, 1, 2, 3, 4, 5)
    recorder_at(library.new_session_path(now)).close()
    assert library.new_session_path(now).name == "2026-01-02 03.04.05 (2).cprs"


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("newer", "a newer cprscope wrote it, in format 2"),
        ("cut", "cut off or damaged"),
        ("empty", "not a cprscope session"),
    ],
)
def test_a_session_that_cannot_be_read_says_why(tmp_path, damage, words):
    path = Path(shutil.copy(STORED / "format-1.cprs", tmp_path))
    if damage == "newer":
        with closing(sqlite3.connect(path)) as file:
            file.execute("PRAGMA user_version = 2")
    else:
        path.write_bytes(path.read_bytes()[: 9000 * (damage == "cut")])
    with pytest.raises(InputError, match=words):
        open_recording(path)


def test_a_full_disk_is_announced_and_nothing_is_lost_once_there_is_room(tmp_path):
    recorder, ecg_mv = recorder_at(tmp_path / "s.cprs"), schema.as_stored({Channel.ECG: heart(60)})
    recorder._file.execute("PRAGMA max_page_count = 1")  # SQLite then fails exactly as on a full disk
    recorder.add(ecg_mv)
    recorder.save()
    assert "the disk is full" in recorder.problem
    recorder._file.execute("PRAGMA max_page_count = 100000")
    recorder.close()
    assert recorder.problem is None
    np.testing.assert_array_equal(open_recording(tmp_path / "s.cprs").read(0, 60)[Channel.ECG], ecg_mv[Channel.ECG])


KEEP_RECORDING = """
import itertools, sys, time, numpy as np
from pathlib import Path
from devices.sessions import recorder
from dsp.signals import Channel
recorder.COMMIT_S = 0.002  # so that a kill often lands in the middle of a commit
session = recorder.Recorder(Path(sys.argv[1]), {Channel.ECG: 250}, {})
for first in itertools.count(0, 5):
    session.add({Channel.ECG: np.arange(first, first + 5.0)})
    time.sleep(0.001)
    if not session._blocks and not session._unsaved:
        print(flush=True)
"""


def test_a_recording_that_is_killed_at_a_random_moment_opens_and_is_whole_so_far(tmp_path):
    paths = [tmp_path / f"{number}.cprs" for number in range(4)]
    programs = [
        subprocess.Popen([sys.executable, "-c", KEEP_RECORDING, path], stdout=subprocess.PIPE) for path in paths
    ]
    for program, wait_s in zip(programs, np.random.default_rng(0).uniform(0, 0.2, len(paths)), strict=True):
        for _ in range(5):
            program.stdout.readline()
        time.sleep(wait_s)
        program.send_signal(signal.SIGKILL)
        program.communicate()
    for path in paths:
        session = open_recording(path)
        samples = session.read(0, session.duration_s)[Channel.ECG]
        assert len(samples) >= 5
        np.testing.assert_array_equal(samples, np.arange(len(samples)))


def test_the_library_lists_sessions_from_anywhere_and_searches_them_as_plain_text(tmp_path):
    for path, started, note in (
        (library.new_session_path(datetime.now()), "2026-03-01", "100% effort"),
        (tmp_path / "far.cprs", "2026-04-01", "Müller"),
    ):
        recorder = recorder_at(path, started=started)
        recorder.note(Event(0, EventKind.MARKER, note))
        recorder.close()
        library.remember_session(path)
    entries = library.past_sessions()
    found = {
        search: [entry.started for entry in entries if entry.matches(search)] for search in ("", "%", "MÜLLER far")
    }
    assert found == {"": ["2026-04-01", "2026-03-01"], "%": ["2026-03-01"], "MÜLLER far": ["2026-04-01"]}


def test_markers_on_another_format_are_kept_without_touching_it(tmp_path):
    path, markers = write_record(tmp_path / "case", ECG=(heart(2), "mV")), [Event(1.0, EventKind.MARKER, "here")]
    before = path.read_bytes()
    library.save_markers(path, open_recording(path), markers)
    assert (library.load_markers(path, open_recording(path)), path.read_bytes()) == (markers, before)
