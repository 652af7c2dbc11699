"""The commands of the Review menu that open a dialog."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from app.control import jobs
from app.control.controller import Controller
from app.monitor.session import MonitorSession
from app.ui.kit.dialogs import ask_for_text, show_problem
from app.ui.replay.inspector import Inspector
from app.wording.figures import clock_text
from devices.errors import InputError
from devices.events import Choice


def inspect(parent: QWidget, controller: Controller) -> None:
    session = controller.session
    if case := session.played_case:
        controller.playback.pause()
        debriefing = jobs.debriefing(session, controller.methods.get(Choice.GUIDELINE))
        inspector = Inspector(
            parent, case, session.time_s, controller.chosen(Choice.FILTER), debriefing, controller.settings
        )
        inspector.sought.connect(inspector.accept)
        inspector.sought.connect(partial(controller.playback.open, case))
        inspector.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        inspector.open()


def ask_for_marker(parent: QWidget, session: MonitorSession) -> None:
    """Asks for a note, and adds a marker with it.

    The marker goes where the session was when it was asked for, however long its note takes to type.
    """
    time_s = session.time_s

    def mark(text: str) -> None:
        try:
            session.mark(time_s, text)
        except InputError as error:
            show_problem(parent, "The marker was not saved", str(error))

    if session.is_tapped:  # a dialog would swallow the presses of C
        mark("")
    else:
        ask_for_text(parent, f"A note for {clock_text(time_s)}", "", mark)
