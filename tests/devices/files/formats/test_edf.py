import numpy as np
import pytest

from devices.files import open_recording
from dsp.signals import Channel
from tests.devices.files.made import CLIP_MV, as_edf


@pytest.mark.parametrize("unit", [b"\xb5V", "µV".encode(), "μV".encode(), b"\x83\xcaV", b"UV"])
def test_edf_microvolts_in_any_spelling(tmp_path, unit):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"uV      ", unit.ljust(8), 1))
    np.testing.assert_allclose(open_recording(path).read(0, 12)[Channel.ECG], CLIP_MV, atol=1e-4)


def test_the_gaps_of_a_discontinuous_edf_keep_their_length(tmp_path):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+11\x14\x14", b"+15\x14\x14"))
    ecg_mv = open_recording(path).read(0, 16)[Channel.ECG]
    np.testing.assert_allclose(ecg_mv, np.insert(CLIP_MV, 2750, np.full(1000, np.nan)), atol=1e-4)
