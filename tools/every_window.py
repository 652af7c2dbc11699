"""Opens every window and dialog on a small laptop's screen, and prints a line about each.

A line has its class, name, width and height, and whether it is cramped.
`python -m tools.every_window FOLDER` also leaves a picture of each there.
"""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path

from PyQt6 import sip
from PyQt6.QtCore import QEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QDialog, QMenu, QPushButton, QToolButton, QWidget

from app.control.classroom import Classroom
from app.control.controller import Controller
from app.control.editing.draft import Place
from app.control.editing.files import copied
from app.drills.drill_file import all_drills, drill_files, load_drill
from app.monitor.preview import Preview
from app.monitor.sources import demo_source, drill_source, replay_source
from app.records.courses import TrainingCourse, save_course
from app.records.database import open_records
from app.review.case import Case
from app.review.identity import Identity
from app.ui.audit.window import AuditDialog, show_audit
from app.ui.classroom.window import ClassWindow
from app.ui.debrief.commands import show_debrief
from app.ui.drills.commands import brief, choose_drill, leave_drill
from app.ui.editor.commands import edit, return_to_editor
from app.ui.editor.dialog import DrillEditor
from app.ui.help.commands import show_fault, show_log
from app.ui.kit import theme
from app.ui.kit.dialogs import save_as
from app.ui.kit.room import resize_within_screen
from app.ui.main_window import MainWindow
from app.ui.phones.commands import connect_phone
from app.ui.phones.joining import JoiningPanel
from app.ui.recordings.importing import ImportDialog
from app.ui.records.window import RecordsDialog, show_records
from app.ui.setup.calibration import CalibrationDialog
from devices.care import Drug, Enquiry, Probe, Procedure, Role
from devices.events import Action
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.home import home
from devices.phones.addresses import Address
from devices.recording import Ambiguous, Request
from devices.serial.setup import Setup
from devices.simulator.demo import Demo
from dsp.signals import RATE_HZ, Channel
from tools.phones import BarePhone
from tools.screen_server import ScreenServer

SCREEN = (1280, 720 - 48)  # less Windows' task bar
LONG_NAME = "Maria Magdalena Wolfeschlegelsteinhausen " * 3
HERE = Address("127.0.0.1", 0)
MENU_ENTRIES = (
    *("Connect sensors…", "Past sessions…", "Instructor's remote…", "Team's tablet…", "Trainee's name…"),
    *("Custom targets…", "Volumes and output…", "Welcome…", "First steps", "Manual", "About cprscope"),
)
REVIEWING = ("Episodes…", "Log…", "This case…")

Shown = Iterator[tuple[str, QWidget]]


def wait_until(is_so: Callable[[], object]) -> None:
    while not is_so():
        QTest.qWait(20)  # type: ignore[call-arg, arg-type]


def opened(
    name: str, parent: QWidget, act: Callable[[], object], then: Callable[[QDialog], Shown] | None = None
) -> Shown:
    """The dialog that `act` opens above `parent`, and those that `then` opens from it."""

    def new() -> list[QDialog]:
        dialogs = (one for one in parent.findChildren(QDialog) if one.isVisible() and one not in before)
        return [one for one in dialogs if not one.inherits("QProgressDialog")]

    before = [one for one in parent.findChildren(QDialog) if one.isVisible()]
    act()
    wait_until(new)
    dialog = new()[0]
    yield name, dialog
    if then:
        yield from then(dialog)
    dialog.reject()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def by_buttons(parent: QWidget, *texts: str) -> Shown:
    for text in texts:
        button = next(one for one in parent.findChildren(QPushButton) if one.text().replace("&", "") == text)
        yield from opened(text, parent.window() or parent, button.click)


def by_menu(window: QWidget, *texts: str) -> Shown:
    for text in texts:
        action = next(one for one in window.actions() if one.text().replace("&", "") == text)
        yield from opened(text, window, action.trigger)


def with_the_causes(window: QWidget) -> Shown:
    """The code for joining, once it has added why nobody may have joined."""
    window.findChildren(JoiningPanel)[0].patience.start(0)
    QTest.qWait(600)  # type: ignore[call-arg, arg-type]
    yield "Nobody has joined", window


def of_the_monitor(window: MainWindow) -> Shown:
    yield "Demo", window
    window.controller.settings.output = LONG_NAME
    yield from by_menu(window, *MENU_ENTRIES)
    yield from opened("Joining", window, partial(connect_phone, window, window.controller), with_the_causes)
    for menu in window.findChildren(QMenu):
        menu.popup(window.pos())
        yield f"Menu {menu.title()}", menu
        menu.hide()
    question = Ambiguous("case.csv", "its columns have no units").among([LONG_NAME, "Time"])
    acts: dict[str, Callable[[], object]] = {
        "Log": partial(show_log, window),
        "Fault": partial(show_fault, window, LONG_NAME * 20),
        "Save": partial(save_as, window, "case.pdf", "PDF (*.pdf)", print),
        "Drills": partial(choose_drill, window, window.controller),
        "Import": lambda: ImportDialog(window, question, Request()).open(),
        "Calibration": lambda: CalibrationDialog(window, Preview(Setup("", ""), [])).open(),
    }
    for name, act in acts.items():
        yield from opened(name, window, act)


def of_a_replay(window: MainWindow) -> Shown:
    block = Demo().take(20)
    signals = [ExportedSignal("ECG", "mV", block[Channel.ECG]), ExportedSignal("DEPTH", "mm", block[Channel.DEPTH])]
    WRITERS["edf"](home() / "case.edf", Export(RATE_HZ, signals, []))
    window.controller.play(replay_source(home() / "case.edf"))
    window.controller.settings.assessor = LONG_NAME
    yield "Replay", window
    yield from by_menu(window, "Inspect the whole case…", "Join another file to this one…")
    debrief = partial(show_debrief, window, window.controller)
    yield from opened("A case's debrief", window, debrief, lambda dialog: by_buttons(dialog, *REVIEWING))
    yield from opened("An empty audit", window, partial(show_audit, window, window.controller), of_an_audit)


def of_an_audit(dialog: QDialog) -> Shown:
    assert isinstance(dialog, AuditDialog)
    Case(home() / "case.edf").set_identity(Identity(LONG_NAME, datetime(2026, 3, 1), LONG_NAME, LONG_NAME))
    dialog.add([home() / "case.edf", home() / f"{LONG_NAME}.edf"])
    wait_until(lambda: dialog.audit.cases)
    dialog.table.selectRow(1)
    yield "An audit's cases", dialog
    dialog.tabs.setCurrentIndex(1)
    yield "An audit's totals", dialog
    yield from by_buttons(dialog, "Add files…", "Save PDF and CSV…")


def with_its_roles(briefing: QDialog) -> Shown:
    briefing.findChildren(QToolButton, "roles")[0].click()
    yield "Briefing with its roles", briefing


def of_the_drills(window: MainWindow) -> Shown:
    controller = window.controller
    for drill in all_drills()[0]:
        yield from opened(f"Briefing for {drill.name}", window, partial(brief, window, controller, drill.name))
    controller.settings.roles = dict.fromkeys(Role, LONG_NAME)
    yield from opened("Briefing", window, partial(brief, window, controller, "child-bradycardia"), with_its_roles)
    for name in ("rhythm-quiz", "bls-aed", "megacode"):
        controller.drills.start(name)
        yield name, window
    yield from by_menu(window, "Roles in the team…")
    yield from by_menu(window, "Checklist…")
    yield from opened("Leaving", window, partial(leave_drill, window, controller, print))
    for name in ("Bo", LONG_NAME):
        controller.play(drill_source(load_drill("bls-aed"), [], trainee=name))
        wait_until(lambda: controller.session.time_s > 1)
        yield from opened("A drill's debrief", window, controller.drills.finish, lambda one: by_buttons(one, "Assess…"))


def of_a_patient(window: MainWindow) -> Shown:
    """A drill with vital signs at its fullest: every sensor, the instructor's panel and the team's screen."""
    drills = window.controller.drills
    drills.start("child-bradycardia")
    for task in (*Probe, Procedure.ACCESS, Enquiry.HISTORY):
        drills.do(Action.TASK, task)
    drills.do(Action.GIVE, Drug.ADRENALINE_INFUSION)
    window.second_screen.set_open(True)
    wait_until(lambda: len(window.face.traces.vitals) == 3)
    yield "A patient with a pulse", window
    yield "The team's screen", window.second_screen.window or window
    yield from by_menu(window, "Give…", "Notes…")
    drills.set_rhythm("vf")
    wait_until(window.face.gauges.isVisible)
    yield "The same in arrest", window
    window.second_screen.set_open(False)
    window.controller.run_demo()


def of_the_editor(window: MainWindow) -> Shown:
    yield from by_menu(window, "Write a drill…")
    draft = copied(drill_files()["vt-pulse"])
    draft.set(Place("name", 1), LONG_NAME)
    edit(window, window.controller, lambda: draft)
    editor = window.findChildren(DrillEditor)[0]
    for page in range(editor.tabs.count()):
        editor.tabs.setCurrentIndex(page)
        yield f"Editor, {editor.tabs.tabText(page)}", editor
    editor.try_it()
    yield "A try", window
    return_to_editor(window)
    editor.phases.add_branch()
    editor.show_mistake()
    yield "A mistake in the editor", editor
    yield from opened("Closing the editor", editor, editor.reject)
    editor.accept()


def of_the_records(dialog: QDialog) -> Shown:
    assert isinstance(dialog, RecordsDialog)
    yield from by_buttons(dialog.learners, "Add…", "Rename…", "Merge…", "Erase…", "Give to another…")
    dialog.tabs.setCurrentWidget(dialog.courses)
    yield "Courses", dialog
    yield from by_buttons(dialog.courses, "New course…", "Enrol learners…")


def of_a_class(window: MainWindow) -> Shown:
    room = ClassWindow(Classroom(load_drill("megacode"), window.controller.settings, HERE, record=False))
    room.show()
    yield "An empty class", room
    yield from with_the_causes(room)
    for number in range(24):
        BarePhone(room.classroom.server.link).join(f"Trainee {number}")
    wait_until(lambda: len(room.classroom.seats) == 24)
    yield "A full class", room
    room.classroom.start()
    yield "A round", room
    yield from opened("A trainee", room, room.tiles[0].clicked.emit)
    yield from by_menu(room, "Add a board…", "Remote…")
    room.close()


def every_window() -> Shown:
    window = MainWindow(Controller(demo_source(), mute=True))
    window.controller.phones.address = HERE
    resize_within_screen(window, *SCREEN)  # as a window manager would maximise it
    window.show()
    for part in (of_the_monitor, of_a_replay, of_a_patient, of_the_drills, of_the_editor):
        yield from part(window)
    with open_records() as records:
        save_course(records, TrainingCourse(LONG_NAME, [drill.title for drill in all_drills()[0]]))
    yield from opened("Records", window, partial(show_records, window, window.controller), of_the_records)
    window.close()
    yield from of_a_class(window)


def is_cramped(window: QWidget) -> bool:
    """Whether its parts need more room than it has, so that they overlap or are cut."""
    least = window.minimumSizeHint()
    wrapped = layout.minimumHeightForWidth(window.width()) if (layout := window.layout()) else 0
    return least.width() > window.width() or max(least.height(), wrapped) > window.height()


def main(pictures: Path | None) -> None:
    with closing(ScreenServer(*SCREEN)) as screen, tempfile.TemporaryDirectory() as folder:
        os.environ.update(screen.env, CPRSCOPE_HOME=folder)
        application = QApplication(["cprscope"])
        theme.apply(application)
        for number, (name, window) in enumerate(every_window()):
            QTest.qWait(250 if pictures else 100)  # type: ignore[call-arg, arg-type]
            print(
                type(window).__name__, name, window.width(), window.height(), is_cramped(window), sep="\t", flush=True
            )
            if pictures:
                window.grab().save(str(pictures / f"{number:02} {name}.png"))
        sip.delete(application)  # Qt aborts if its server goes first


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
