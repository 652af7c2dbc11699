import signal
import subprocess
import sys
import time
from datetime import datetime

import numpy as np
import pytest

from devices.errors import InputError
from devices.events import Event, EventKind
from devices.files import open_recording
from devices.sessions import library, schema
from dsp.signals import Channel
from tests.devices.sessions.made import RATES_HZ, recorder_at
from tests.made import heart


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


def test_a_full_disk_is_announced_and_nothing_is_lost_once_there_is_room(tmp_path):
    recorder = recorder_at(tmp_path / "s.cprs")
    ecg_mv = schema.as_stored({Channel.ECG: heart(60)})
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
