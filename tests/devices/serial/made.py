"""The shipped profiles, and their parsers."""

import struct

from devices.serial.profiles import load_profile
from devices.serial.protocols import PROTOCOLS

NAMES = ["ad8232", "cprscope", "cyton", "distance", "mpu6050", "olimex", "plotter", "protocentral"]
VARIANTS = [(name, number) for name in NAMES for number in range(len(load_profile(name).variants))]


def parser(name):
    profile = load_profile(name)
    return PROTOCOLS[profile.protocol](profile.variants)


def values(frames):
    return [frame.values for frame in frames if frame.values]


def protocentral(kind, payload):
    return b"\x0a\xfa" + struct.pack("<HB", len(payload), kind) + payload + b"\x00\x0b"


class Wire:
    """Stands in for a port. What is put into `waiting` is read once."""

    problem = None
    openings = 1

    def __init__(self, baud):
        self.baud = baud
        self.waiting = b""

    def read(self, _now_s):
        data = self.waiting
        self.waiting = b""
        return data

    def send(self, _data):
        pass

    def use_baud(self, baud):
        self.baud = baud
