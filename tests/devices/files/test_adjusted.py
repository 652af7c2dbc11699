"""The options are obeyed in every format."""

import numpy as np
import pytest

from devices.files import open_recording
from devices.recording import Ambiguous, Request
from devices.sessions.recorder import Recorder
from dsp.signals import Channel
from tests.devices.files.made import CLIP_MV, as_edf, as_lifepak, as_zoll
from tests.made import write_record


def as_session(folder):
    recorder = Recorder(folder / "clip.cprs", {Channel.ECG: 250}, {})
    recorder.add({Channel.ECG: CLIP_MV})
    recorder.close()
    return recorder.path


@pytest.mark.parametrize(
    "save", [as_edf, as_lifepak, as_zoll, as_session, lambda folder: write_record(folder / "clip", ECG=(CLIP_MV, "mV"))]
)
def test_a_unit_a_rate_and_a_channel_are_obeyed(tmp_path, save):
    path = save(tmp_path)
    recording = open_recording(path, Request(rate_hz=500, ecg="1", ecg_unit="V"))
    assert (set(recording.rates_hz.values()), recording.duration_s) == ({500}, 6)
    np.testing.assert_allclose(recording.read(0, 6)[Channel.ECG] / (1e6 if save is as_edf else 1e3), CLIP_MV, atol=1e-3)
    with pytest.raises(Ambiguous, match="no channel 'V9'"):
        open_recording(path, Request(ecg="V9"))
