"""What the benchmarks and the soak share: the real window, boards on real ports, and this process's vital signs."""

import gc
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from PyQt6 import sip
from PyQt6.QtCore import QEventLoop, QTimer
from PyQt6.QtWidgets import QApplication

from app.ui.application import prepare
from app.ui.window import MonitorWindow
from devices.serial.emulator import LAG, Board, Terminal
from devices.serial.profiles import load_profile
from devices.serial.setup import Setup
from devices.simulator.demo import Demo
from devices.source import Source
from dsp.signals import RATE_HZ
from tools.screen_server import ScreenServer
from tools.sound_server import SoundServer

CPRSCOPE = str(Path(sys.executable).with_name("cprscope"))
SIZE = (1920, 1080)
TICK_S = 0.004


class Room(NamedTuple):
    screen: ScreenServer
    sound: SoundServer
    folder: Path


@contextmanager
def room() -> Iterator[Room]:
    """A screen, a sound server and an empty home, for this process and those that it starts."""
    with closing(ScreenServer(*SIZE)) as screen, closing(SoundServer()) as sound, tempfile.TemporaryDirectory() as home:
        os.environ.update(sound.env | screen.env | {"CPRSCOPE_HOME": home})
        application = QApplication(["cprscope"])
        prepare(application)
        try:
            yield Room(screen, sound, Path(home))
        finally:
            sip.delete(application)  # Qt aborts if its server goes first


@contextmanager
def window_on(source: Source, every_pane: bool = False) -> Iterator[MonitorWindow]:
    window = MonitorWindow(source)
    settings = window.settings
    settings.show_artifact = settings.show_atrial = settings.show_beat = settings.show_teaching = every_pane
    window.showNormal()
    window.resize(*SIZE)
    try:
        yield window
    finally:
        window.close()
        sip.delete(window)


def spin(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


class Held(NamedTuple):
    threads: int
    files: int
    megabytes: float


def held() -> Held:
    """Linux only."""
    gc.collect()
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    threads, files = (len(list(Path("/proc/self", name).iterdir())) for name in ("task", "fd"))
    return Held(threads, files, pages * os.sysconf("SC_PAGE_SIZE") / 1e6)


class PluggedBoard:
    """Sends a demo in real time from `started_s` on. `spoil` may change its bytes, and it may be pulled out."""

    def __init__(self, folder: Path, profile: str, demo: Demo, started_s: float) -> None:
        self.setup, self.plugged = Setup(str(folder / profile), profile), True
        self.spoil: Callable[[bytes], bytes] = bytes
        self._board, self._served_s = Board(load_profile(profile), demo=demo), started_s - LAG / RATE_HZ
        self._terminal: Terminal | None = Terminal(folder / profile)
        self._closing, self._thread = threading.Event(), threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        if self._terminal:
            self._terminal.close()

    def _serve(self) -> None:
        while not self._closing.wait(TICK_S):
            elapsed_s, self._served_s = (now_s := time.monotonic()) - self._served_s, now_s
            data = self._board.take(elapsed_s)
            if self._terminal and not self.plugged:
                self._terminal.close()
            self._terminal = (self._terminal or Terminal(Path(self.setup.port))) if self.plugged else None
            if self._terminal:
                self._terminal.write(self.spoil(data))
