"""The commands of the Drills menu that open a dialog."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from app.control.classroom import FIRST_DRILL
from app.control.controller import Controller
from app.control.editing.trial import is_a_try
from app.drills.drill_file import Drill, all_drills, load_drill
from app.settings import Settings
from app.ui.drills.briefing import BriefingDialog
from app.ui.kit.dialogs import ask_for_text, confirm, on_accept, show_problem
from app.ui.phones.commands import connect_phone
from devices.errors import InputError

# Fixed, whatever else is installed. The first twelve are those of version 0.1.0.
KEYED = (
    *("compressions", "bls-aed", "child", "infant", "mechanical", "megacode", "pea-arrest", "refibrillation"),
    *("rhythm-quiz", "thirty-two", "through-cpr", "vf-arrest"),
    *("hands-only", "infant-bls", "bradycardia", "vt-pulse", "megacode-whole", "free-form"),
)
DRILL_KEYS = dict(
    zip(KEYED, (f"{held}+{digit}" for held in ("Ctrl", "Ctrl+Alt") for digit in "123456789"), strict=True)
)


def choose_drill(parent: QWidget, controller: Controller, path: Path | None = None, to_write: bool = False) -> None:
    from app.ui.drills.choosing import make_chooser  # only now, as with the editor, to keep the start quick

    dialog = make_chooser(parent, controller, path, to_write)
    on_accept(dialog, lambda: brief(parent, controller, dialog.chosen.name))


def write_drill(window: QWidget, controller: Controller) -> None:
    from app.ui.editor.commands import begin_writing, return_to_editor

    begin = partial(begin_writing, window, controller, partial(choose_drill, window, controller, to_write=True))
    leave_drill(window, controller, lambda: return_to_editor(window) or begin())


def bring_in_drill(window: QWidget, controller: Controller, path: Path) -> None:
    """Puts a colleague's file among one's own drills, and shows it in the list."""
    from app.ui.editor.commands import bring_in

    bring_in(window, path, partial(choose_drill, window, controller))


def keyed_drills() -> Iterator[tuple[Drill, str]]:
    """The shipped drills that have a key, each with its key."""
    for name, key in DRILL_KEYS.items():
        with suppress(InputError):  # one's own file has taken its name; the list shows the mistake
            yield load_drill(name), key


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
    """Calls `then`, but if a drill is running only once the user has agreed to leave it. A try is just left."""
    if controller.drills.running and not is_a_try(controller.session):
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
