"""The released interfaces of the window and its parts, which pass their work on to the controller."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PyQt6.QtCore import pyqtBoundSignal
from PyQt6.QtWidgets import QPushButton

from app._released.history import show_history
from app._released.training import Session
from app.control.controller import Connection, Controller
from app.drills.scenario import Scenario
from app.monitor.display import Note, display_of, traces_of
from app.monitor.preview import SHOWN_FIRST
from app.monitor.session import MonitorSession
from app.monitor.state import Snapshot, Status
from app.settings import Settings
from app.ui import menu_bar
from app.ui.debrief.commands import show_debrief
from app.ui.drills import bar
from app.ui.drills.commands import start_drill
from app.ui.kit import theme
from app.ui.kit.buttons import bar_button
from app.ui.kit.full_screen import set_full_screen
from app.ui.main_window import MainWindow
from app.ui.monitor import screen
from app.ui.recordings import commands
from app.ui.replay.bar import PlaybackBar
from app.ui.replay.commands import ask_for_marker, inspect
from app.ui.setup.commands import choose_devices, connect
from devices.events import Choice
from devices.recording import Request
from devices.serial.setup import Setup
from devices.source import Source
from dsp.channels import CHANNELS, WAVEFORMS


class _OfController:
    """An attribute of the window that is now its controller's."""

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, window: MainWindow | None, _owner: type) -> object:
        return self if window is None else getattr(window.controller, self._name)

    def __set__(self, window: MainWindow, value: object) -> None:
        setattr(window.controller, self._name, value)


class _OldSessions(Controller):
    """A controller whose sessions have their released attributes."""

    session_class = Session


class MonitorWindow(MainWindow):
    """A main window that makes its own controller, and passes the released methods on to it."""

    session = _OfController()
    settings = _OfController()
    speaker = _OfController()
    methods = _OfController()
    frozen = _OfController()
    notice = _OfController()

    def __init__(
        self,
        source: Source,
        methods: Mapping[Choice, str] | None = None,
        mute: bool = False,
        record: Path | bool = True,
    ) -> None:
        super().__init__(_OldSessions(source, methods, mute, record))

    def _make_bars(self) -> tuple[PlaybackBar, bar.DrillBar]:
        self.transport = Transport(self)
        self.drills = DrillBar(self)
        return self.transport, self.drills

    def play(self, source: Source) -> None:
        self.controller.play(source)

    def run_demo(self) -> None:
        self.controller.run_demo()

    def choose(self, kind: Choice, name: str) -> None:
        self.controller.choose(kind, name)

    def choose_devices(self) -> None:
        choose_devices(self, self.controller)

    def connect_devices(self, setups: list[Setup], keyboard: bool) -> None:
        connect(self, self.controller, Connection(setups, keyboard))
        self.controller.opener.wait()

    def press_keypad(self) -> None:
        self.controller.press_keypad()

    def ask_for_marker(self) -> None:
        ask_for_marker(self, self.controller.session)

    def hold(self, held: bool) -> None:
        self.controller.hold(held)

    def is_held(self) -> bool:
        return self.controller.is_held()

    def silence_alarm(self) -> None:
        self.controller.silence_alarm()

    def set_muted(self, muted: bool) -> None:
        self.controller.set_muted(muted)

    def set_full_screen(self, full: bool) -> None:
        set_full_screen(self, full)


class Transport(PlaybackBar):
    """The replay's bar, with the commands that are now `Playback`'s."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window.controller.playback)
        self._window = window
        self._playback = window.controller.playback

    @property
    def speed(self) -> float:
        return self._playback.speed

    def add_button(self, text: str) -> QPushButton:
        button = bar_button(text, lambda: None)
        self.buttons.addWidget(button)
        return button

    def refresh(self) -> None:
        self.present(self._playback.state)

    def toggle(self) -> None:
        self._playback.toggle()

    def set_speed(self, speed: float) -> None:
        self._playback.set_speed(speed)

    def step(self, by_s: float) -> None:
        self._playback.step(by_s)

    def seek(self, time_s: float) -> None:
        self._playback.seek(time_s)

    def inspect(self) -> None:
        inspect(self._window, self._window.controller)

    def stop(self) -> None:
        self._playback.survey(None)


class DrillBar(bar.DrillBar):
    """The drill's bar, with the commands that are now `DrillControl`'s."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window.controller.drills)
        self._window = window

    @property
    def ended(self) -> pyqtBoundSignal:
        return self._window.drill_ended

    @property
    def scenario(self) -> Scenario | None:
        return self._drills.scenario

    @property
    def running(self) -> bool:
        return self._drills.running

    def start(self, name: str, rescuer: str | None = None) -> None:
        start_drill(self._window, self._window.controller, name, rescuer)
        self._window.controller.opener.wait()

    def shock(self) -> None:
        self._drills.shock()

    def set_rhythm(self, name: str) -> None:
        self._drills.set_rhythm(name)

    def answer(self, name: str) -> None:
        self._drills.answer(name)

    def choose_rhythm(self, name: str) -> None:
        self._drills.choose_rhythm(name)

    def finish(self) -> None:
        self._drills.finish()

    def refresh(self, status: Status) -> None:
        self.present(self._drills.state)
        if status is Status.ENDED and self._drills.conclude_if_over():
            self.ended.emit()

    def show_debrief(self) -> None:
        show_debrief(self._window, self._window.controller)

    def show_history(self) -> None:
        show_history(self._window, self._window.controller)


class Screen(screen.Screen):
    """A monitor's face that works out for itself what to show of a session."""

    def present(  # type: ignore[override]
        self, session: MonitorSession, snapshot: Snapshot, settings: Settings, notes: Sequence[Note]
    ) -> None:
        super().present(display_of(session, snapshot, settings, notes))

    def present_traces(  # type: ignore[override]
        self, session: MonitorSession, snapshot: Snapshot, settings: Settings, frozen: bool
    ) -> None:
        super().present_traces(traces_of(session, snapshot, settings, frozen))


def add_menus(window: MainWindow) -> None:
    menu_bar.add_menus(window, window.controller)


def chosen(window: MainWindow, kind: Choice) -> tuple[Callable[[], str], Callable[[str], None]]:
    return partial(window.controller.chosen, kind), partial(window.controller.choose, kind)


def choose_recording(window: MainWindow) -> None:
    commands.choose_recording(window, window.controller)


def open_recording(window: MainWindow, path: Path, request: Request | None = None) -> None:
    commands.open_recording(window, window.controller, path, request)


def choose_session(window: MainWindow) -> None:
    commands.choose_session(window, window.controller)


def export_recording(window: MainWindow) -> None:
    commands.export_recording(window, window.controller)


VITALS = {
    one.trace: (CHANNELS[channel].title, CHANNELS[channel].unit, theme.WAVEFORM_COLOURS[one.colour])
    for channel, one in WAVEFORMS.items()
}
UNITS = {channel: (CHANNELS[channel].title, CHANNELS[channel].unit) for channel in SHOWN_FIRST}
