"""Each shipped profile, from bytes made as its vendor's source makes them to real units. No emulator takes part."""

import binascii
import struct

import numpy as np
import pytest

from devices.serial.device import SerialDevice, channels_in
from devices.serial.listener import Listener
from devices.serial.profiles import load_profile
from devices.serial.setup import Setup
from dsp.signals import Channel
from tests.devices.serial.made import NAMES, Wire, parser, protocentral

G = 9.80665
TICK_S = 0.02


def ads1292r(mv):
    """The data sheet's 24-bit code, at a gain of 12 and a reference of 2.42 V."""
    return round(mv * 12 / 2420 * (2**23 - 1))


def max3000x(mv, gain):
    """The data sheet's 18-bit code, at a reference of 1 V."""
    return round(mv * gain / 1000 * 2**17)


def spread(code):
    return (code >> 2 << 16) | (code & 3)


def ten_bits(mv, gain, middle_v, reference_v):
    return int((middle_v + mv * gain / 1000) / reference_v * 1024)


def ads1292r_v1(mv, _n):
    return protocentral(2, struct.pack("<4hx", ads1292r(mv) >> 8 >> 2, 0, 0, 0))


def healthypi4(mv, _n, status=0):
    return protocentral(2, struct.pack("<2h2ih6B", ads1292r(mv) >> 8 >> 2, 0, 9000, 0, 0, 0, 0, 0, 80, 120, status))


def healthypi5(shift):
    return lambda mv, _n: protocentral(2, struct.pack("<2iB2ih3B", max3000x(mv, 80) << 14 >> shift, *[0] * 8))


def healthypi5_batched(mv, n):
    return b"" if n % 8 else protocentral(3, struct.pack("<12i2B", *[max3000x(mv, 80) << 14 >> 6] * 8, *[0] * 6))


def healthypi5_sketch(mv, n):
    return protocentral(2, struct.pack("<2iB2i3x", spread(max3000x(mv, 160)), 0, 0xFF * (n % 2), 9000, 9000))


def cyton(mv, n):
    count = round(mv * 24 / 4500 * (2**23 - 1))
    return bytes([0xA0, n % 256]) + count.to_bytes(3, "big", signed=True) + bytes(27) + b"\xc0"


def olimex(mv, n):
    return struct.pack(">3sB6HB", b"\xa5\x5a\x02", n % 256, ten_bits(mv, 2848, 2.5, 5), *[512] * 5, 1)


def own_board(n, mv=0.0, g=0.0, deg_s=0.0):
    counts = (ten_bits(mv, 1100, 1.65, 5), 0, 0, round(g * 32768 / 4), round(deg_s * 65.5), 0, 0)
    body = struct.pack("<2sBHIH6h", b"\xc9\x51", 6, n, n * 4000, *counts)
    return body + struct.pack("<H", binascii.crc_hqx(body, 0xFFFF))


def line(layout, number=lambda value: value):
    return lambda value, _n: layout.format(number(value)).encode() + b"\r\n"


def packet(layout, count):
    return lambda mv, _n: protocentral(2, struct.pack(layout, count(mv)))


ECGS = {  # the profile, baud, samples a second, whether it is verified, and the bytes of sample n
    "ad8232": ("ad8232", 9600, 192, False, line("{}", lambda mv: ten_bits(mv, 1100, 1.65, 3.3))),
    "plotter": ("plotter", 115200, 250, False, line("ecg: {:7.3f}")),
    "olimex": ("olimex", 57600, 256, False, olimex),
    "cyton": ("cyton", 115200, 250, True, cyton),
    "cprscope": ("cprscope", 115200, 250, True, lambda mv, n: own_board(n, mv)),
    "ads1292r": ("protocentral", 57600, 125, True, ads1292r_v1),
    "ads1292r, library 2": ("protocentral", 57600, 125, True, packet("<h6x", lambda mv: ads1292r(mv) >> 4)),
    "max30003": ("protocentral", 57600, 122, True, packet("<i8x", lambda mv: spread(max3000x(mv, 20)))),
    "max30003, whole word": ("protocentral", 57600, 122, True, packet("<i8x", lambda mv: max3000x(mv, 20) << 6 | 7)),
    "healthypi4": ("protocentral", 115200, 125, False, healthypi4),
    "healthypi5, zephyr": ("protocentral", 115200, 128, False, healthypi5(6)),
    "healthypi5, early zephyr": ("protocentral", 115200, 128, False, healthypi5(8)),
    "healthypi5, arduino": ("protocentral", 115200, 128, False, healthypi5(14)),
    "healthypi5, batched": ("protocentral", 115200, 128, False, healthypi5_batched),
    "healthypi5, first sketch": ("protocentral", 115200, 122, False, healthypi5_sketch),
}
PLOTTED = "AccelX:0.00,AccelY:0.00,AccelZ:{:.2f}, GyroX:0.00,GyroY:0.00,GyroZ:0.00"
TURNED = "AccelX:0.00,AccelY:0.00,AccelZ:9.81, GyroX:{:.2f},GyroY:0.00,GyroZ:0.00"
BASIC = "Acceleration X: 0.00, Y: 0.00, Z: {:.2f} m/s^2\r\nRotation X: 0.00, Y: 0.00, Z: 0.00 rad/s"
VL53L0X = "Reading a measurement... Distance (mm): {}"
OTHERS = [  # the profile, baud, samples a second, channel, a value in its unit, and the bytes of sample n
    ("mpu6050", 115200, 90, Channel.ACC_Z, 1.5, line(PLOTTED, lambda g: g * G)),
    ("mpu6050", 115200, 90, Channel.GYRO_X, 90, line(TURNED, np.radians)),
    ("mpu6050", 115200, 60, Channel.ACC_Z, 1.5, line(BASIC, lambda g: g * G)),
    ("mpu6050", 38400, 80, Channel.ACC_Z, 1.5, line("a/g:\t0\t0\t{}\t0\t0\t0", lambda g: round(g * 16384))),
    ("mpu6050", 38400, 80, Channel.GYRO_X, 90, line("a/g:\t0\t0\t0\t{}\t0\t0", lambda deg_s: round(deg_s * 131))),
    ("cprscope", 115200, 250, Channel.ACC_Z, 1.5, lambda g, n: own_board(n, g=g)),
    ("cprscope", 115200, 250, Channel.GYRO_X, 90, lambda deg_s, n: own_board(n, deg_s=deg_s)),
    ("distance", 9600, 50, Channel.DEPTH, 50, line("{}", lambda mm: 120 - mm)),
    ("distance", 9600, 30, Channel.DEPTH, 50, line("{}", lambda mm: 305 - mm)),
    ("distance", 115200, 30, Channel.DEPTH, 50, line(VL53L0X, lambda mm: 400 - mm)),
    ("distance", 115200, 50, Channel.DEPTH, 50, line("Range: {}", lambda mm: 120 - mm)),
]


def play(name, baud, rate_hz, send, value_at, alone=True, **overrides):
    """The device, and each of its channels, after 6 s in which the board measures `value_at(time_s)`."""
    samples = [send(value_at(n / rate_hz), n) for n in range(6 * rate_hz)]
    wire = Wire(baud)
    listener = Listener(wire, load_profile(name), fixed_baud=True)
    channels = channels_in(listener, parser(name).feed(b"".join(samples[:16])))
    device = SerialDevice(Setup("port", name, **overrides), listener, channels, alone)
    blocks = []
    for tick in range(round(6 / TICK_S)):
        wire.waiting = b"".join(samples[round(tick * TICK_S * rate_hz) : round((tick + 1) * TICK_S * rate_hz)])
        blocks.append(device.poll((tick + 1) * TICK_S))
    return device, {channel: np.concatenate([block[channel] for block in blocks]) for channel in channels}


def wave_mv(time_s):
    return 0.8 * np.sin(2 * np.pi * 1.1 * time_s)


def test_every_shipped_profile_is_checked_here():
    assert {case[0] for case in (*ECGS.values(), *OTHERS)} == set(NAMES)


@pytest.mark.parametrize("board", ECGS)
def test_an_ecg_has_its_true_size_and_an_unverified_scale_is_owned_up_to(board):
    name, baud, rate_hz, verified, send = ECGS[board]
    device, signals = play(name, baud, rate_hz, send, wave_mv)
    ecg_mv = signals[Channel.ECG][-750:]
    assert (ecg_mv.min(), ecg_mv.max()) == pytest.approx((-0.8, 0.8), abs=0.03)
    assert device.problem is None
    assert device.caveat == ("" if verified else "The ECG's scale is unverified for this board")


@pytest.mark.parametrize(("name", "baud", "rate_hz", "channel", "value", "send"), OTHERS)
def test_motion_and_distance_have_their_true_size(name, baud, rate_hz, channel, value, send):
    device, signals = play(name, baud, rate_hz, send, lambda time_s: value if time_s > 4 else 0)
    assert signals[channel][-100:] == pytest.approx(value, rel=0.005)
    assert (device.problem, device.caveat) == (None, "")


def test_the_users_scale_is_for_a_count_as_it_is_sent_and_ends_the_caveat():
    device, signals = play("protocentral", 115200, 128, healthypi5(14), wave_mv, scale=2 * 1000 / 80 / 2**17)
    assert (signals[Channel.ECG][-750:].max(), device.caveat) == (pytest.approx(1.6, rel=0.01), "")


def test_one_corrupt_count_does_not_change_a_healthypis_scale():
    def send(mv, n):
        data = healthypi5(6)(mv, n)
        return data[:5] + b"\x55" + data[6:] if n == 500 else data

    assert np.nanmax(play("protocentral", 115200, 128, send, wave_mv)[1][Channel.ECG]) == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize("board", ["ads1292r", "ads1292r, library 2", "healthypi4"])
@pytest.mark.parametrize(("alone", "at_s"), [(False, 3.0), (True, 3.64)])
def test_the_delay_of_a_boards_filter_is_made_up_beside_another_device(board, alone, at_s):
    name, baud, rate_hz, _, send = ECGS[board]
    late_s = (161 - 1) / 2 / 125  # half the vendor's filter
    _, signals = play(name, baud, rate_hz, send, lambda t: 0.01 + np.exp(-(((t - 3 - late_s) / 0.03) ** 2)), alone)
    assert np.nanargmax(signals[Channel.ECG]) / 250 == pytest.approx(at_s, abs=0.015)


@pytest.mark.parametrize("send", [ads1292r_v1, healthypi4])
def test_quiet_asystole_is_not_taken_for_a_lead_that_is_off(send):
    device, signals = play("protocentral", 57600, 125, send, lambda time_s: 0.01 + wave_mv(time_s) / 100)
    assert (device.problem, np.abs(signals[Channel.ECG][250:]).max()) == (None, 0)


@pytest.mark.parametrize("send", [lambda _, n: healthypi4(0, n, status=4), lambda *_: protocentral(2, bytes(8))])
def test_a_board_that_marks_a_lead_as_off_is_believed(send):
    assert "a lead is off" in play("protocentral", 57600, 125, send, wave_mv)[0].problem


@pytest.mark.parametrize(("rest_mm", "code"), [(120, 255), (120, 8190), (400, 8190), (400, 8191), (400, 65535)])
def test_a_distance_sensors_error_code_is_a_gap(rest_mm, code):
    _, signals = play("distance", 9600, 30, line("{}"), lambda time_s: code if 4 < time_s < 4.5 else rest_mm)
    depth_mm = signals[Channel.DEPTH][750:]
    assert (np.isnan(depth_mm).sum() / 250, np.nanmax(np.abs(depth_mm))) == pytest.approx((0.5, 0), abs=0.06)


def test_adafruits_slow_vl6180x_sketch_gets_the_cure_that_works():
    device, _ = play("distance", 115200, 9, line("Lux: 4.20\r\nRange: {}"), lambda _: 57)
    assert "too few: remove readLux()" in device.problem
