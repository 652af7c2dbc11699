import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from devices.errors import InputError
from devices.files import open_recording
from dsp.signals import Channel

STORED = Path(__file__).parents[2] / "stored"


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
        path.write_bytes(path.read_bytes()[: 9000 if damage == "cut" else 0])
    with pytest.raises(InputError, match=words):
        open_recording(path)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("UPDATE samples SET data = x'00'", r"damaged \(its channel \w+ cannot be read at 0 s\)$"),
        ("UPDATE channels SET rate_hz = 1e-300", r"damaged \(a channel's rate or resolution is impossible\)$"),
        ("UPDATE channels SET rate_hz = 'x'", "cut off or damaged$"),
        ("UPDATE samples SET first = 1e300 WHERE first = 0", "spans over a million hours"),
    ],
)
def test_damage_is_told_in_plain_words(tmp_path, damage, words):
    path = Path(shutil.copy(STORED / "format-1.cprs", tmp_path))
    with closing(sqlite3.connect(path)) as file, file:
        file.execute(damage)
    with pytest.raises(InputError, match=words):
        open_recording(path).read(0, 16)
