from types import SimpleNamespace

import numpy as np

from devices.audio import tones
from devices.audio.express import Express
from devices.audio.sound_queue import SoundQueue


def sound_card(opens=True):
    def stream(*_, **__):
        if not opens:
            raise OSError
        return SimpleNamespace(start=lambda: None, close=lambda: None)

    return SimpleNamespace(OutputStream=stream, PortAudioError=OSError)


def played(express, seconds=0.01, ran_dry=False):
    out = np.zeros((round(48_000 * seconds), 1), np.float32)
    express.fill(out, len(out), None, SimpleNamespace(output_underflow=ran_dry))
    return out[:, 0]


def left_of(express, *sounds):
    queue = SoundQueue()
    queue.metronome_per_min = 110
    for sound in sounds:
        queue.play(sound)
    return [len(cue.sound) for cue in express.take_tones(queue.take_orders(0)).cues]


def test_it_plays_a_depth_tone_and_leaves_the_alarm_and_the_metronome():
    express = Express()
    with express.playing(sound_card(), 0):
        played(express)
        assert left_of(express, tones.ON_TARGET, tones.ALARM) == [len(tones.ALARM)]
        np.testing.assert_array_equal(played(express, 0.11), tones.ON_TARGET)


def test_tones_stay_with_the_main_stream_if_a_second_cannot_be_opened():
    express = Express()
    with express.playing(sound_card(opens=False), 0):
        assert left_of(express, tones.ON_TARGET) == [len(tones.ON_TARGET)]


def test_it_gives_the_tones_back_for_as_long_as_it_keeps_running_dry():
    express = Express()
    with express.playing(sound_card(), 0):
        for _ in range(30):
            played(express, ran_dry=True)
        assert left_of(express, tones.ON_TARGET) == [len(tones.ON_TARGET)]
        played(express, 11)
        assert left_of(express, tones.ON_TARGET) == []
