import numpy as np
import pytest
from scipy.io import savemat

from devices.errors import InputError
from devices.files import open_recording
from devices.recording import Ambiguous, Request
from dsp.signals import Channel
from tests.made import heart

ECG_MV = heart(4)
ACC_G = np.ones(1000)
BOTH = np.array([ECG_MV, ACC_G])
LAYOUTS = {
    "vectors": {"ecg_mv": ECG_MV, "acc_g": ACC_G, "Fs": 250},
    "with a time": {"ECG": 1000 * ECG_MV, "ECG_unit": "uV", "acc_g": ACC_G, "t": 5 + np.arange(1000) / 250},
    "structs": {"rec": {"ecg": {"data": ECG_MV, "unit": "mV"}, "acc": {"data": ACC_G, "unit": "g"}, "fs": 250}},
    "a matrix": {"signals": BOTH, "labels": np.array(["II (mV)", "ACC (g)"], object), "sampling_rate": 250},
    "BIOPAC": {"data": BOTH.T, "labels": ["ECG", "ACC"], "units": ["mV", "g"], "isi": 4, "isi_units": "ms"},
    "LabChart": {
        **{"data": BOTH.ravel(), "datastart": [1, 1001], "dataend": [1000, 2000], "samplerate": [250, 250]},
        **{"titles": ["ECG", "ACC"], "unittext": ["g", "mV"], "unittextmap": [2, 1]},
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_usual_layout_gives_the_same_signals(tmp_path, layout):
    savemat(tmp_path / "a.mat", LAYOUTS[layout], do_compression=True)
    recording = open_recording(tmp_path / "a.mat")
    assert (recording.rates_hz, recording.duration_s) == ({Channel.ECG: 250, Channel.ACC: 250}, 4)
    np.testing.assert_allclose(list(recording.read(0, 4).values()), BOTH)


def test_what_the_file_leaves_open_is_asked_for_and_each_option_works(tmp_path):
    savemat(path := tmp_path / "a.mat", {"val": BOTH[::-1]}, format="4")
    given = {}
    for flag, option in (("--ecg", {"ecg": "2"}), ("--ecg-unit", {"ecg_unit": "mV"}), ("--rate", {"rate_hz": 250})):
        with pytest.raises(Ambiguous, match=flag):
            open_recording(path, Request(**given))
        given |= option
    np.testing.assert_allclose(open_recording(path, Request(**given)).read(0, 4)[Channel.ECG], ECG_MV)


def test_a_cut_file_and_one_that_swells_are_refused(tmp_path):
    savemat(path := tmp_path / "a.mat", LAYOUTS["vectors"])
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="cut off"):
        open_recording(path)
    savemat(path, {"ecg_mv": np.zeros(8_000_000, np.int8)}, do_compression=True)
    with pytest.raises(InputError, match="times its size"):
        open_recording(path)
