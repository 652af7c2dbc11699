"""The main window: it owns the session, and refreshes the screen from it."""

from pathlib import Path

from PyQt6.QtCore import QByteArray, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QCloseEvent, QKeyEvent
from PyQt6.QtWidgets import QMainWindow

from app.monitor.headline import failure_headline
from app.monitor.session import Session
from app.monitor.sources import demo_source, keypad_of, live_source, replay_source, setups_of
from app.monitor.state import Snapshot
from app.settings import load_settings, save_settings
from app.ui import dialogs
from app.ui.actions import add_menus
from app.ui.connect import ConnectDialog
from app.ui.footer import Note
from app.ui.screen import Screen
from devices.audio.mixer import Mixer
from devices.audio.speaker import Speaker
from devices.errors import InputError
from devices.serial.setup import Setup
from devices.source import Source

FRAME_MS = 16


class MonitorWindow(QMainWindow):
    closing = pyqtSignal(arguments=[])

    def __init__(self, source: Source, canceller: str = "auto", detector: str = "auto", mute: bool = False) -> None:
        super().__init__()
        self.settings, self.mixer, self.face = load_settings(), Mixer(), Screen()
        self.canceller, self.detector, self.frozen = canceller, detector, False
        self.mixer.muted = mute or self.settings.muted
        self._speaker = Speaker(self.mixer)
        self._swept: Snapshot | None = None
        self._closed = False
        self.setWindowTitle("cprscope")
        self.setMinimumSize(900, 540)
        self.setCentralWidget(self.face)
        add_menus(self)
        self.face.banner.clicked.connect(self.silence_alarm)
        self.face.traces.clicked.connect(self.press_keypad)
        self._restore_geometry()
        self.session = self._start(source)
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(FRAME_MS)

    def play(self, source: Source) -> None:
        self.session.stop()
        self.frozen = False
        self.session = self._start(source)

    def run_demo(self) -> None:
        self.play(demo_source())

    def choose_recording(self) -> None:
        if path := dialogs.ask_for_recording(self):
            self.open_recording(path)

    def open_recording(self, path: Path) -> None:
        try:
            self.play(replay_source(path))
        except InputError as error:
            dialogs.show_problem(self, "The recording cannot be opened", str(error))

    def choose_devices(self) -> None:
        in_use, keyboard = setups_of(self.session.source), keypad_of(self.session.source) is not None
        if in_use:  # the dialog needs their ports
            self.session.stop()
        dialog = ConnectDialog(self, in_use or self.settings.setups, keyboard if in_use else self.settings.keyboard)
        dialog.accepted.connect(lambda: self.connect_devices(dialog.setups, dialog.keyboard.isChecked()))
        if in_use:
            dialog.rejected.connect(lambda: self.connect_devices(in_use, keyboard))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def connect_devices(self, setups: list[Setup], keyboard: bool) -> None:
        self.settings.setups, self.settings.keyboard = setups, keyboard
        save_settings(self.settings)
        try:
            self.play(live_source(setups, keyboard))
        except InputError as error:
            dialogs.show_problem(self, "The device cannot be opened", str(error))

    def press_keypad(self) -> None:
        if keypad := keypad_of(self.session.source):
            keypad.press()

    def silence_alarm(self) -> None:
        self.session.silence_alarm()

    def set_muted(self, muted: bool) -> None:
        self.mixer.muted = self.settings.muted = muted

    def set_full_screen(self, full: bool) -> None:
        state = self.windowState()
        self.setWindowState(
            state | Qt.WindowState.WindowFullScreen if full else state & ~Qt.WindowState.WindowFullScreen
        )

    def fail(self, cause: str) -> None:
        """Tells the banner directly too, because the fault may lie in `refresh` itself."""
        self.session.state.fail(cause)
        self.face.banner.present(failure_headline(cause))

    def refresh(self) -> None:
        session = self.session
        session.engine.canceller, session.engine.detector = self.canceller, self.detector
        snapshot = session.refresh()
        self.face.present(session, snapshot, self.settings, self._notes())
        if not self.frozen or self._swept is None:
            self._swept = snapshot
        self.face.present_traces(session, self._swept, self.settings, self.frozen)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            self.set_full_screen(False)
        else:
            super().keyPressEvent(event)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if self._closed:
            return
        self._closed = True
        self.closing.emit()
        self._timer.stop()
        self.session.stop()
        self._speaker.close()
        self.settings.geometry = self.saveGeometry().data().hex()
        save_settings(self.settings)

    def _start(self, source: Source) -> Session:
        session = Session(source, self.canceller, self.detector, self.settings, self.mixer)
        session.start()
        return session

    def _restore_geometry(self) -> None:
        stored: QByteArray = QByteArray.fromHex(self.settings.geometry.encode())
        if not self.restoreGeometry(stored) and (screen := self.screen()):
            self.setGeometry(screen.availableGeometry())
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _notes(self) -> list[Note]:
        return [Note("Traces frozen: press Space to go on", urgent=True)] * self.frozen + self._sound_notes()

    def _sound_notes(self) -> list[Note]:
        if self._speaker.problem:
            return [Note(f"No sound: {self._speaker.problem}", urgent=True)]
        if self.mixer.muted:
            return [Note("Muted", urgent=True)]
        return [] if self.session.in_real_time else [Note("Sound plays at normal speed only")]
