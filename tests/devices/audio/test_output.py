import os
import subprocess
import sys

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
