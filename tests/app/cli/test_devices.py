from app.cli import main
from devices.home import home
from devices.serial.emulator import Terminal


def test_devices_lists_ports_profiles_and_outputs(capsys):
    terminal = Terminal(home() / "emulators" / "cyton")
    assert main(["devices"]) == 0
    terminal.close()
    listing = capsys.readouterr().out
    assert all(words in listing for words in (str(terminal.link), "OpenBCI Cyton", "Audio outputs"))
