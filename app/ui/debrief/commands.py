"""Opening a debrief, and going from it into a replay."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QWidget

from app.control import jobs
from app.control.controller import Controller
from app.review.checklist import Checklist
from app.review.debrief import Debrief
from app.settings import Settings
from app.ui.debrief.assessing import FOLLOW_MS, assess
from app.ui.debrief.contents import contents
from app.ui.debrief.dialog import DebriefDialog
from app.ui.debrief.reviewing import ReviewBar
from app.ui.kit.dialogs import on_accept, safe_file_name, show_problem
from app.ui.kit.waiting import in_background
from devices.events import Choice
from devices.progress import Progress

LONGEST_NAME_PART = 40  # characters


def show_debrief(parent: QWidget, controller: Controller) -> None:
    """Opens the debrief of what is on the monitor, unless a drill is still running."""
    if controller.drills.running:  # B lies beside C, and a slip of the finger must not end the drill
        return
    if work := jobs.debriefing(controller.session, controller.methods.get(Choice.GUIDELINE)):
        controller.playback.pause()
        prepare_and_show(parent, controller, work)
    else:
        show_problem(parent, "Nothing to debrief", "Run a drill, or open a recording, first.")


def prepare_and_show(
    parent: QWidget,
    controller: Controller,
    work: jobs.Work[Debrief],
    on_open: Callable[[DebriefDialog], object] = lambda _: None,
) -> None:
    def show(debrief: Debrief) -> None:
        controller.phones.show_result(debrief)
        dialog = DebriefDialog(parent, contents(debrief), file_name(debrief))
        dialog.sheet.sought.connect(partial(controller.playback.open, debrief.case))
        dialog.sheet.sought.connect(dialog.accept)
        if not debrief.is_drill:  # a drill's episodes come from its log and decide its score, so they are fixed
            dialog.add_bar(ReviewBar(dialog, debrief, controller.settings))
        else:
            shared = controller.drills.checklist
            offer_assessing(dialog, debrief, shared, controller.settings, controller.phones.show_result)
        on_open(dialog)
        on_accept(dialog, lambda: None)

    def prepare(progress: Progress) -> Debrief:
        debrief = work(progress)
        if not debrief.is_drill:
            contents(debrief)  # which leaves the strips ready: 30 new ones would hold the window up for seconds
        return debrief

    in_background(parent, "Preparing the debrief", prepare, show)


def offer_assessing(
    dialog: DebriefDialog,
    debrief: Debrief,
    shared: Checklist | None,
    settings: Settings,
    on_change: Callable[[Debrief], object] = lambda _: None,
) -> None:
    """Lets an assessor fill in a drill's checklist, and keeps the debrief in step with it.

    `shared` is the checklist that the remote fills in, which may be this drill's.
    """
    checklist = shared if shared and shared.path == debrief.case.path else Checklist(debrief.case.path, {})
    checklist.facts.update({"result": debrief.summary()} | debrief.facts | checklist.facts)

    def follow() -> None:
        nonlocal debrief
        if revised := debrief.reassessed(checklist.facts):
            debrief = revised
            dialog.sheet.present(contents(revised))
            on_change(revised)

    timer = QTimer(dialog)
    timer.timeout.connect(follow)
    timer.start(FOLLOW_MS)
    dialog.assess_button.clicked.connect(lambda: assess(dialog, checklist, settings))
    dialog.assess_button.show()


def file_name(debrief: Debrief) -> str:
    """A name for the debrief's file, without the characters that some system forbids in one."""
    words = (debrief.facts.get("trainee"), debrief.facts.get("drill"), debrief.case.path.stem)
    return safe_file_name(" ".join(str(word)[:LONGEST_NAME_PART] for word in words if word))
