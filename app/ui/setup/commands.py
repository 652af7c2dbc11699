"""Opening the dialogs for sensors, targets and sound."""

from PyQt6.QtWidgets import QWidget

from app.control.controller import Connection, Controller
from app.ui.kit.dialogs import on_accept, show_problem
from app.ui.setup.connect import ConnectDialog
from app.ui.setup.preferences import SoundDialog, TargetsDialog
from devices.errors import InputError
from devices.events import Choice


def choose_devices(parent: QWidget, controller: Controller) -> None:
    """The dialog needs the ports of the devices in use. If it is cancelled, they are connected again."""
    in_use = controller.release_devices()
    offered = in_use or Connection(controller.settings.setups, controller.settings.keyboard)
    dialog = ConnectDialog(parent, offered.setups, offered.keyboard)
    if in_use:
        dialog.rejected.connect(lambda: connect(parent, controller, in_use))
    on_accept(dialog, lambda: connect(parent, controller, Connection(dialog.setups, dialog.keyboard.isChecked())))


def connect(parent: QWidget, controller: Controller, connection: Connection) -> None:
    def failed(error: InputError) -> None:
        show_problem(parent, "The device cannot be opened", str(error))

    controller.begin_connecting(connection.setups, connection.keyboard, failed)


def ask_for_targets(parent: QWidget, controller: Controller) -> None:
    if not controller.may_change_targets():
        return
    dialog = TargetsDialog(parent, controller.guideline)
    on_accept(dialog, lambda: controller.choose(Choice.GUIDELINE, dialog.name))


def adjust_sound(parent: QWidget, controller: Controller) -> None:
    on_accept(SoundDialog(parent, controller.settings, controller.speaker), lambda: None)
