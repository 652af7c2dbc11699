import os
import subprocess
import sys
from types import SimpleNamespace

from devices.audio import output
from tests.devices.audio.made import linux_only

ASK_THE_OUTPUT = """
import time
from devices.audio import mixer, output
playing = output.Output(mixer.Mixer(), "")
while not playing.report.tried:
    time.sleep(0.02)
print(playing.report.problem)
"""


def ask(program, env=None):
    return subprocess.run([sys.executable, "-c", program], env=env, capture_output=True, text=True, check=True).stdout


@linux_only
def test_without_portaudio_it_says_so():
    hide = "import ctypes.util; ctypes.util.find_library = lambda name: None; "
    assert ask(hide + ASK_THE_OUTPUT) == "the PortAudio library is not installed\n"


@linux_only
def test_without_an_output_it_says_so(tmp_path):
    (tmp_path / "no-card.conf").write_text("pcm.default { type hw card 31 }")
    env = os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "no-card.conf"), "PULSE_SERVER": f"unix:{tmp_path}/none"}
    assert ask(ASK_THE_OUTPUT, env) == "no audio output was found\n"


def test_on_windows_each_speaker_is_listed_once_by_its_whole_name(monkeypatch):
    whole = [
        "Speakers (Realtek High Definition Audio)",
        "Headset",
        *(f"Monitor (NVIDIA High Definition {n})" for n in "12"),
    ]
    interfaces = {
        "MME": ["Microsoft Sound Mapper - Output", *(name[:31] for name in whole)],
        "Windows DirectSound": ["Primary Sound Driver", *whole],
        "Windows WASAPI": whole,
        "Windows WDM-KS": ["Speakers (Realtek HD Audio output)"],
    }
    listed = [(number, name) for number, names in enumerate(interfaces.values()) for name in names]
    devices = [{"index": n, "hostapi": h, "name": name, "max_output_channels": 2} for n, (h, name) in enumerate(listed)]
    windows = SimpleNamespace(
        query_hostapis=lambda: [{"name": name} for name in interfaces],
        query_devices=lambda: devices,
        default=SimpleNamespace(device=(-1, 0)),
    )
    monkeypatch.setitem(sys.modules, "sounddevice", windows)
    assert output.output_names() == tuple(whole)
    assert [output._number_of(name, windows) for name in (*whole, whole[0][:31], "gone")] == [1, 2, 8, 9, 1, 0]
