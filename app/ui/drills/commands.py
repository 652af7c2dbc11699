"""The commands of the Drills menu that open a dialog."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QWidget

from app.control.classroom import FIRST_DRILL
from app.control.controller import Controller
from app.drills.drill_file import Drill, all_drills, load_drill
from app.settings import Settings
from app.ui.drills.briefing import BriefingDialog
from app.ui.drills.chooser import DrillChooser
from app.ui.kit.dialogs import ask_for_text, confirm, on_accept, show_problem
from app.ui.phones.commands import connect_phone
from devices.errors import InputError


def choose_drill(parent: QWidget, controller: Controller) -> None:
    dialog = DrillChooser(parent, drills_in_order()[0])
    on_accept(dialog, lambda: brief(parent, controller, dialog.chosen.name))


def drills_in_order() -> tuple[list[Drill], list[InputError]]:
    """All drills, with the one to begin with first, and the errors of the files that cannot be read."""
    found, errors = all_drills()
    return sorted(found, key=lambda drill: drill.name != FIRST_DRILL), errors


def brief(parent: QWidget, controller: Controller, name: str) -> None:
    try:
        drill = load_drill(name)
    except InputError as error:
        show_problem(parent, "The drill cannot start", str(error))
        return
    dialog = BriefingDialog(parent, drill, controller.settings, controller.drills.sensor_name)
    again = partial(brief, parent, controller, name)
    dialog.phone_button.clicked.connect(dialog.reject)
    dialog.phone_button.clicked.connect(lambda: connect_phone(parent, controller, then=again))
    on_accept(dialog, lambda: start_drill(parent, controller, name))


def leave_drill(parent: QWidget, controller: Controller, then: Callable[[], object]) -> None:
    """Calls `then`, but if a drill is running only once the user has agreed to leave it."""
    if controller.drills.running:
        confirm(parent, "Leave the drill?", "It will be kept as incomplete, which is no pass.", "Leave", then)
    else:
        then()


def start_drill(parent: QWidget, controller: Controller, name: str, rescuer: str | None = None) -> None:
    try:
        controller.drills.begin(name, rescuer)
    except InputError as error:
        show_problem(parent, "The drill cannot start", str(error))


def ask_for_trainee(parent: QWidget, settings: Settings) -> None:
    def rename(name: str) -> None:
        settings.trainee = name

    ask_for_text(parent, "Who does the next drill?", settings.trainee, rename)
