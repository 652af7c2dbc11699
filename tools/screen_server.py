"""A private X server, so that windows are real but stay off the developer's desktop."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


class ScreenServer:
    """Runs Xvfb on a display of its own. A process that is started with `env` draws on it."""

    def __init__(self, width: int = 1366, height: int = 768) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        self._shape = (height, width)
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{width}x{height}x24", "-nolisten", "tcp", "-noreset"]
        self._server = subprocess.Popen(
            [*command, "-fbdir", self._scratch.name], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        assert self._server.stdout is not None
        with self._server.stdout:
            self.env = {"DISPLAY": f":{self._server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}

    def pixels(self) -> NDArray[np.uint32]:
        """The screen's pixels right now, as 0xRRGGBB. They end the file in which Xvfb keeps them."""
        held = (Path(self._scratch.name) / "Xvfb_screen0").read_bytes()[-4 * self._shape[0] * self._shape[1] :]
        return np.asarray(np.frombuffer(held, np.uint32).reshape(self._shape) & 0xFFFFFF)

    def close(self) -> None:
        self._server.terminate()
        self._server.wait()
        self._scratch.cleanup()
