from datetime import datetime

from devices.events import Event, EventKind
from devices.files import open_recording
from devices.sessions import library
from tests.devices.sessions.made import recorder_at
from tests.made import heart, write_record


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
    path = write_record(tmp_path / "case", ECG=(heart(2), "mV"))
    markers = [Event(1.0, EventKind.MARKER, "here")]
    before = path.read_bytes()
    library.save_markers(path, open_recording(path), markers)
    assert (library.load_markers(path, open_recording(path)), path.read_bytes()) == (markers, before)


def test_the_hidden_files_that_macos_leaves_are_not_listed():
    path = library.new_session_path(datetime.now())
    recorder_at(path).close()
    path.with_name(f"._{path.name}").write_bytes(b"\x00\x05\x16\x07")
    assert [entry.path for entry in library.past_sessions()] == [path]
