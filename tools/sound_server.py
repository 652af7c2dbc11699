"""A private PulseAudio whose first output, `room`, can be recorded. Programs that get `env` play into it."""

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
        self._alsa = folder / ".asoundrc"
        self._alsa.write_text("pcm.!default { type pulse }\nctl.!default { type pulse }\n")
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

    def plug_in(self, name: str) -> None:
        """Adds a speaker, which PortAudio lists when it next starts."""
        load = ["pactl", "load-module", "module-null-sink", f"sink_name={name}", "rate=48000", "norewinds=1"]
        subprocess.run(load, env=self.env, check=True, capture_output=True)
        with self._alsa.open("a") as file:
            file.write(f"pcm.{name} {{ type pulse device {name} }}\n")

    def is_playing(self, name: str) -> bool:
        """Whether a program is playing into this speaker."""
        sinks = subprocess.check_output(["pactl", "list", "short", "sinks"], env=self.env, text=True)
        return any(f"\t{name}\t" in line and line.endswith("RUNNING") for line in sinks.splitlines())

    def stop(self) -> None:
        self._server.terminate()
        self._server.wait()
        self._socket.unlink(missing_ok=True)

    def close(self) -> None:
        self.stop()
        self._scratch.cleanup()
