import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial

from devices.errors import InputError
from devices.serial.device import open_device
from devices.serial.emulator import Terminal
from devices.serial.link import Link, explain
from devices.serial.setup import Setup


@pytest.fixture
def terminal(tmp_path):
    terminal = Terminal(tmp_path / "port")
    yield terminal
    terminal.close()


def test_on_windows_each_opening_asks_for_a_buffer_of_several_seconds(terminal, monkeypatch):
    asked = []

    def set_buffer_size(port, rx_size=4096, tx_size=None):  # as in pyserial's serialwin32.py
        asked.append((port.is_open, rx_size // (33 * 250)))  # seconds of a Cyton

    monkeypatch.setattr(serial.Serial, "set_buffer_size", set_buffer_size, raising=False)
    link = Link(terminal.path, 115_200)
    for now_s in (0, 1):
        link.read(now_s)
        link.close()
    assert asked == [(True, 7), (True, 7)]


def test_a_busy_port_is_explained(terminal):
    with serial.Serial(terminal.path, exclusive=True), pytest.raises(InputError, match="busy: close the other program"):
        open_device(Setup(terminal.path, "ad8232"))


def test_a_denied_permission_is_explained(terminal, monkeypatch):
    def as_nobody(*arguments, opener=serial.Serial, user=os.geteuid(), **options):  # noqa: B008
        os.seteuid(user or 65534)  # root is never denied
        try:
            return opener(*arguments, **options)
        finally:
            os.seteuid(user)

    os.fchmod(terminal._theirs, 0)
    monkeypatch.setattr(serial, "Serial", as_nobody)
    with pytest.raises(InputError, match=r"permission denied: .*(dialout|uucp)"):
        open_device(Setup(terminal.path, "ad8232"))


def test_a_missing_port_and_a_plain_file_are_explained(tmp_path):
    with pytest.raises(InputError, match="not found: plug the device in"):
        open_device(Setup(str(tmp_path / "port"), "ad8232"))
    (tmp_path / "port").touch()
    with pytest.raises(InputError, match="not a serial port"):
        open_device(Setup(str(tmp_path / "port"), "ad8232"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("could not open port 'COM3': PermissionError(13, 'Zugriff verweigert', None, 5)", "the port is busy"),
        (
            "Cannot configure port, something went wrong. Original message: "
            "PermissionError(13, 'A device attached to the system is not functioning.', None, 31)",
            "its driver has failed (code 31)",
        ),
    ],
)
def test_on_windows_a_failed_driver_is_told_from_a_busy_port(text, words):
    assert words in explain(serial.SerialException(text))


@pytest.mark.skipif(sys.platform != "linux", reason="groups are Linux's cure")
@pytest.mark.parametrize(("owner", "group"), [("uucp", "uucp"), ("plugdev", "plugdev"), ("root", "uucp")])
def test_the_group_to_join_is_the_ports_own_or_else_the_systems(monkeypatch, owner, group):
    monkeypatch.setattr(Path, "group", lambda _: owner)
    monkeypatch.setattr("grp.getgrall", lambda: [SimpleNamespace(gr_name="uucp")])
    assert f"usermod -aG {group} " in explain(OSError(errno.EACCES, "Permission denied"), "port")
