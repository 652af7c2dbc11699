import tarfile

import pytest

from devices.errors import InputError
from devices.files import open_recording


@pytest.mark.parametrize("layout", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_a_name_of_megabytes_is_refused_before_it_is_read(tmp_path, layout):
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz", format=layout) as archive:
        archive.addfile(tarfile.TarInfo("first"))
        archive.addfile(tarfile.TarInfo("a" * 2_000_000))
    with pytest.raises(InputError, match="longer than any name needs"):
        open_recording(tmp_path / "a.tar.gz")
