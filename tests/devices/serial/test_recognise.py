import numpy as np
import pytest

from devices.serial.emulator import Board
from devices.serial.profiles import all_profiles, load_profile
from devices.serial.recognise import Recogniser, recognise
from tests.devices.serial.made import VARIANTS, Wire


@pytest.mark.parametrize(("name", "variant"), VARIANTS)
def test_each_board_is_recognised_from_its_bytes(name, variant):
    data = b"\xff\x00boot v1.2\r\n" + Board(load_profile(name), variant).take(0.6)[5:]
    assert recognise(data, all_profiles()[0]).name == name


def test_noise_is_not_recognised():
    assert recognise(np.random.default_rng(0).bytes(6000), all_profiles()[0]) is None


@pytest.mark.parametrize(
    ("lines", "rate_hz", "name"),
    [
        (["300", "302", "299"], 30, "distance"),
        (["512", "515", "509"], 50, "distance"),
        (["1500", "1510"], 30, "distance"),
        (["8190", "8191", "65535"], 30, "distance"),
        (["400", "8190"], 30, "distance"),
        (["57", "58"], 120, "distance"),
        (["Lux: 4.20", "Range: 57"], 14, "distance"),
        (["Lux: 4.20", "Lux: 4.20", "No convergence"], 14, None),
        (["300", "302", "299"], 192, "ad8232"),
        (["240", "338", "338", "500"], 192, "ad8232"),
        (["1500", "1900"], 250, "plotter"),
        (["ecg: 0.123", "ecg: -0.05"], 250, "plotter"),
    ],
)
def test_boards_that_print_alike_are_told_apart_by_their_rate_and_their_error_codes(lines, rate_hz, name):
    wire = Wire(9600)
    recogniser = Recogniser(wire, all_profiles()[0])
    for n in range(10 * rate_hz):
        wire.waiting += lines[n % len(lines)].encode() + b"\r\n"
        if profile := recogniser.poll(n / rate_hz):
            break
    assert (profile and profile.name) == name
