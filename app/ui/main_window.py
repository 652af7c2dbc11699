"""The main window: it joins the widgets to the controller, and shows a frame on each tick."""

from functools import partial

from PyQt6.QtCore import QByteArray, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PyQt6.QtWidgets import QMainWindow

from app.control.controller import Controller
from app.monitor.engine import describe
from app.monitor.headline import failure_headline
from app.monitor.state import Status
from app.ui.debrief.commands import show_debrief
from app.ui.drills.bar import DrillBar
from app.ui.drills.commands import bring_in_drill, leave_drill
from app.ui.kit.dropping import dropped_file
from app.ui.kit.full_screen import set_full_screen
from app.ui.menu_bar import add_menus
from app.ui.monitor.screen import Screen
from app.ui.recordings.commands import open_recording
from app.ui.replay.bar import PlaybackBar
from app.ui.replay.commands import inspect

FRAME_MS = 19  # 52 frames a second. A source ticks a little faster, so that each frame has something new.
RESTING_FRAME_MS = 100  # while nothing moves, or nobody can see it
FIGURES_EVERY = 4  # frames; only the traces move smoothly


class MainWindow(QMainWindow):
    """The monitor's window, with its menus and bars. Closing it closes the controller too."""

    closing = pyqtSignal(arguments=[])
    drill_ended = pyqtSignal(arguments=[])

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.playback_bar, self.drill_bar = self._make_bars()
        self.face = Screen((self.playback_bar, self.drill_bar))
        self._closed = False
        self._frames = -1  # so that the first is a whole one
        self.setWindowTitle("cprscope")
        self.setMinimumSize(900, 540)
        self.setAcceptDrops(True)
        self.setCentralWidget(self.face)
        add_menus(self, controller)
        self._connect_intents()
        self._restore_geometry()
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._timer.start(FRAME_MS)

    def refresh(self) -> None:
        view = self.controller.refresh()
        self.face.present(view.display)
        self.face.present_traces(view.traces)
        self.playback_bar.present(view.playback)
        self.drill_bar.present(view.drill)
        if self.controller.drills.conclude_if_over():
            self.drill_ended.emit()

    def fail(self, cause: str) -> None:
        """Withdraws the advice after a fault.

        It tells the banner directly too, because the fault may lie in `refresh` itself.
        """
        self.controller.fail(cause)
        self.face.banner.present(failure_headline(cause))

    @property
    def has_failed(self) -> bool:
        return self.controller.session.state.status is Status.FAILED

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            set_full_screen(self, False)
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and dropped_file(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (path := dropped_file(event)):
            take = bring_in_drill if path.suffix.lower() == ".toml" else open_recording
            leave_drill(self, self.controller, partial(take, self, self.controller, path))

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if self._closed:
            return
        if event and event.spontaneous() and self.controller.drills.running:  # spontaneous: closed by the user
            event.ignore()
            leave_drill(self, self.controller, self.close)
            return
        self._closed = True
        self.closing.emit()
        self._timer.stop()
        self.controller.settings.geometry = self.saveGeometry().data().hex()
        self.controller.close()

    def _tick(self) -> None:
        try:
            self._show_frame()
        except Exception as error:
            self.fail(describe(error))
            raise

    def _show_frame(self) -> None:
        self._frames += 1
        if self._frames % FIGURES_EVERY and self._timer.interval() == FRAME_MS:
            self.face.present_traces(self.controller.traces())
            return
        self.refresh()
        is_resting = self.isMinimized() or self.isHidden() or self.controller.is_still()
        if (interval_ms := RESTING_FRAME_MS if is_resting else FRAME_MS) != self._timer.interval():
            self._timer.setInterval(interval_ms)

    def _make_bars(self) -> tuple[PlaybackBar, DrillBar]:
        return PlaybackBar(self.controller.playback), DrillBar(self.controller.drills)

    def _connect_intents(self) -> None:
        controller = self.controller
        self.face.banner.clicked.connect(controller.silence_alarm)
        self.face.traces.clicked.connect(controller.press_keypad)
        self.face.strip.sought.connect(controller.playback.seek)
        self.playback_bar.inspect_asked.connect(partial(inspect, self, controller))
        self.playback_bar.debrief_asked.connect(partial(show_debrief, self, controller))
        self.drill_ended.connect(partial(show_debrief, self, controller))

    def _restore_geometry(self) -> None:
        stored: QByteArray = QByteArray.fromHex(self.controller.settings.geometry.encode())
        if not self.restoreGeometry(stored) and (screen := self.screen()):
            self.setGeometry(screen.availableGeometry())
            self.setWindowState(Qt.WindowState.WindowMaximized)
