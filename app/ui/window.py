"""The main window: it owns the session, and refreshes the screen from it."""

from collections.abc import Mapping
from pathlib import Path

from PyQt6.QtCore import QByteArray, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PyQt6.QtWidgets import QMainWindow

from app.monitor.headline import failure_headline
from app.monitor.readout import clock_text
from app.monitor.session import Session
from app.monitor.sources import demo_source, keypad_of, live_source, setups_of
from app.monitor.state import Snapshot
from app.settings import load_settings, save_settings
from app.ui import dialogs, files
from app.ui.actions import add_menus
from app.ui.connect import ConnectDialog
from app.ui.drilling import DrillBar
from app.ui.footer import Note
from app.ui.screen import Screen
from app.ui.transport import Transport
from devices.audio.speaker import Speaker
from devices.errors import InputError
from devices.files.recording import EventKind
from devices.serial.setup import Setup
from devices.source import Source

FRAME_MS = 16


class MonitorWindow(QMainWindow):
    """`record` is a file for the first source; False records nothing at all."""

    closing = pyqtSignal(arguments=[])

    def __init__(
        self,
        source: Source,
        methods: Mapping[EventKind, str] | None = None,
        mute: bool = False,
        record: Path | bool = True,
    ) -> None:
        super().__init__()
        self.settings = load_settings()
        self.speaker = Speaker(self.settings.output)
        self.methods, self.frozen, self.notice = dict(methods or {}), False, ""
        self.speaker.muted, self._may_record = mute or self.settings.muted, record is not False
        self.session = self._start(source, record if isinstance(record, Path) else None)
        self.transport, self.drills = Transport(self), DrillBar(self)
        self.face = Screen((self.transport, self.drills))
        self._swept: Snapshot | None = None
        self._closed = False
        self.setWindowTitle("cprscope")
        self.setMinimumSize(900, 540)
        self.setAcceptDrops(True)
        self.setCentralWidget(self.face)
        add_menus(self)
        self.face.banner.clicked.connect(self.silence_alarm)
        self.face.traces.clicked.connect(self.press_keypad)
        self.transport.add_button("Debrief…").clicked.connect(self.drills.show_debrief)
        self.face.strip.sought.connect(self.transport.seek)
        self._restore_geometry()
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(FRAME_MS)

    def play(self, source: Source) -> None:
        self.session.stop()
        self.frozen, self.notice = False, ""
        self.session = self._start(source)

    def run_demo(self) -> None:
        self.play(demo_source())

    def choose(self, kind: EventKind, name: str) -> None:
        """A filter, a detector or a guideline, for this source and the next."""
        self.methods[kind] = name
        if kind is EventKind.GUIDELINE:
            self.settings.guideline = name
        self.session.engine.choose(kind, name)

    def choose_devices(self) -> None:
        in_use, keyboard = setups_of(self.session.source), keypad_of(self.session.source) is not None
        if in_use:  # the dialog needs their ports
            self.session.stop()
        dialog = ConnectDialog(self, in_use or self.settings.setups, keyboard if in_use else self.settings.keyboard)
        if in_use:
            dialog.rejected.connect(lambda: self.connect_devices(in_use, keyboard))
        dialogs.on_accept(dialog, lambda: self.connect_devices(dialog.setups, dialog.keyboard.isChecked()))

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

    def ask_for_marker(self) -> None:
        session, time_s = self.session, self.session.time_s

        def mark(text: str) -> None:
            try:
                session.mark(time_s, text)
            except InputError as error:
                dialogs.show_problem(self, "The marker was not saved", str(error))

        if session.is_tapped:  # a dialog would swallow the presses of C
            mark("")
        else:
            dialogs.ask_for_text(self, f"A note for {clock_text(time_s)}", "", mark)

    def hold(self, held: bool) -> None:
        """Pauses a replay. Live signals cannot wait, so there only the traces freeze."""
        if self.session.replay:
            self.transport.toggle()
        else:
            self.frozen = held

    def is_held(self) -> bool:
        return self.session.replay.paused if self.session.replay else self.frozen

    def silence_alarm(self) -> None:
        self.session.silence_alarm()

    def set_muted(self, muted: bool) -> None:
        self.speaker.muted = self.settings.muted = muted

    def set_full_screen(self, full: bool) -> None:
        state, flag = self.windowState(), Qt.WindowState.WindowFullScreen
        self.setWindowState(state | flag if full else state & ~flag)

    def fail(self, cause: str) -> None:
        """Tells the banner directly too, because the fault may lie in `refresh` itself."""
        self.session.state.fail(cause)
        self.face.banner.present(failure_headline(cause))

    def refresh(self) -> None:
        snapshot = self.session.refresh()
        self.face.present(self.session, snapshot, self.settings, self._notes())
        self.transport.refresh()
        self.drills.refresh(snapshot.status)
        self.speaker.output = self.settings.output
        if not self.frozen or self._swept is None:
            self._swept = snapshot
        self.face.present_traces(self.session, self._swept, self.settings, self.is_held())

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            self.set_full_screen(False)
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (path := _dropped(event)):
            files.open_recording(self, path)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if self._closed:
            return
        self._closed = True
        self.closing.emit()
        self._timer.stop()
        self.transport.stop()
        self.session.stop()
        self.speaker.close()
        self.settings.geometry = self.saveGeometry().data().hex()
        save_settings(self.settings)

    def _start(self, source: Source, path: Path | None = None) -> Session:
        session = Session(
            source, self.methods, self.settings, self.speaker, path or (self._may_record and self.settings.record)
        )
        session.start()
        return session

    def _restore_geometry(self) -> None:
        stored: QByteArray = QByteArray.fromHex(self.settings.geometry.encode())
        if not self.restoreGeometry(stored) and (screen := self.screen()):
            self.setGeometry(screen.availableGeometry())
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _notes(self) -> list[Note]:
        problem = self.speaker.report.problem
        silence = f"No sound: {problem}" if problem else "Muted" * self.speaker.muted
        urgent = (
            self.session.taping.problem,
            self.notice,
            "Traces frozen: press Space to go on" * self.frozen,
            silence,
        )
        fast = [Note("Sound plays at normal speed only")] * (self.session.source.speed != 1 and not silence)
        return [Note(text, urgent=True) for text in urgent if text] + fast


def _dropped(event: QDropEvent) -> Path | None:
    urls = data.urls() if (data := event.mimeData()) else []
    return next((Path(url.toLocalFile()) for url in urls if url.isLocalFile()), None)
