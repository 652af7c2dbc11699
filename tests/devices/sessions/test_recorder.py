import shutil
import signal
import subprocess
import sys
import time
from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pytest

from devices import unsaved
from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from devices.sessions import library, schema
from dsp.signals import Channel
from tests.devices.sessions.made import RATES_HZ, recorder_at
from tests.disks import full_disk
from tests.made import PATIENCE_MS, heart


def test_a_session_holds_samples_gaps_facts_and_events(tmp_path):
    block = schema.as_stored(
        {Channel.ECG: np.where(np.arange(1000) // 100 == 4, np.nan, heart(4)), Channel.DEPTH: np.arange(200.0)}
    )
    recorder = recorder_at(tmp_path / "s.cprs", source="Åsa's")
    marker = Event(1.5, EventKind.MARKER, "'); DROP TABLE events; --")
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


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "s.cprs").write_text("precious")
    with pytest.raises(InputError, match="exists already"):
        recorder_at(tmp_path / "s.cprs")
    assert (tmp_path / "s.cprs").read_text() == "precious"
    now = datetime(2026, 1, 2, 3, 4, 5)
    recorder_at(library.new_session_path(now)).close()
    assert library.new_session_path(now).name == "2026-01-02 03.04.05 (2).cprs"


def test_on_a_full_disk_a_session_goes_on_in_memory_and_is_saved_once_there_is_room(tmp_path):
    path = tmp_path / "s.cprs"
    recorder = recorder_at(path)
    ecg_mv = schema.as_stored({Channel.ECG: heart(60)})[Channel.ECG]
    recorder.add({Channel.ECG: ecg_mv[:5000]})
    recorder.save()
    with full_disk():
        recorder.add({Channel.ECG: ecg_mv[5000:]})
        recorder.close()
        library.store_fact(path, "later", 7)
        problem = recorder.problem
        from_memory = open_recording(path).read(0, 60)[Channel.ECG]
    assert problem.startswith("Not saved yet")
    deadline_s = time.perf_counter() + PATIENCE_MS / 1000
    while recorder.problem and time.perf_counter() < deadline_s:
        time.sleep(0.05)
    copy = open_recording(shutil.copy(path, tmp_path / "copy.cprs"))
    np.testing.assert_array_equal([from_memory, copy.read(0, 60)[Channel.ECG]], [ecg_mv, ecg_mv])
    assert (copy.facts, recorder.problem) == ({"later": 7}, None)


def test_a_disk_with_no_room_is_called_full(tmp_path, monkeypatch):
    recorder = recorder_at(tmp_path / "s.cprs")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    with full_disk():
        recorder.add({Channel.ECG: heart(1)})
        recorder.close()
    assert "the disk is full" in recorder.problem


def test_what_follows_the_loss_of_a_drive_never_replaces_what_is_on_it(tmp_path):
    recorder = recorder_at(tmp_path / "stick" / "s.cprs")
    recorder.add({Channel.ECG: np.ones(500)})
    recorder.save()
    (tmp_path / "stick").rename(tmp_path / "away")
    recorder.add({Channel.ECG: np.zeros(500)})
    recorder.close()
    (tmp_path / "away").rename(tmp_path / "stick")
    for file in unsaved.waiting():
        unsaved.try_to_save(file)
    first, rest = (open_recording(tmp_path / "stick" / name) for name in ("s.cprs", "s continued.cprs"))
    assert (first.read(0, 2)[Channel.ECG].sum(), rest.read(2, 4)[Channel.ECG].sum()) == (500, 0)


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
