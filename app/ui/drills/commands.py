"""The commands of the Drills menu that open a dialog."""

from PyQt6.QtWidgets import QWidget

from app.control import jobs
from app.control.controller import Controller
from app.review import history
from app.settings import Settings
from app.ui.debrief.commands import prepare_and_show
from app.ui.drills.history import HistoryDialog
from app.ui.kit.dialogs import ask_for_text, on_accept, show_problem
from app.ui.kit.waiting import in_background
from devices.errors import InputError
from devices.sessions.library import Entry


def start_drill(parent: QWidget, controller: Controller, name: str, rescuer: str | None = None) -> None:
    try:
        controller.drills.start(name, rescuer)
    except InputError as error:
        show_problem(parent, "The drill cannot start", str(error))


def ask_for_trainee(parent: QWidget, settings: Settings) -> None:
    def rename(name: str) -> None:
        settings.trainee = name

    ask_for_text(parent, "Who does the next drill?", settings.trainee, rename)


def show_history(parent: QWidget, controller: Controller) -> None:
    def show(entries: list[Entry]) -> None:
        dialog = HistoryDialog(parent, entries)

        def reopen() -> None:
            if dialog.chosen:
                prepare_and_show(parent, controller, jobs.debriefing_again(dialog.chosen))

        on_accept(dialog, reopen)

    in_background(parent, "Gathering the results", history.results, show)
