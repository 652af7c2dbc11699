"""Takes the writer from the editor to the monitor, and back."""

from PyQt6.QtCore import QChildEvent, QEvent, QObject, Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QMainWindow, QSizePolicy, QToolBar, QWidget

from app.control.controller import Controller
from app.control.editing.draft import Place
from app.control.editing.mistakes import drill_of
from app.control.editing.trial import is_a_try, try_out
from app.ui.debrief.dialog import DebriefDialog
from app.ui.editor.dialog import DrillEditor
from app.ui.editor.field import phase_title
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import plain_label, show_problem
from devices.errors import InputError

FOLLOW_MS = 100


class TrialBar(QToolBar):
    """The way back, above the monitor, while the editor is hidden. It lives as long as its editor.

    The monitor is silent behind the editor, where the demo's alarm would go on and on.
    """

    def __init__(self, window: QWidget, controller: Controller, editor: DrillEditor) -> None:
        super().__init__(window)
        self.editor = editor
        self.is_over = False  # and about to be deleted
        self._window = window
        self._controller = controller
        self._was_debriefed = False
        self._has_hushed = False
        self.label = plain_label("")
        self.label.setWordWrap(False)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.label.setIndent(10)
        self.back_button = bar_button("Back to the editor", self.show_editor)
        row = QHBoxLayout(holder := QWidget())
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.back_button)
        row.addWidget(self.label, 1)
        holder.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(holder)
        self.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)  # which could hide it
        if isinstance(window, QMainWindow):
            window.addToolBar(self)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow)
        QObject.installEventFilter(window, self)
        editor.trial_asked.connect(self._try)
        editor.finished.connect(self._end)
        if closing := getattr(window, "closing", None):  # with the last second's typing
            closing.connect(editor.keep)

    def show_editor(self) -> None:
        controller = self._controller
        if controller.drills.running or is_a_try(controller.session):
            controller.run_demo()
        self._timer.stop()
        self.hide()
        if not controller.speaker.muted:
            controller.speaker.muted = self._has_hushed = True  # and not the setting, which would be remembered
        self.editor.open()

    def _try(self, speed: float) -> None:
        try:
            try_out(self._controller, drill_of(self.editor.draft), speed)
        except InputError as error:
            show_problem(self.editor, "The drill cannot start", str(error))
            return
        self._was_debriefed = False
        self.editor.hide()
        self._let_sound()
        self._window.activateWindow()
        self._timer.start(FOLLOW_MS)
        self._follow()

    def _follow(self) -> None:
        drills = self._controller.drills
        draft = self.editor.draft
        is_trial = is_a_try(self._controller.session)
        self.setVisible(is_trial or not drills.running)  # a real drill is not to be disturbed
        if not (is_trial and drills.scenario):
            self.label.setText(self.editor.trouble or f"“{draft.title}” is still open.")
            return
        number = drills.scenario.situation.phase_number
        phase = "" if draft.get(Place("shuffle")) else f" Phase {phase_title(draft, number)}"
        self.label.setText(self.editor.trouble or f"A simulated team plays your drill. No result is kept.{phase}")
        if self._was_debriefed:  # a click in it may have begun a replay, which is why this waits for a tick
            self.show_editor()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        """Watches for the debrief that the window opens at the end of a try."""
        if isinstance(event, QChildEvent) and event.polished() and isinstance(child := event.child(), DebriefDialog):
            child.finished.connect(self._note_debrief)
        return False

    def _note_debrief(self) -> None:
        self._was_debriefed = True

    def _let_sound(self) -> None:
        if self._has_hushed:
            self._controller.speaker.muted = self._has_hushed = False

    def _end(self) -> None:
        self._timer.stop()
        self._let_sound()
        self.hide()
        self.is_over = True
        self.deleteLater()
        self.editor.deleteLater()
