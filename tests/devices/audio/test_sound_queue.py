import numpy as np

from devices.audio import tones, voice
from devices.audio.mixer import Mixer
from devices.audio.sound_queue import Bus


def test_each_kind_of_sound_has_its_own_volume():
    mixer = Mixer(clock=lambda: 0)
    mixer.volumes = {Bus.METRONOME: 0, Bus.TONES: 0, Bus.VOICE: 0.5}
    mixer.metronome_per_min = 110
    mixer.play(tones.ON_TARGET)
    mixer.play(voice.clip("good"), Bus.VOICE)
    np.testing.assert_allclose(mixer.render(24_000), 0.5 * voice.clip("good")[:24_000])
