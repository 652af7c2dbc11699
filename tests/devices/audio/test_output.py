import json
import os
import subprocess
import sys

import pytest

from tests.devices.audio.made import clicks_per_min, heard_in, linux_only

ASK_THE_OUTPUT = """
import time
from devices.audio import mixer, output
playing = output.Output(mixer.Mixer(), "")
while not playing.report.tried:
    time.sleep(0.02)
print(playing.report.problem)
"""
ON_WINDOWS = """
import json, sys, time
from devices.audio import mixer, output
from tests.devices.audio.windows import WindowsSound
sys.modules["sounddevice"] = windows = WindowsSound({refuses!r})
playing = output.Output(mixer.Mixer(), "")
while not playing.report.tried:
    time.sleep(0.02)
print(json.dumps(windows.playing))
"""
AT_ITS_OWN_RATE = """
import os, time, sounddevice
from devices.audio import mixer, output
rates_hz = set()
def only_its_own(rate_hz, device, real=sounddevice.OutputStream, **options):
    if rate_hz != sounddevice.query_devices(device)["default_samplerate"]:
        raise sounddevice.PortAudioError("Invalid sample rate", -9997)
    rates_hz.add(rate_hz)
    return real(rate_hz, device=device, **options)
sounddevice.OutputStream = only_its_own
ticking = mixer.Mixer()
ticking.metronome_per_min = 110
playing = output.Output(ticking, "")
while playing._frames_played < 5 * 48_000 and not playing.report.problem:
    time.sleep(0.02)
print(rates_hz, flush=True)
os._exit(0)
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


def on_windows(refuses):
    """The interface, rate and buffer of each stream that plays, on a Windows that refuses to start some."""
    return json.loads(ask(ON_WINDOWS.format(refuses=refuses)))


def test_on_windows_both_streams_go_through_wasapi_which_converts_the_rate():
    wasapi = ["Windows WASAPI", 48_000, {"auto_convert": True}]
    assert on_windows(refuses="") == [[*wasapi, 0.04], [*wasapi, 0.012]]


def test_if_wasapi_fails_there_is_one_stream_through_mme_with_a_safe_buffer():
    assert on_windows(refuses="Windows WASAPI") == [["MME", 48_000, None, 0.12]]


@linux_only
def test_a_speaker_that_takes_only_its_own_rate_plays_the_metronome_at_its_pitch_and_tempo(room, tmp_path):
    with heard_in(room, tmp_path / "heard"):
        assert ask(AT_ITS_OWN_RATE, room.env) == "{44100.0}\n"
    assert clicks_per_min(tmp_path / "heard") == pytest.approx(110, abs=0.5)
