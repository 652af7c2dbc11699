import numpy as np
import pytest

from devices import recording
from devices.files import open_recording
from devices.simulator.demo import Demo
from devices.source import Paced, ReadAhead
from dsp.signals import Channel
from tests.made import heart, write_record

ECG_MV = heart(4)


@pytest.fixture
def header(tmp_path):
    return write_record(tmp_path / "case", ECG=(ECG_MV, "mV"), ACC=(np.ones(1000), "g"))


@pytest.mark.parametrize("speed", [0.5, 1, 8])
def test_a_replay_takes_as_long_as_its_speed_says(header, speed):
    slept = []
    feed = recording.RecordingFeed(open_recording(header), start_s=1)
    source = Paced("case", feed, speed, clock=lambda: sum(slept), sleep=slept.append)
    assert sum(len(block[Channel.ECG]) for block in iter(source.read, None)) == 750
    assert sum(slept) == pytest.approx(3 / speed, abs=0.03)


def test_reading_ahead_changes_no_sample():
    feed = ReadAhead(Demo())
    blocks = [feed.take(duration_s) for duration_s in (0.017, 0.0, 2.5, *[0.0161] * 200)]
    for channel, samples in Demo().take(2.517 + 3.22).items():
        np.testing.assert_allclose(np.concatenate([block[channel] for block in blocks]), samples, atol=1e-9)
