"""Takes the manual's pictures of the window again: `python -m tools.take_pictures`. It needs about two minutes."""

from collections.abc import Callable

from PyQt6.QtWidgets import QWidget

from app.control.controller import Controller
from app.drills.drill_file import load_drill
from app.monitor.drill_source import Play
from app.monitor.sources import demo_source, drill_source
from app.ui.debrief.dialog import DebriefDialog
from app.ui.main_window import MainWindow
from app.ui.phones.joining import JoiningDialog, JoiningPanel
from devices.phones.addresses import Address
from tools.manual import DOCS
from tools.rig import room, spin

SIZE = (1366, 768)
DEMO_IN_VF_S = 23.3
DRILL_AFTER_THE_SHOCK_S = 46.5
EXAMPLE = Address("192.168.1.20", 8443)  # only shown: nothing listens


def keep(widget: QWidget, name: str) -> None:
    path = DOCS / "images" / f"{name}.png"
    if not widget.grab().save(str(path), quality=0):  # which for a PNG means the smallest file
        raise OSError(f"{path} cannot be written")
    print(path)


def wait_until(is_so: Callable[[], object]) -> None:
    while not is_so():
        spin(0.05)


def take_monitor(window: MainWindow) -> None:
    wait_until(lambda: window.controller.session.time_s >= DEMO_IN_VF_S)
    keep(window, "monitor")


def take_phone(window: MainWindow) -> None:
    def look(panel: JoiningPanel) -> bool:
        panel.present("Only an example. Connect a phone shows the real code.", EXAMPLE, has_anyone=False)
        return False

    dialog = JoiningDialog(window, "Connect a phone", look)
    dialog.panel.hosts.hide()
    dialog.show()
    spin(0.5)
    keep(dialog, "phone")
    dialog.reject()


def take_drill(window: MainWindow) -> None:
    """Runs a drill twice: at its own speed for the monitor's picture, and then quickly to its end for the debrief's."""
    controller = window.controller
    controller.play(drill_source(load_drill("vf-arrest"), [], "tiring"))
    wait_until(lambda: controller.session.time_s >= DRILL_AFTER_THE_SHOCK_S)
    keep(window, "drill")
    controller.play(drill_source(load_drill("vf-arrest"), [], "tiring", play=Play(speed=8)))
    wait_until(lambda: window.findChild(DebriefDialog))
    (dialog,) = window.findChildren(DebriefDialog)
    dialog.resize(1000, 990)
    spin(0.5)
    keep(dialog, "debrief")


def main() -> None:
    with room():
        window = MainWindow(Controller(demo_source()))
        window.showNormal()
        window.resize(*SIZE)
        try:
            for take in (take_monitor, take_phone, take_drill):
                take(window)
        finally:
            window.close()


if __name__ == "__main__":
    main()
