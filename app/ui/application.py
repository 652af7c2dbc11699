"""Runs the window as a program: its start, its end, Ctrl+C, and faults that nothing else caught."""

import gc
import math
import signal
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QIcon, QPixmap
from PyQt6.QtWidgets import QApplication, QWidget

import resources
from app.control.classroom import Classroom
from app.control.controller import Controller
from app.review.history import conclude
from app.ui.classroom.window import ClassWindow
from app.ui.fault_hook import FaultHook
from app.ui.help.commands import show_welcome
from app.ui.kit import theme
from app.ui.main_window import MainWindow
from app.ui.phones.commands import connect_phone
from app.ui.qt_start import start_qt
from app.ui.rescue import rescue
from app.ui.setup.commands import choose_devices
from devices.awake import Vigil
from devices.drafts import draft_of
from devices.errors import InputError
from devices.events import Choice
from devices.phones.addresses import Address
from devices.source import Source

if TYPE_CHECKING:
    from devices.phones.server import PhoneServer

OFFSCREEN_SIZE = (1366, 768)
NARRATE_EVERY_MS = 2000
VIGIL_EVERY_MS = 5000
UNATTENDED = 75  # ends the event loop when a timer or a signal closes the window, and nobody may be there to ask


@dataclass(frozen=True)
class Launch:
    """What the command line asked of the window."""

    methods: dict[Choice, str]
    duration_s: float | None
    screenshot: Path | None
    size: tuple[int, int] | None
    mute: bool
    record: Path | None
    no_record: bool
    offscreen: bool
    ask_to_connect: bool = False
    listen: Address | None = None
    server: "PhoneServer | None" = None  # whose phone the source waits for
    welcome: bool = False


def prepare(application: QApplication) -> None:
    theme.apply(application)
    application.setWindowIcon(QIcon(str(resources.FOLDER / "cprscope.svg")))
    application.setDesktopFileName("cprscope")
    gc.freeze()  # a full collection would otherwise stop every thread to look through the libraries
    sys.setswitchinterval(0.001)  # a tone passes through three threads, each of which may wait this long for the screen


def _print_result(path: Path) -> None:
    found = conclude(path)
    points = found.grading.shown_points if found.grading else math.nan
    print("There is no score." if math.isnan(points) else f"Score: {points:.0f} out of 100")
    if grading := found.grading:
        print(f"Result: {grading.outcome}. {grading.patient}".rstrip())
    for number, finding in enumerate(found.findings, 1):
        print(f"{number}. {finding.text}")


def _narrate(window: MainWindow, application: QApplication) -> None:
    """Prints what the window shows, for a run off screen. A drill's end then closes it, and opens no debrief."""
    narrator = QTimer(window)
    narrator.timeout.connect(lambda: print(window.face.in_words(), flush=True))
    narrator.start(NARRATE_EVERY_MS)
    window.drill_ended.disconnect()
    window.drill_ended.connect(partial(_end_drill, window, application))


def _end_drill(window: MainWindow, application: QApplication) -> None:
    controller = window.controller
    if controller.is_on_a_phone and controller.session.path:
        controller.phones.show_result(conclude(controller.session.path))
    _close(window, application)


def run_window(source: Source, launch: Launch) -> int:
    """Runs the main window until it closes, and returns the exit status."""
    application = start_qt()
    prepare(application)
    controller = Controller(source, launch.methods, launch.mute, launch.record or not launch.no_record)
    controller.phones.address = launch.listen
    controller.phones.server = launch.server
    window = MainWindow(controller)
    if launch.offscreen:
        _narrate(window, application)
    picture = _open(window, application, launch)
    if launch.welcome:
        QTimer.singleShot(0, partial(show_welcome, window, controller))  # once the window has its place
    if launch.ask_to_connect:
        choose_devices(window, controller)
    if launch.server:
        connect_phone(window, controller)
    is_attended = application.exec() != UNATTENDED and not launch.offscreen
    window.close()
    try:
        if controller.drills.scenario and controller.session.path and controller.session.time_s:
            _print_result(controller.session.path)
    finally:
        is_saved = rescue(is_attended)
    _save(picture, launch)
    return 1 if controller.session.state.snapshot().failure or not is_saved else 0


def run_class(classroom: Classroom, launch: Launch) -> int:
    application = start_qt()
    prepare(application)
    window = ClassWindow(classroom)
    window.code_changed.connect(lambda link: print(f"Phones: {link}", flush=True))
    window.saved.connect(lambda path: print(f"Saved {path}", flush=True))
    picture = _open(window, application, launch)
    is_attended = application.exec() != UNATTENDED and not launch.offscreen
    window.close()
    is_saved = rescue(is_attended)
    _save(picture, launch)
    return 1 if not is_saved or any(seat.session.state.glance().failure for seat in classroom.seats) else 0


def _open(window: MainWindow | ClassWindow, application: QApplication, launch: Launch) -> QPixmap:
    """Shows the window, and arranges its closing. Returns a picture, which is filled as the window closes."""
    FaultHook(window)
    if not launch.offscreen:
        stay_awake(window)
    if size := launch.size or (OFFSCREEN_SIZE if launch.offscreen else None):
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(*size)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, partial(_close, window, application)))
    if launch.duration_s is not None:
        QTimer.singleShot(
            round(1000 * launch.duration_s), Qt.TimerType.PreciseTimer, partial(_close, window, application)
        )
    picture = QPixmap()
    window.closing.connect(lambda: picture.swap(window.grab()))
    window.show()
    return picture


def stay_awake(window: MainWindow | ClassWindow) -> Vigil:
    """Keeps the laptop awake whenever something runs in this window, or in a class that is opened from it."""
    vigil = Vigil()
    timer = QTimer(window)
    timer.timeout.connect(lambda: vigil.follow(_is_busy(window)))
    timer.start(VIGIL_EVERY_MS)
    window.closing.connect(timer.stop)
    window.closing.connect(lambda: vigil.follow(is_needed=False))
    return vigil


def _is_busy(window: MainWindow | ClassWindow) -> bool:
    if isinstance(window, ClassWindow) or window.findChildren(ClassWindow):
        return True
    return window.controller.phones.server is not None or not window.controller.is_still()


def _close(window: QWidget, application: QApplication) -> None:
    """Closes the window and ends the program, with no questions, whatever is open above it."""
    for one in (*window.findChildren(ClassWindow), window):
        one.close()
    application.exit(UNATTENDED)


def _save(picture: QPixmap, launch: Launch) -> None:
    if launch.screenshot:
        with draft_of(launch.screenshot) as draft:
            if not picture.save(str(draft)):
                raise InputError(launch.screenshot, "the screenshot cannot be written")
        print(f"Saved {launch.screenshot}")
