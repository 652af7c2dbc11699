import pytest

from devices.files.stamp import stamp

FILES = {"long.hea": "long/1 1 250\npart 9", "part.hea": "part 1 250\nsignals.bin 16", "x_Continuous_Waveform.xml": ""}


@pytest.mark.parametrize(
    ("recording", "changed", "matters"),
    [
        ("long.hea", "long.atr", True),
        ("long.hea", "part.hea", True),
        ("long.hea", "signals.bin", True),
        ("long.hea", "longer.hea", False),
        ("x_Continuous_Waveform.xml", "x_CprEventLog.xml", True),
        ("", "new.csv", True),
    ],
)
def test_a_stamp_follows_every_file_of_a_recording(tmp_path, recording, changed, matters):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    before = stamp(tmp_path / recording)
    (tmp_path / changed).write_text("new")
    assert (stamp(tmp_path / recording) != before) is matters
