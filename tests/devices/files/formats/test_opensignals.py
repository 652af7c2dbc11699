import json

import pytest

from devices.files import open_recording
from devices.recording import Request
from dsp.signals import Channel


@pytest.mark.parametrize(
    ("sensors", "asked", "mv"),
    [
        (["EMG", "ECGBIT"], {}, 0.75),
        (["RAW", "RAW"], {"ecg": "A1"}, -0.75),
        (["RAW", "RAW"], {"ecg": "A2", "scale": 0.01}, 2.56),
    ],
)
def test_a_bitalinos_channel_is_found_by_its_sensor_or_its_label(tmp_path, sensors, asked, mv):
    device = {"sensor": sensors, "label": ["A1", "A2"], "column": ["nSeq", "A1", "A2"], "resolution": [4, 10, 10]}
    header = json.dumps({"0": device | {"device": "bitalino_rev", "sampling rate": 100}})
    (tmp_path / "a.txt").write_text(f"# OpenSignals Text File Format\n# {header}\n" + "0\t256\t768\t\n" * 100)
    assert open_recording(tmp_path / "a.txt", Request(**asked)).read(0, 1)[Channel.ECG][0] == pytest.approx(mv)
