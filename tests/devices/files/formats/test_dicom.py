from datetime import datetime
from pathlib import Path

import numpy as np
import pydicom
import pytest
from pydicom import examples

from devices.errors import InputError
from devices.files import open_recording
from devices.recording import Request
from dsp.signals import Channel

SAMPLE = Path(examples.get_path("waveform"))


@pytest.mark.parametrize(("asked", "column"), [(None, 0), ("Lead II", 1)])
def test_the_librarys_own_ecg_opens_in_millivolts(asked, column):
    recording = open_recording(SAMPLE, Request(ecg=asked))
    expected_uv = pydicom.dcmread(SAMPLE).waveform_array(0)[:, column]
    np.testing.assert_allclose(recording.read(0, 10)[Channel.ECG], expected_uv / 1000)
    assert (recording.duration_s, recording.started) == (10, datetime(2013, 1, 25, 10, 59, 19))
    assert "Lead V6" in recording.remarks[0]


def test_padding_is_a_gap(tmp_path):
    data = pydicom.dcmread(SAMPLE)
    group = data.WaveformSequence[0]
    group.add_new("WaveformPaddingValue", "OW", b"\x00\x80")
    group.WaveformData = b"\x00\x80" * 12 * 100 + group.WaveformData[2400:]
    data.save_as(tmp_path / "ecg")
    assert np.isnan(open_recording(tmp_path / "ecg").read(0, 10)[Channel.ECG]).sum() == 100


def test_a_picture_and_a_cut_file_are_named(tmp_path):
    (tmp_path / "cut.dcm").write_bytes(SAMPLE.read_bytes()[:100_000])
    for path, words in ((Path(examples.get_path("ct")), "no waveform"), (tmp_path / "cut.dcm", "cut off")):
        with pytest.raises(InputError, match=words):
            open_recording(path)
