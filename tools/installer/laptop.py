"""An instructor's laptop under Wine: where cprscope lies on it, and what Wine must be lent to run it."""

import shutil
from pathlib import Path

from tools.installer.commands import call
from tools.installer.places import HERE, WINDOWS_PYTHON
from tools.installer.wine import Wine

IN_WINE = HERE / "in_wine"


class Laptop(Wine):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder / "prefix")
        self.pictures = folder
        self.program = self.user / "AppData/Local/Programs/cprscope"
        self.runtime = self.program / "runtime"
        self.command = self.program / "bin/cprscope.exe"
        self.data = self.user / "AppData/Local/cprscope"
        self.shortcut = self.user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/cprscope.lnk"

    def make_up_for_wine(self) -> None:
        """Adds what Windows has and Wine lacks. An installation undoes it."""
        shutil.copy(WINDOWS_PYTHON / "ucrtbase.dll", self.runtime)
        forwarder = (IN_WINE / "bcryptprimitives.def", "-o", self.runtime / "bcryptprimitives.dll")
        call("ld", "-m", "i386pep", "--shared", "--entry", "0", *forwarder)
        shutil.copy(IN_WINE / "sitecustomize.py", self.runtime / "Lib")
        with next(self.runtime.glob("*._pth")).open("a", encoding="utf-8") as paths:
            paths.write("import site\n")

    def cprscope(self, *arguments: str) -> str:
        """Runs `cprscope` as typed at a prompt, so that it is found on the PATH. Returns what it printed."""
        return self.run("cmd", "/c", "cprscope", *arguments)

    def sessions(self) -> list[Path]:
        """The recorded sessions, the oldest first."""
        return sorted(self.data.glob("sessions/*.cprs"))

    def show(self, name: str) -> None:
        self.photograph(self.pictures / f"{name}.png")

    def take_log(self) -> str:
        """What was logged since the last call."""
        log = self.data / "cprscope.log"
        logged = log.read_text(encoding="utf-8") if log.exists() else ""
        log.unlink(missing_ok=True)
        return logged
