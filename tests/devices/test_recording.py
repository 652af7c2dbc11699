import numpy as np
import pytest
from hypothesis import given

from devices import recording
from devices.files import open_recording
from dsp.signals import Channel
from tests.made import block_sizes, heart, write_record

ECG_MV = heart(4)


@pytest.fixture(scope="module")
def odd_rate(tmp_path_factory):
    return open_recording(write_record(tmp_path_factory.mktemp("odd") / "case", 128.5, ECG=(ECG_MV, "mV")))


@given(sizes=block_sizes)
def test_a_feed_hands_out_every_sample_once(odd_rate, sizes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recording, "CHUNK_S", 1.3)
        feed = recording.RecordingFeed(odd_rate)
        pieces = []
        while (block := feed.take(sizes[len(pieces) % len(sizes)] / 300)) is not None:
            pieces.append(block[Channel.ECG])
    np.testing.assert_allclose(np.concatenate(pieces), ECG_MV, atol=1e-4)
