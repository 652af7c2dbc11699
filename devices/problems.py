"""What can be wrong with a device while it runs: each trouble as a value, and the words for it."""

from enum import Enum, auto
from typing import Self


class Trouble(Enum):
    """What is wrong. Code decides on this, and never on the words."""

    PORT_NOT_FOUND = auto()
    DRIVER_FAILED = auto()
    PORT_BUSY = auto()
    NOT_IN_THE_GROUP = auto()
    NO_PERMISSION = auto()
    NOT_SERIAL = auto()
    NOT_OPENED = auto()
    UNPLUGGED = auto()
    LEAD_OFF = auto()
    SILENT = auto()
    NOT_UNDERSTOOD = auto()
    TOO_SLOW = auto()
    WRONG_RATE = auto()
    NOTHING_CONNECTED = auto()
    PHONE_AWAITED = auto()
    PHONE_SILENT = auto()
    PHONE_CLIPPED = auto()
    PHONE_SLOW = auto()
    NOT_RECORDING = auto()
    DISK_FULL = auto()
    DISK_FAILED = auto()


# A few words for where there is little room, and then all of it, with what the user can do
WORDS = {
    Trouble.PORT_NOT_FOUND: ("not found", "not found: plug the device in, or choose another port"),
    Trouble.DRIVER_FAILED: (
        "the device or its driver has failed",
        "the device or its driver has failed (code {code}): plug it in again, "
        "and if it has a CH340 chip, install an older driver",
    ),
    Trouble.PORT_BUSY: (
        "the port is busy",
        "the port is busy: close the other program that uses it, such as Arduino's Serial Monitor",
    ),
    Trouble.NOT_IN_THE_GROUP: (
        "permission denied",
        "permission denied: run `sudo usermod -aG {group} $USER`, then log in again",
    ),
    Trouble.NO_PERMISSION: ("permission denied", "permission denied: check its access rights"),
    Trouble.NOT_SERIAL: ("not a serial port", "this is not a serial port"),
    Trouble.NOT_OPENED: ("it cannot be opened", "it cannot be opened ({cause})"),
    Trouble.UNPLUGGED: ("unplugged", "unplugged: it will reconnect when you plug it back in"),
    Trouble.LEAD_OFF: ("a lead is off", "a lead is off: check the electrodes"),
    Trouble.SILENT: ("the device sends nothing", "the device sends nothing: check its power and its sketch"),
    Trouble.NOT_UNDERSTOOD: (
        "no reading",
        "no reading that fits “{profile}”: check the sensor, the profile and the baud rate",
    ),
    Trouble.TOO_SLOW: ("too few samples", "{rate_hz:.0f} samples a second are too few: {cure}"),
    Trouble.WRONG_RATE: (
        "the wrong rate",
        "it sends {rate_hz:.0f} samples a second, not {expected_hz:g}: set the rate",
    ),
    Trouble.NOTHING_CONNECTED: ("nothing is connected", "nothing is connected: choose File → Connect sensors"),
    Trouble.PHONE_AWAITED: ("waiting for the phone", "waiting for the phone: scan the code, and tap Start"),
    Trouble.PHONE_SILENT: (
        "the phone has stopped sending",
        "the phone has stopped sending: check the network, and keep it unlocked",
    ),
    Trouble.PHONE_CLIPPED: (
        "the phone's sensor is at its limit",
        "the phone's sensor is at its limit, so depth may read low",
    ),
    Trouble.PHONE_SLOW: (
        "the phone is too slow",
        "the phone gives {rate_hz:.0f} readings a second, too few to measure by: try Chrome, or another phone",
    ),
    Trouble.NOT_RECORDING: ("Not recording", "Not recording: {cause}"),
    Trouble.DISK_FULL: (
        "Not saved yet",
        "Not saved yet: the disk is full. Free some space; nothing is lost meanwhile.",
    ),
    Trouble.DISK_FAILED: ("Not saved yet", "Not saved yet ({cause}). It is kept in memory until cprscope closes."),
}


class Problem(str):
    """The message for a `Trouble`, which keeps the trouble and its details.

    It is a string, as a source's `problem` is.
    """

    trouble: Trouble
    details: dict[str, object]

    def __new__(cls, trouble: Trouble, port: str = "", **details: object) -> Self:
        words = WORDS[trouble][1].format(**details)
        problem = super().__new__(cls, f"{port}: {words}" if port else words)
        problem.trouble = trouble
        problem.details = details
        return problem

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)

    def on(self, port: str) -> "Problem":
        """The same problem, with the name of the port before its words."""
        return Problem(self.trouble, port, **self.details)


def trouble_of(problem: str | None) -> Trouble | None:
    """The `Trouble` behind a problem. None if there is no problem, or it is plain text, as another source's may be."""
    return problem.trouble if isinstance(problem, Problem) else None


def in_brief(problem: str) -> str:
    """A few words for a problem, with no port and no cure."""
    return WORDS[trouble][0] if (trouble := trouble_of(problem)) else problem
