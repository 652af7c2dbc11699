"""Sound through real PortAudio, into a private PulseAudio whose only output is recorded."""

import subprocess
import time
from contextlib import closing

import numpy as np
import pytest
from scipy import signal

from devices.audio import tones
from devices.audio.speaker import Speaker
from tests.devices.audio.made import linux_only
from tests.made import CPRSCOPE


@linux_only
def test_the_demos_metronome_is_heard_at_the_target_rate(room, tmp_path):
    listen = [
        "parec",
        "--device=room.monitor",
        "--format=float32le",
        "--channels=1",
        "--rate=48000",
        "--latency-msec=20",
    ]
    with (tmp_path / "heard").open("wb") as file, subprocess.Popen(listen, env=room.env, stdout=file) as listener:
        try:
            subprocess.run([CPRSCOPE, "--duration", "5"], env=room.env, check=True)
        finally:
            listener.terminate()
    likeness = signal.correlate(np.fromfile(tmp_path / "heard", np.float32), tones.CLICK) / (tones.CLICK @ tones.CLICK)
    clicks, _ = signal.find_peaks(likeness, height=0.5, distance=4800)
    assert len(clicks) >= 5
    assert 60 * 48_000 / np.median(np.diff(clicks)) == pytest.approx(110, abs=0.5)


@pytest.fixture
def speaker(room, monkeypatch):
    for name, value in room.env.items():
        monkeypatch.setenv(name, value)
    with closing(Speaker()) as made:
        wait_for(made, None)
        yield made


def wait_for(speaker, words):
    """The tests' time limit ends a wait in vain."""
    while not ((report := speaker.report).tried and (words in (report.problem or "") if words else not report.problem)):
        time.sleep(0.02)


@linux_only
def test_an_output_that_vanishes_is_announced_and_comes_back_by_itself(room, speaker):
    room.stop()
    wait_for(speaker, "audio output is gone")
    room.start()
    wait_for(speaker, None)
    assert "default" in speaker.report.outputs


@linux_only
def test_a_player_that_crashes_is_replaced_and_none_outlives_the_speaker(speaker):
    (first := speaker._player).kill()
    wait_for(speaker, "starting again")
    wait_for(speaker, None)
    second = speaker._player
    assert (second is first, second.poll()) == (False, None)
    speaker.close()
    assert second.wait(5) is not None
