"""Sound through real PortAudio, into a private PulseAudio whose only output is recorded."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from devices.audio import tones
from tests.made import CPRSCOPE

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses PulseAudio and ALSA")
ASK_THE_SPEAKER = "from devices.audio import mixer, speaker; print(speaker.Speaker(mixer.Mixer()).problem)"


@pytest.fixture
def sound_server(display):
    assert shutil.which("pulseaudio"), "python3 run.py test installs PulseAudio"
    with tempfile.TemporaryDirectory() as name:  # a socket's path must be short
        folder, socket = Path(name), Path(name) / "socket"
        (folder / ".asoundrc").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
        env = os.environ | {"HOME": name, "XDG_RUNTIME_DIR": name, "PULSE_SERVER": f"unix:{socket}"}
        modules = [
            "module-null-sink sink_name=room rate=48000 norewinds=1",
            f"module-native-protocol-unix socket={socket} auth-anonymous=1",
        ]
        command = ["pulseaudio", "-n", "--exit-idle-time=-1", *(f"--load={module}" for module in modules)]
        with subprocess.Popen(command, env=env, stderr=subprocess.DEVNULL) as server:
            try:
                while not socket.exists():
                    assert server.poll() is None, "PulseAudio did not start"
                    time.sleep(0.02)
                yield env
            finally:
                server.terminate()


@linux_only
def test_the_demos_metronome_is_heard_at_the_target_rate(sound_server, tmp_path):
    listen = [
        "parec",
        "--device=room.monitor",
        "--format=float32le",
        "--channels=1",
        "--rate=48000",
        "--latency-msec=20",
    ]
    with (tmp_path / "heard").open("wb") as file, subprocess.Popen(listen, env=sound_server, stdout=file) as listener:
        try:
            subprocess.run([CPRSCOPE, "--duration", "5"], env=sound_server, check=True)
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
