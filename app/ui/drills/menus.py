"""The menus' entries for treating a patient with a pulse, for steering a drill, and for the two screens."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QWidget

from app.control.console import Console
from app.control.controller import Controller
from app.control.drills import DrillSteering
from app.ui.drills.bar import DrillBar
from app.ui.drills.console_panel import ConsolePanel
from app.ui.drills.keys import PANEL_KEY
from app.ui.drills.second_screen import SecondScreen
from app.ui.kit.full_screen import set_full_screen
from app.ui.kit.menus import Menu
from app.wording.care import TITLES
from devices.care import Enquiry, Probe, Procedure
from devices.events import Action


def add_care(menu: Menu, drills: DrillSteering, bar: DrillBar) -> None:
    menu.commands("Sync, pace or give", bar.commands())
    tasks = {(TITLES[task], ""): partial(drills.do, Action.TASK, task) for task in (*Procedure, *Probe, *Enquiry)}
    menu.commands("Do, attach or ask", tasks)


def add_steering(menu: Menu, window: QWidget, console: Console) -> None:
    (panel,) = window.findChildren(ConsolePanel)

    def open_at(tab: int) -> None:
        console.set_open(True)
        panel.tabs.setCurrentIndex(tab)

    def go_on() -> None:
        """One key must not end the drill, so where no phase follows it shows the ways that there are."""
        if console.has_next_phase:
            console.go_to()
        else:
            open_at(1)

    commands: dict[tuple[str, str], Callable[[], object]] = {
        ("Set the vital signs…", ""): partial(open_at, 0),
        ("Give a pulse", ""): partial(console.set_pulse, True),
        ("Stop the pulse", ""): partial(console.set_pulse, False),
        ("Next phase", "Ctrl+Right"): go_on,
        ("Step back, or take a branch…", "Ctrl+Left"): partial(open_at, 1),
    }
    for action in menu.commands("Steer the drill", commands):
        action.setAutoRepeat(False)


def add_screens(menu: Menu, window: QWidget, controller: Controller) -> None:
    (second,) = window.findChildren(SecondScreen)
    console = controller.console

    def fill(is_full: bool) -> None:
        if second.window:
            set_full_screen(second.window, is_full)

    with menu.only_while(lambda: controller.drills.running):
        menu.toggle("I&nstructor's panel", PANEL_KEY, lambda: console.is_open, console.set_open)
    menu.toggle("T&eam's screen", "Ctrl+Shift+Y", second.is_open, second.set_open)
    with menu.only_while(second.is_open):
        menu.toggle("Team's screen in full", "", lambda: bool(second.window and second.window.isFullScreen()), fill)
