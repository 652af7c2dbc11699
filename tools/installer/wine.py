"""A fresh Windows, as Wine plays it, with a screen and a speaker of its own."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

import numpy as np
from PyQt6.QtGui import QImage

from tools.screen_server import ScreenServer
from tools.sound_server import SoundServer

USER = "Анна Li"  # a space and letters outside the Western code page
PATIENCE_S = 300.0
AUDIBLE = 500  # of 32,767
# No Mono, Gecko, entries in the developer's own menu, or debugger. numpy needs Microsoft's C runtime, not Wine's.
OVERRIDES = "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d;ucrtbase=n,b"


class CheckFailed(Exception):
    pass


def expect(condition: object, complaint: str) -> None:
    if not condition:
        raise CheckFailed(complaint)


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline_s = time.perf_counter() + PATIENCE_S
    while not condition():
        expect(time.perf_counter() < deadline_s, f"waited in vain for {what}")
        time.sleep(0.3)


class Wine:
    def __init__(self, prefix: Path) -> None:
        self.prefix = prefix
        self.user = prefix / "drive_c" / "users" / USER
        self.documents = self.user / "Documents"
        self._screen = ScreenServer()
        self._sound = SoundServer()
        self._env = {
            "PATH": os.environ["PATH"],
            "DISPLAY": self._screen.env["DISPLAY"],
            "PULSE_SERVER": self._sound.env["PULSE_SERVER"],
            "HOME": str(prefix),  # Wine links the user's folders to those in here
            "USER": USER,
            "LANG": "C.UTF-8",
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": OVERRIDES,
        }

    def boot(self) -> None:
        self.prefix.mkdir(parents=True, exist_ok=True)
        for command in (("wine", "wineboot", "--init"), ("wine", "winecfg", "-v", "win10"), ("wineserver", "--wait")):
            self._on_host(*command)
        self.documents.unlink()
        self.documents.mkdir()
        # Kept running, since Wine's services would otherwise inherit the next program's pipe, and hold it open.
        self._on_host("wineserver", "--persistent")
        self._on_host("wine", "wineboot")

    def _on_host(self, *command: str) -> None:
        quiet = subprocess.DEVNULL
        subprocess.run(command, env=self._env, stdin=quiet, stdout=quiet, stderr=quiet, check=False)

    def name_of(self, path: Path) -> str:
        return str(PureWindowsPath("C:/", path.relative_to(self.prefix / "drive_c")))

    def start(self, *command: str | Path) -> subprocess.Popen[str]:
        """Starts a Windows program in the user's Documents, with its output on a pipe."""
        return subprocess.Popen(
            ["wine", *command],
            env=self._env,
            cwd=self.documents,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    def run(self, *command: str | Path, status: int = 0) -> str:
        return finish(self.start(*command), status)

    def open(self, *command: str) -> None:
        """Opens a file or a program as a double click does: through the shell, with nowhere to print."""
        self._on_host("wine", "start", *command)

    def has_key(self, key: str) -> bool:
        asking = self.start("reg", "query", key)
        asking.communicate()
        return asking.returncode == 0

    def _xdotool(self, *arguments: str) -> str:
        return subprocess.run(
            ["xdotool", *arguments], env=self._env, capture_output=True, text=True, check=False
        ).stdout

    def windows_of(self, program: str) -> list[str]:
        return self._xdotool("search", "--onlyvisible", "--class", f"^{program}$").split()

    def press(self, program: str, key: str) -> None:
        """Presses a key in the program's topmost window."""
        self._xdotool("windowfocus", "--sync", self.windows_of(program)[-1], "sleep", "0.5", "key", key)

    def end(self, program: str) -> None:
        """Ends those of the program's processes that have a window."""
        for process in {self._xdotool("getwindowpid", window) for window in self.windows_of(program)} - {""}:
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(process), signal.SIGKILL)
        wait_until(lambda: not self.windows_of(program), f"{program} to end")

    def is_sounding(self) -> bool:
        """Whether anything is heard from the speaker in the next second."""
        command = ["parec", "--device=room.monitor", "--format=s16le", "--rate=8000", "--channels=1"]
        command.append("--latency-msec=100")
        with subprocess.Popen(command, env=self._env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as recorder:
            heard = np.frombuffer(recorder.stdout.read(16_000) if recorder.stdout else b"", np.int16)
            recorder.terminate()
        return bool((heard > AUDIBLE).any())

    def photograph(self, path: Path) -> None:
        pixels = self._screen.pixels() | 0xFF000000
        height, width = pixels.shape
        QImage(pixels.tobytes(), width, height, QImage.Format.Format_RGB32).save(str(path))

    def close(self) -> None:
        self._on_host("wineserver", "--kill")  # that of this prefix alone
        self._on_host("wineserver", "--wait")
        self._sound.close()
        self._screen.close()


def finish(program: subprocess.Popen[str], status: int = 0) -> str:
    """Waits for a program, and returns what it printed. Raises CheckFailed unless it ends with `status`."""
    printed = program.communicate(timeout=PATIENCE_S)[0]
    expect(program.returncode == status, f"{program.args!r} ended with {program.returncode}:\n{printed}")
    return printed
