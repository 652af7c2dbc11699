import numpy as np
import pytest

from dsp.compressions.tracker import sensor_channels
from dsp.signals import Channel
from tests.devices.files.made import open_csv, table_of

TIME_S = np.arange(3000) / 100
PRESS = np.sin(np.pi * TIME_S / 0.55) ** 2 * (TIME_S > 4.4)
STILL = np.zeros(3000)


def opened(tmp_path, request=None, **columns):
    return open_csv(tmp_path, table_of({"time_s": TIME_S, **columns}), **request or {})


@pytest.mark.parametrize(
    ("columns", "used"),
    [
        ({"depth_mm": STILL, "acc_g": 0.7 + 0.6 * PRESS}, Channel.ACC),
        ({"depth_mm": STILL * np.nan, "ax_g": STILL, "ay_g": STILL, "az_g": 0.7 + 0.6 * PRESS}, Channel.ACC_X),
        ({"acc_g": STILL + 1, "force_n": 400 * PRESS}, Channel.FORCE),
        ({"depth_mm": STILL, "acc_g": STILL + 1, "force_n": 400 * PRESS}, Channel.FORCE),
    ],
)
def test_a_sensor_that_never_moves_gives_way_to_one_that_does(tmp_path, columns, used):
    recording = opened(tmp_path, **columns)
    assert sensor_channels(recording.rates_hz)[0] is used
    assert "shows no movement, so compressions are taken from" in recording.remarks[0]


@pytest.mark.parametrize("press", [PRESS, STILL])
def test_sensors_that_agree_get_no_remark(tmp_path, press):
    recording = opened(tmp_path, depth_mm=50 * press, acc_g=0.7 + 0.6 * press)
    assert (set(recording.rates_hz), recording.remarks) == ({Channel.DEPTH, Channel.ACC}, [])


@pytest.mark.parametrize(("depth_mm", "asked"), [(50 * PRESS * (TIME_S < 11), {}), (STILL, {"depth": "depth"})])
def test_a_sensor_that_stops_or_was_asked_for_stays_and_the_other_is_offered(tmp_path, depth_mm, asked):
    columns = {"depth_mm": depth_mm, "acc_g": 0.7 + 0.6 * PRESS}
    recording = opened(tmp_path, asked, **columns)
    assert Channel.DEPTH in recording.rates_hz
    assert "in which its depth does not; --acc can choose it" in recording.remarks[0]
    assert set(opened(tmp_path, {"acc": "acc"}, **columns).rates_hz) == {Channel.ACC}


def test_impedance_takes_no_sensors_place_as_it_moves_with_breaths(tmp_path):
    recording = opened(tmp_path, acc_g=STILL + 1, impedance_ohm=80 + 2 * PRESS)
    assert Channel.ACC in recording.rates_hz
    assert "its impedance is not used" in recording.remarks[0]
