"""A serial port that reconnects by itself, and says in the user's words what is wrong."""

import contextlib
import errno
import os
import re
import sys
from pathlib import Path
from typing import NamedTuple

import serial
from serial.tools import list_ports

from devices.home import home
from devices.problems import Problem, Trouble

RETRY_S = 0.5
CHUNK_BYTES = 65_536
BUFFER_BYTES = 65_536  # nearly 8 s of a Cyton; pyserial gives Windows 4096
WINDOWS_BUSY = (5, 32)  # access denied, and sharing violation
SERIAL_GROUPS = ("dialout", "uucp")  # Debian's and Fedora's; Arch's


class Port(NamedTuple):
    """A serial port that the user can choose."""

    path: str
    description: str = ""
    identity: str = ""  # stays the same when a replugged board comes back under another name
    is_emulator: bool = False


def find_ports() -> list[Port]:
    """The computer's ports that have something on them, and those of running emulators."""
    found = [
        Port(
            port.device,
            port.description,
            f"{port.vid}:{port.pid}:{port.serial_number or port.location}" if port.vid else "",
        )
        for port in sorted(list_ports.comports())
        if port.hwid != "n/a"
    ]
    links = sorted((home() / "emulators").glob("*"))
    return found + [Port(str(link), "emulator", is_emulator=True) for link in links if link.exists()]


def _serial_group(path: str) -> str:
    """The Linux group whose members may use this port."""
    import grp  # not on Windows

    with contextlib.suppress(OSError, KeyError):
        if path and (own := Path(path).group()) not in ("root", "tty"):  # which nobody should be told to join
            return own
    known = {group.gr_name for group in grp.getgrall()}
    return next((name for name in SERIAL_GROUPS if name in known), SERIAL_GROUPS[0])


def explain(error: Exception, path: str = "") -> Problem:
    """Why a port did not open, and what the user can do about it."""
    number = getattr(error, "errno", None)
    # On Windows pyserial gives the system's error only in its text, and Python calls many codes a PermissionError.
    text = str(error)
    code = re.search(r"PermissionError\(.*, (\d+)\)", text)
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return Problem(Trouble.PORT_NOT_FOUND)
    if code and int(code[1]) not in WINDOWS_BUSY:
        return Problem(Trouble.DRIVER_FAILED, code=code[1])
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:  # which on Windows means busy
        return Problem(Trouble.PORT_BUSY)
    if number in (errno.EACCES, errno.EPERM) and sys.platform == "linux":
        return Problem(Trouble.NOT_IN_THE_GROUP, group=_serial_group(path))
    if number in (errno.EACCES, errno.EPERM):
        return Problem(Trouble.NO_PERMISSION)
    return Problem(Trouble.NOT_SERIAL) if "configure port" in text else Problem(Trouble.NOT_OPENED, cause=text)


class Link:
    """One port, read without blocking. Errors only set `problem`, and `read` tries to reopen it every `RETRY_S`."""

    def __init__(self, path: str, baud: int) -> None:
        self.path = path
        self.baud = baud
        self.problem: Problem | None = None
        self.openings = 0  # how often it has been opened
        self._port: serial.Serial | None = None
        self._identity = ""
        self._retry_s = 0.0

    def open(self) -> bool:
        """Opens the port, and returns whether that worked. If not, `problem` says why."""
        try:
            self._port = serial.Serial(self._current_path(), self.baud, timeout=0, write_timeout=0.05, exclusive=True)
        except (serial.SerialException, OSError, ValueError) as error:
            problem = explain(error, self.path)
            is_still_unplugged = self.openings and problem.trouble is Trouble.PORT_NOT_FOUND
            if not is_still_unplugged:
                self.problem = problem
            return False
        if set_buffer_size := getattr(self._port, "set_buffer_size", None):  # only on Windows
            set_buffer_size(rx_size=BUFFER_BYTES, tx_size=4096)
        self.problem = None
        self.openings += 1
        self._identity = self._identity or next((port.identity for port in find_ports() if port.path == self.path), "")
        return True

    def read(self, now_s: float) -> bytes:
        """Whatever has arrived, without waiting."""
        if self._port is None and now_s >= self._retry_s:
            self._retry_s = now_s + RETRY_S
            self.open()
        try:
            return self._port.read(CHUNK_BYTES) if self._port else b""
        except (serial.SerialException, OSError):  # an unplugged port still claims to be open; only a read tells
            self.close()
            self.problem = Problem(Trouble.UNPLUGGED)
            self._retry_s = now_s + RETRY_S
            return b""

    def send(self, data: bytes) -> None:
        if self._port and data:
            with contextlib.suppress(serial.SerialException, OSError):  # the next read will report it
                self._port.write(data)

    def use_baud(self, baud: int) -> None:
        """Changes the baud rate without reopening the port, which would reboot an Arduino."""
        self.baud = baud
        if self._port:
            try:
                self._port.baudrate = baud
            except (serial.SerialException, OSError, ValueError):
                self.close()

    def close(self) -> None:
        port = self._port
        self._port = None
        if port:
            with contextlib.suppress(serial.SerialException, OSError):
                port.close()

    def _current_path(self) -> str:
        """The port's path, or its new one if the board has come back under another name."""
        if not self._identity or os.path.exists(self.path):  # noqa: PTH110 - "COM3" is no file
            return self.path
        return next((port.path for port in find_ports() if port.identity == self._identity), self.path)
