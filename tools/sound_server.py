"""A private PulseAudio whose only output, `room`, can be recorded. Programs that get `env` play into it."""

import os
import subprocess
import tempfile
import time
from pathlib import Path


class SoundServer:
    """Runs PulseAudio on a socket of its own. A process that is started with `env` plays into it."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory()  # a socket's path must be short
        folder = Path(self._scratch.name)
        (folder / ".asoundrc").write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
        self._socket = folder / "socket"
        self.env = os.environ | {
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "PULSE_SERVER": f"unix:{self._socket}",
        }
        self.start()

    def start(self) -> None:
        modules = (
            "module-null-sink sink_name=room rate=48000 norewinds=1",
            f"module-native-protocol-unix socket={self._socket} auth-anonymous=1",
        )
        command = ["pulseaudio", "-n", "--exit-idle-time=-1", *(f"--load={module}" for module in modules)]
        self._server = subprocess.Popen(command, env=self.env, stderr=subprocess.DEVNULL)
        while not self._socket.exists():
            if self._server.poll() is not None:
                raise RuntimeError("PulseAudio did not start")
            time.sleep(0.02)

    def stop(self) -> None:
        self._server.terminate()
        self._server.wait()
        self._socket.unlink(missing_ok=True)

    def close(self) -> None:
        self.stop()
        self._scratch.cleanup()
