import numpy as np
from hypothesis import given

from devices.audio import tones
from devices.audio.mixer import Mixer
from tests.made import block_sizes, spans


def onsets(sound, quiet=4800):
    loud = np.flatnonzero(np.abs(sound) > 1e-4)
    return loud[np.diff(loud, prepend=-(10**9)) > quiet]


@given(block_sizes)
def test_the_metronome_keeps_time_to_the_sample_whatever_the_buffer(sizes):
    mixer = Mixer()
    mixer.metronome_per_min = 110
    sound = np.concatenate([mixer.render(span.stop - span.start) for span in spans(480_000, [10 * n for n in sizes])])
    clicks = onsets(sound)[:18]
    assert np.abs(clicks - clicks[0] - np.arange(18) * 48_000 * 60 / 110).max() <= 1


def test_a_sound_plays_whole_across_buffers():
    mixer = Mixer(clock=lambda: 0)
    mixer.play(tones.ON_TARGET)
    sound = np.concatenate([mixer.render(500) for _ in range(20)])
    np.testing.assert_array_equal(sound[: len(tones.ON_TARGET)], tones.ON_TARGET)
    assert not sound[len(tones.ON_TARGET) :].any()


def test_a_stale_sound_is_dropped():
    mixer = Mixer(clock=iter([0, 2]).__next__)
    mixer.play(tones.ON_TARGET)
    assert not mixer.render(4800).any()


def test_mute_silences_everything():
    mixer = Mixer(clock=lambda: 0)
    mixer.muted = True
    mixer.metronome_per_min = 110
    mixer.play(tones.ON_TARGET)
    assert not mixer.render(48_000).any()
