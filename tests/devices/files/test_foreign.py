import gzip

import pytest

from devices.errors import InputError
from devices.files import open_recording

FILES = {
    "a Philips ECG": ("a.xml", '<?xml version="1.0"?>\n<restingecgdata xmlns="x"></restingecgdata>'.encode("utf-16")),
    "a GE MUSE ECG": ("a.xml", b"<?xml?><!DOCTYPE RestingECG><RestingECG/>"),
    "XML with the root <other>": ("a.xml", b'<?xml version="1.0"?><other/>'),
    "ZOLL's list of compressions": ("a.csv", b"sec,msec,D,CPM,Vr\n" + b"1,200,52,110,400\n" * 50),
    "an SCP-ECG file": ("a.scp", bytes(16) + b"SCPECG" + bytes(50)),
    "version 7.3": ("a.mat", b"MATLAB 7.3 MAT-file" + bytes(600)),
    "a PDF": ("a.pdf", b"%PDF-1.4\n1 0 obj\n"),
    "a Vital Recorder file": ("a.vital", gzip.compress(b"VITA", mtime=0)),
    "a.pdf: it is a PDF": ("a.pdf.gz", gzip.compress(b"%PDF-1.4\n")),
}


@pytest.mark.parametrize("words", FILES)
def test_a_known_format_is_named_for_what_it_is(tmp_path, words):
    name, content = FILES[words]
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=words):
        open_recording(tmp_path / name)
