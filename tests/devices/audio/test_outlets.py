from devices.audio.outlets import outlets_to
from tests.devices.audio.windows import WHOLE, WindowsSound


def test_mme_is_the_second_choice_unless_its_cut_name_could_be_another_speakers():
    speakers, monitor = ([outlet[:2] for outlet in outlets_to(name, WindowsSound())] for name in WHOLE[::3])
    assert speakers == [(10, 48_000), (10, 44_100), (1, 48_000), (1, 44_100)]
    assert monitor == [(13, 48_000), (13, 44_100)]
