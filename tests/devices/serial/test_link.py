import os

import pytest
import serial

from devices.errors import InputError
from devices.serial.device import open_device
from devices.serial.emulator import Terminal
from devices.serial.setup import Setup


@pytest.fixture
def terminal(tmp_path):
    terminal = Terminal(tmp_path / "port")
    yield terminal
    terminal.close()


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
    with pytest.raises(InputError, match=r"permission denied: .*dialout"):
        open_device(Setup(terminal.path, "ad8232"))


def test_a_missing_port_and_a_plain_file_are_explained(tmp_path):
    with pytest.raises(InputError, match="not found: plug the device in"):
        open_device(Setup(str(tmp_path / "port"), "ad8232"))
    (tmp_path / "port").touch()
    with pytest.raises(InputError, match="not a serial port"):
        open_device(Setup(str(tmp_path / "port"), "ad8232"))
