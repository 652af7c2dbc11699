"""Reading a recording where there is no room for temporary files."""

import errno
import tempfile

import pytest

from devices import spool
from devices.errors import InputError
from devices.files import open_recording
from tests.devices.files.made import as_edf, as_zoll, csv_text, open_csv
from tests.made import heart, write_record

NO_ROOM = "needs room for temporary files, and the disk is full"


@pytest.fixture
def no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.setattr(tempfile, "_candidate_tempdir_list", lambda: [str(tmp_path / "none")])


@pytest.mark.usefixtures("no_temporary_folder")
def test_a_small_table_and_an_edf_need_no_room(tmp_path):
    assert open_csv(tmp_path, csv_text()).duration_s == 4
    assert open_recording(as_edf(tmp_path)).duration_s == 12


@pytest.mark.usefixtures("no_temporary_folder")
def test_whatever_needs_room_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "IN_MEMORY_BYTES", 100)
    (table := tmp_path / "long.csv").write_text(csv_text())
    header = write_record(tmp_path / "case", II=(heart(4), "mV")).with_suffix(".hea")
    header.write_text(header.read_text().replace(" 1000", " 0", 1))  # a length of 0 needs a mended copy
    for path in (table, header, as_zoll(tmp_path)):
        with pytest.raises(InputError, match=NO_ROOM):
            open_recording(path)


def test_a_disk_that_fills_while_a_table_is_read_says_so(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "write", refuse)
    with pytest.raises(InputError, match=NO_ROOM):
        open_csv(tmp_path, csv_text())
