"""Sound through real PortAudio, into a private PulseAudio whose only output is recorded."""

import subprocess
import time
from contextlib import closing

import pytest

from devices.audio.speaker import Speaker
from tests.devices.audio.made import clicks_per_min, heard_in, linux_only
from tests.made import CPRSCOPE


@linux_only
def test_the_demos_metronome_is_heard_at_the_target_rate(room, tmp_path):
    with heard_in(room, tmp_path / "heard"):
        subprocess.run([CPRSCOPE, "--duration", "5"], env=room.env, check=True)
    assert clicks_per_min(tmp_path / "heard") == pytest.approx(110, abs=0.5)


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


@linux_only
def test_a_speaker_that_is_plugged_in_later_is_listed_and_plays_once_it_is_chosen(room, speaker):
    room.plug_in("projector")
    assert "projector" not in speaker.report.outputs
    speaker.is_choosing = True
    while "projector" not in speaker.report.outputs:
        time.sleep(0.02)
    assert (room.is_playing("room"), room.is_playing("projector")) == (True, False)
    speaker.output = "projector"
    while not room.is_playing("projector"):
        time.sleep(0.1)


@linux_only
def test_the_default_stands_in_for_the_chosen_speaker_until_that_is_plugged_in(room, speaker):
    with closing(Speaker("projector")) as waiting:
        wait_for(waiting, None)
        room.plug_in("projector")
        while not room.is_playing("projector"):
            time.sleep(0.1)
