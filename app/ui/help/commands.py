"""The commands that open the help dialogs. Each imports its dialog only when wanted, to keep the start quick."""

from PyQt6.QtWidgets import QWidget

from app.control.controller import Controller


def show_welcome(window: QWidget, controller: Controller) -> None:
    from app.ui.help import welcome

    welcome.show_welcome(window, controller)


def show_manual(window: QWidget) -> None:
    from app.ui.help import manual

    manual.show_manual(window)


def show_log(window: QWidget) -> None:
    from app.ui.help import log

    log.show_log(window)


def show_fault(window: QWidget, cause: str, goes_on: bool = False) -> None:
    from app.ui.help import faults

    faults.show_fault(window, cause, goes_on)
