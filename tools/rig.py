"""What the benchmarks and the soak share: the real window, and this process's vital signs."""

import gc
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from PyQt6 import sip
from PyQt6.QtCore import QEventLoop, QTimer
from PyQt6.QtWidgets import QApplication

from app.control.controller import Controller
from app.ui.application import prepare
from app.ui.main_window import MainWindow
from devices.audio.speaker import PLAYER
from devices.source import Source
from tools.screen_server import ScreenServer
from tools.sound_server import SoundServer

CPRSCOPE = str(Path(sys.executable).with_name("cprscope"))
SIZE = (1920, 1080)


class Room(NamedTuple):
    """The private screen, sound server and home folder in which a measurement runs."""

    screen: ScreenServer
    sound: SoundServer
    folder: Path


@contextmanager
def room(screens: int = 1) -> Iterator[Room]:
    """A screen, a sound server and an empty home, for this process and those that it starts."""
    with (
        closing(ScreenServer(screens * SIZE[0], SIZE[1])) as screen,
        closing(SoundServer()) as sound,
        tempfile.TemporaryDirectory() as home,
    ):
        os.environ.update(sound.env | screen.env | {"CPRSCOPE_HOME": home})
        application = QApplication(["cprscope"])
        prepare(application)
        try:
            yield Room(screen, sound, Path(home))
        finally:
            sip.delete(application)  # Qt aborts if its server goes first


@contextmanager
def window_on(source: Source, every_pane: bool = False) -> Iterator[MainWindow]:
    window = MainWindow(Controller(source))
    settings = window.controller.settings
    settings.show_artifact = every_pane
    settings.show_atrial = every_pane
    settings.show_beat = every_pane
    settings.show_teaching = every_pane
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
    """The threads, open files and memory that a process holds."""

    threads: int
    files: int
    megabytes: float  # without the libraries' code, which the system drops and reloads as it likes
    peak_megabytes: float  # with it


def status_megabytes(process: int | str, field: str) -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def held() -> Held:
    """What this process and the one that makes its sound hold together. Linux only."""
    gc.collect()
    children = (child for path in Path("/proc/self/task").glob("*/children") for child in path.read_text().split())
    players = [child for child in children if PLAYER[-1] in Path("/proc", child, "cmdline").read_text()]
    folders = [Path("/proc", process) for process in ("self", *players)]
    own_mb, peak_mb = (
        sum(status_megabytes(folder.name, field) for folder in folders) for field in ("RssAnon", "VmHWM")
    )
    threads, files = (sum(len(list((folder / name).iterdir())) for folder in folders) for name in ("task", "fd"))
    # Qt starts a thread for each core to fill a large picture, with a file each, and ends them after half a minute.
    pooled = sum(path.read_text().startswith("Thread (pooled)") for path in Path("/proc/self/task").glob("*/comm"))
    return Held(threads - pooled, files - pooled, own_mb, peak_mb)
