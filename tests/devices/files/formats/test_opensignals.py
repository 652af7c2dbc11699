import json
from datetime import datetime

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


def test_millivolts_stay_millivolts_and_a_skipped_number_is_a_gap(tmp_path):
    device = {"sensor": ["ECG"], "label": ["A1"], "column": ["nSeq", "A1"], "resolution": [4, 10]}
    header = json.dumps({"0": device | {"device": "bitalino_rev", "sampling rate": 100}})
    rows = "".join(f"{n % 16}\t0.25\t\n" for n in range(100) if n not in (47, 48))
    (tmp_path / "a.txt").write_text(f"# OpenSignals Text File Format\n# {header}\n{rows}")
    ecg_mv = open_recording(tmp_path / "a.txt").read(0, 1)[Channel.ECG]
    assert ecg_mv[46:50] == pytest.approx([0.25, float("nan"), float("nan"), 0.25], nan_ok=True)


def test_the_start_is_kept_and_a_heavy_loss_is_told(tmp_path):
    device = {"sensor": ["ECG"], "label": ["A1"], "column": ["nSeq", "A1"], "resolution": [4, 10]}
    device |= {"device": "bitalino_rev", "sampling rate": 100, "date": "2017-1-17", "time": "9:50:32.316"}
    rows = "".join(f"{n % 16}\t512\t\n" for n in range(700) if n % 7 != 3)
    (tmp_path / "a.txt").write_text(f"# OpenSignals Text File Format\n# {json.dumps({'0': device})}\n{rows}")
    recording = open_recording(tmp_path / "a.txt")
    assert (recording.started, recording.duration_s) == (datetime(2017, 1, 17, 9, 50, 32, 316_000), 7)
    assert "100 of its 700 samples are lost" in recording.remarks[0]
