import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from devices.serial.emulator import Board
from devices.serial.profiles import load_profile
from devices.serial.protocols import Frame
from tests.devices.serial.made import NAMES, VARIANTS, parser, protocentral, values
from tests.made import block_sizes, spans

CYTON = bytes.fromhex("a007" + "fffffe" + "000100" + "000000" * 6 + "0010fff01f40" + "c0" + "a008")
AS_SENT = [  # written out from the boards' own sources, not by our encoder
    ("ad8232", b"\n517\r\n", {"ecg": 517}),
    ("plotter", b"\n1.5, 7\t-2\n", {"1": 1.5, "2": 7, "3": -2}),
    ("plotter", b"\ntime:9 ECG:0.25,depth:41\r\n", {"ecg": 0.25, "depth": 41}),
    ("plotter", b"\nDepth ECG\n41 0.25\n", {"ecg": 0.25, "depth": 41}),
    ("plotter", b"\necg: 0.123\r\n", {"ecg": 0.123}),
    ("plotter", b"\nECG :  -0.12 ,  depth:\t  41, \r\n", {"ecg": -0.12, "depth": 41}),
    ("plotter", b"\n  0.12   041\n", {"1": 0.12, "2": 41}),
    ("plotter", b"\ndepth: ecg:\n41 0.25\n", {"ecg": 0.25, "depth": 41}),
    ("olimex", bytes.fromhex("a55a0207" + "0234" + "0200" * 5 + "01"), {"ch1": 564}),
    ("cyton", CYTON, {"ch1": -2, "ch2": 256, "x": 16, "y": -16, "z": 8000}),
    ("protocentral", protocentral(2, struct.pack("<4hx", -300, 1, 2, 3)), {"ecg": -300}),
    ("protocentral", protocentral(2, struct.pack("<3i", (-5 << 16) | 2, 800, 75)), {"ecg": -18}),
    (
        "protocentral",
        protocentral(2, struct.pack("<2h2ih6B", 9, 1, 70_000, 2, 3, *range(6))),
        {"ecg": 9, "infrared": 70_000},
    ),
    (
        "protocentral",
        protocentral(2, struct.pack("<2iB2ih3B", -9, 1, 0, 2, 70_000, 3, 4, 5, 6)),
        {"ecg": -9, "infrared": 70_000},
    ),
    ("protocentral", protocentral(3, struct.pack("<12i2B", *range(12), 70, 12)), {"ecg": 7}),
    (
        "mpu6050",
        b"\nAccelX:0.12,AccelY:-0.30,AccelZ:9.81, GyroX:0.01,GyroY:0.00,GyroZ:0.02\r\n",
        {"acc_y": -0.3, "gyro_z": 0.02},
    ),
    ("mpu6050", b"\na/g:\t12\t-40\t16384\t1\t2\t-3\r\n", {"acc_z": 16384, "gyro_z": -3}),
    ("mpu6050", b"\nAcceleration X: 0.12, Y: -0.30, Z: 9.81 m/s^2\r\nRotation X: 0.1\r\n\r\n", {"acc_z": 9.81}),
    ("distance", b"\nReading a measurement... Distance (mm): 123\r\n", {"depth": 123}),
    ("distance", b"\nRange: 57\r\nLux: 4.20\r\n", {"depth": 57}),
    ("distance", b"\n57\r\n", {"depth": 57}),
    (
        "cprscope",
        bytes.fromhex("c951 06 0100 a00f0000 5201 0000 0000 0020 0000 0000 ffff 40cf"),
        {"ecg": 338, "acc_z": 8192, "gyro_z": -1},
    ),
]


@pytest.mark.parametrize(("name", "data", "expected"), AS_SENT)
def test_each_boards_own_bytes_are_read(name, data, expected):
    assert parser(name).feed(data)[-1].values.items() >= expected.items()


@pytest.mark.parametrize("line", [b"65535 TIMEOUT", b"Reading a measurement...  out of range ", b"No convergence"])
def test_a_distance_sensors_failure_is_a_lost_sample(line):
    assert parser("distance").feed(b"\n57\r\n" + line + b"\r\n")[1:] == [Frame({})]


@pytest.mark.parametrize(("name", "variant"), VARIANTS)
@given(noise=st.binary(max_size=600), sizes=block_sizes, cut=st.integers(0, 200))
def test_a_parser_survives_any_bytes_in_any_chunks_and_finds_the_next_good_frame(name, variant, noise, sizes, cut):
    good = Board(load_profile(name), variant).take(0.5)
    data = good[:cut] + noise + good
    chunked = parser(name)
    frames = [frame for span in spans(len(data), [1, *sizes]) for frame in chunked.feed(data[span])]
    assert frames == parser(name).feed(data)
    expected = values(parser(name).feed(good))[8:]
    assert len(expected) >= 5
    assert values(frames)[-len(expected) :] == expected


@pytest.mark.parametrize("name", NAMES)
def test_a_line_or_frame_that_never_ends_takes_no_memory(name):
    one = parser(name)
    for _ in range(50):
        assert not values(one.feed(b"7" * 20_000))
    assert len(one._held) < 1000
