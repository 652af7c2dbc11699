"""Files that must be refused."""

import bz2
import zipfile

import pytest

from devices.errors import InputError
from devices.files import open_recording
from tests.devices.files.made import as_edf, as_lifepak, as_zoll, csv_text


def bomb(folder):
    with zipfile.ZipFile(folder / "bad", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", bytes(60_000_000))


LAUGHS = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><ECGRecord>&b;</ECGRecord>'
REFUSED = {
    "unpacks to more than 4 GB, or 400 times": bomb,
    "unpacks to more than": lambda folder: (folder / "bad").write_bytes(bz2.compress(bytes(10**6)) * 10**4),
    "defines entities": lambda folder: (folder / "bad").write_text(LAUGHS),
    "archive is cut off": lambda folder: (folder / "bad").write_bytes(as_lifepak(folder).read_bytes()[:3000]),
    "JSON is cut off": lambda folder: (folder / "bad").write_bytes(
        bz2.decompress(as_zoll(folder).read_bytes())[:30_000]
    ),
    "cut off before its first data record": lambda folder: (folder / "bad").write_bytes(
        as_edf(folder).read_bytes()[:900]
    ),
    "header is not as OpenSignals": lambda folder: (folder / "bad").write_text(
        '# OpenSignals\n# {"a":' + "[" * 9000 + "\n0\t1" * 9
    ),
    "jump by 70.8 hours": lambda folder: (folder / "bad").write_text(csv_text() + "255000,0\n255000.004,0\n"),
    "nothing that cprscope reads": lambda folder: (folder / "bad").write_bytes(bytes(range(256))),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_damaged_or_boundless_file_is_refused(tmp_path, words):
    REFUSED[words](tmp_path)
    with pytest.raises(InputError, match=f"bad: .*{words}"):
        open_recording(tmp_path / "bad")
