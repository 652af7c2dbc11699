"""Opening a class from the main window."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from app.control.classroom import FIRST_DRILL, Classroom
from app.control.controller import Controller
from app.drills.drill_file import load_drill
from app.monitor.sources import Unconnected
from app.ui.classroom.window import ClassWindow
from app.ui.kit.dialogs import show_problem
from devices.errors import InputError


def open_class(parent: QWidget, controller: Controller) -> None:
    """Opens a class's window.

    It takes the main window's place, with the ports and the processor's time, until it is closed.
    """
    controller.disconnect_phones()
    try:
        classroom = Classroom(
            load_drill(FIRST_DRILL), controller.settings, controller.phones.address, controller.records
        )
    except InputError as error:
        show_problem(parent, "The class cannot start", str(error))
        return
    controller.play(Unconnected())
    window = ClassWindow(classroom, parent)
    window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    window.setGeometry(parent.geometry())
    window.closing.connect(parent.show)
    window.show()
    parent.hide()
