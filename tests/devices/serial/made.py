"""The shipped profiles, and their parsers."""

from devices.serial.profiles import load_profile
from devices.serial.protocols import PROTOCOLS

NAMES = ["ad8232", "cprscope", "cyton", "distance", "mpu6050", "olimex", "plotter", "protocentral"]
VARIANTS = [(name, number) for name in NAMES for number in range(len(load_profile(name).variants))]


def parser(name):
    profile = load_profile(name)
    return PROTOCOLS[profile.protocol](profile.variants)


def values(frames):
    return [frame.values for frame in frames if frame.values]
