"""The commands that open the help dialogs. Each imports its dialog only when wanted, to keep the start quick."""

from functools import partial

from PyQt6.QtWidgets import QWidget

from app.control.controller import Controller
from app.ui.kit.dialogs import show_about, show_first_steps
from app.ui.kit.menus import Menu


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


def add_help(menu: Menu, window: QWidget) -> None:
    """Adds the help that every window offers."""
    menu.command("&First steps", "Ctrl+Shift+I; F1", partial(show_first_steps, window))
    menu.command("&Manual", "Ctrl+Shift+H; F12", partial(show_manual, window))
    menu.separator()
    menu.command("Show &log", "Ctrl+Shift+L", partial(show_log, window))
    menu.command("&About cprscope", "Ctrl+Shift+A; Shift+F1", partial(show_about, window))
