import os

import pytest

from app.review import cache
from app.review.cache import Cache
from devices.home import home

SMALL = Cache("small", 3500)


def entries():
    return list(SMALL.folder.iterdir())


def test_an_entry_is_found_only_by_its_key_and_by_this_program(monkeypatch):
    SMALL.put(b"key", b"Ward 7")
    assert (SMALL.get(b"key"), SMALL.get(b"other")) == (b"Ward 7", None)
    assert b"Ward" not in entries()[0].read_bytes()
    monkeypatch.setattr(cache, "program_digest", lambda: b"the next release")
    assert SMALL.get(b"key") is None


def test_the_programs_digest_is_steady_and_follows_its_files(tmp_path, monkeypatch):
    assert cache.program_digest.__wrapped__() == cache.program_digest.__wrapped__()
    monkeypatch.setattr(cache, "ROOT", tmp_path)
    monkeypatch.setattr(cache, "PROGRAM", ("*.py",))
    monkeypatch.setattr(cache, "DATA", ())
    digests = []
    for text in ("a = 1", "a = 1", "a = 2"):
        (tmp_path / "a.py").write_text(text)
        os.utime(tmp_path / "a.py", (1e9, 1e9))
        digests.append(cache.program_digest.__wrapped__())
    assert digests[0] == digests[1] != digests[2]


@pytest.mark.parametrize("spoil", [lambda x: b"", lambda x: x[:-1], lambda x: x[:14] + bytes([x[14] ^ 1]) + x[15:]])
def test_a_damaged_entry_is_not_found_and_is_replaced(spoil):
    SMALL.put(b"key", b"figures")
    entries()[0].write_bytes(spoil(entries()[0].read_bytes()))
    assert SMALL.get(b"key") is None
    SMALL.put(b"key", b"figures")
    assert SMALL.get(b"key") == b"figures"


def test_an_entry_under_anothers_name_is_not_found():
    SMALL.put(b"first", b"1")
    SMALL.put(b"second", b"2")
    entries()[0].replace(entries()[1])
    assert (SMALL.get(b"first"), SMALL.get(b"second")) == (None, None)


def test_the_entry_that_was_unused_for_longest_goes():
    for key in (b"a", b"b", b"c"):
        SMALL.put(key, os.urandom(1000))
        for path in entries():
            os.utime(path, (0, path.stat().st_mtime - 60))
    SMALL.get(b"a")
    SMALL.put(b"d", os.urandom(1000))
    assert [bool(SMALL.get(key)) for key in (b"a", b"b", b"c", b"d")] == [True, False, True, True]


def test_a_folder_that_cannot_be_written_stops_nothing():
    home().mkdir()
    (home() / "cache").write_text("in the way")
    SMALL.put(b"key", b"figures")
    assert SMALL.get(b"key") is None
