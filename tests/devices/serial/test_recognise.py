import numpy as np
import pytest

from devices.serial.emulator import Board
from devices.serial.profiles import all_profiles, load_profile
from devices.serial.recognise import recognise
from tests.devices.serial.made import VARIANTS


@pytest.mark.parametrize(("name", "variant"), VARIANTS)
def test_each_board_is_recognised_from_its_bytes(name, variant):
    data = b"\xff\x00boot v1.2\r\n" + Board(load_profile(name), variant).take(0.6)[5:]
    assert recognise(data, all_profiles()[0]).name == name


def test_noise_is_not_recognised():
    assert recognise(np.random.default_rng(0).bytes(6000), all_profiles()[0]) is None
