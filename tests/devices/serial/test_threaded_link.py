import time
from contextlib import closing

from devices.serial.emulator import Terminal
from devices.serial.threaded_link import ThreadedLink
from devices.serial.turns import in_turn


def test_commands_wait_for_the_port_and_the_last_is_sent_before_it_closes(tmp_path, slow_ports):
    with closing(Terminal(tmp_path / "port")) as terminal:
        link = ThreadedLink(terminal.path, 9600)
        link.use_baud(57_600)
        link.send(b"b")
        assert (link.read(0), link.open()) == (b"", False)
        slow_ports.may_open.set()
        while not link.open():
            time.sleep(0.01)
        link.send(b"s")
        link.close()
        (port,) = in_turn([terminal.path], lambda: slow_ports.opened).result()
        assert (port.is_open, port.baudrate) == (False, 57_600)
        heard = b""
        while len(heard) < 2:
            heard += terminal.read()
        assert heard == b"bs"
