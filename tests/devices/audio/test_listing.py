from devices.audio.listing import listing_of
from tests.devices.audio.windows import WHOLE, WindowsSound


def test_on_windows_each_speaker_is_listed_once_by_its_whole_name():
    assert listing_of(WindowsSound()) == (WHOLE, "Headset")


def test_a_cut_name_finds_its_speaker_and_one_that_is_away_gets_the_default():
    names = map(listing_of(WindowsSound()).name_for, (WHOLE[3], WHOLE[0][:31], "gone", ""))
    assert list(names) == [WHOLE[3], WHOLE[0], "Headset", "Headset"]
