import pytest

from app.review.spreadsheets import write_spreadsheet
from app.ui.debrief.blocks import Text
from app.ui.debrief.pdf import write_pdf
from devices.drafts import drafts_for, write_whole
from devices.errors import InputError
from tests.disks import full_disk

WRITERS = {
    "bytes": lambda path: write_whole(path, b"new"),
    "spreadsheet": lambda path: write_spreadsheet(path, [["new"]]),
    "pdf": lambda path: write_pdf([Text("new")], path),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, qapp, kind):
    (path := tmp_path / "file").write_text("old")
    with pytest.raises(InputError, match="file: it cannot be written"), full_disk():
        WRITERS[kind](path)
    assert {one.name: one.read_text() for one in tmp_path.iterdir()} == {"file": "old"}


def test_a_link_and_a_files_rights_are_kept(tmp_path):
    (path := tmp_path / "file").touch(0o640)
    (link := tmp_path / "link").symlink_to(path)
    write_whole(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"new", 0o640)


def test_files_that_belong_together_come_together_or_not_at_all(tmp_path):
    def write():
        with drafts_for(tmp_path / "out", tmp_path) as scratch:
            (scratch / "first").write_text("whole")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert not (tmp_path / "out").exists()
