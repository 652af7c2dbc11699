"""Sound through real PortAudio, into a private PulseAudio whose only output is recorded."""

import os
import shutil
import subprocess
import sys
from contextlib import closing

import numpy as np
import pytest
from scipy import signal

from devices.audio import tones
from tests.made import CPRSCOPE
from tools.sound_server import SoundServer

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses PulseAudio and ALSA")
ASK_THE_SPEAKER = (
    "from devices.audio import mixer, speaker; s = speaker.Speaker(mixer.Mixer()); s.tried.wait(); print(s.problem)"
)


@pytest.fixture
def room(display):
    assert shutil.which("pulseaudio"), "python3 run.py test installs PulseAudio"
    with closing(SoundServer()) as server:
        yield server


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


def ask(program, env=None):
    return subprocess.run([sys.executable, "-c", program], env=env, capture_output=True, text=True, check=True).stdout


@linux_only
def test_without_portaudio_the_speaker_says_so():
    hide = "import ctypes.util; ctypes.util.find_library = lambda name: None; "
    assert ask(hide + ASK_THE_SPEAKER) == "the PortAudio library is not installed\n"


@linux_only
def test_without_an_output_the_speaker_says_so(tmp_path):
    (tmp_path / "no-card.conf").write_text("pcm.default { type hw card 31 }")
    env = os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "no-card.conf"), "PULSE_SERVER": f"unix:{tmp_path}/none"}
    assert ask(ASK_THE_SPEAKER, env) == "no audio output was found\n"


WATCH_THE_SPEAKER = """
import time
from devices.audio import mixer, speaker
playing, told = speaker.Speaker(mixer.Mixer()), "nothing yet"
playing.tried.wait()
while True:
    if playing.problem != told:
        print(told := playing.problem, flush=True)
    time.sleep(0.02)
"""


@linux_only
def test_an_output_that_vanishes_is_announced_and_comes_back_by_itself(room):
    with subprocess.Popen(
        [sys.executable, "-c", WATCH_THE_SPEAKER],
        env=room.env,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as watcher:
        try:
            assert watcher.stdout.readline() == "None\n"
            room.stop()
            assert "audio output is gone" in watcher.stdout.readline()
            room.start()
            assert "None\n" in watcher.stdout
        finally:
            watcher.kill()
