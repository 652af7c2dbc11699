"""Plays a mixer through PortAudio, or says why it cannot."""

import contextlib
import threading
from typing import Any

from devices.audio.mixer import Mixer
from devices.audio.tones import AUDIO_RATE_HZ, Sound

LATENCY_S = 0.04  # with 0.03, a busy computer causes dropouts
CHECK_S, RETRY_S = 0.5, 2.0
CLOSE_WITHIN_S = 0.3


def output_names() -> list[str]:
    try:
        import sounddevice

        return list(
            dict.fromkeys(device["name"] for device in sounddevice.query_devices() if device["max_output_channels"])
        )
    except Exception:  # no library, or no sound system; the speaker says which
        return []


class Speaker:
    """A thread of its own opens the output, and opens it again if it vanishes: PortAudio can take seconds over either.

    `output` is a name, because numbers change on replugging. If no output has it, the default one plays.
    """

    def __init__(self, mixer: Mixer, output: str = "") -> None:
        self.output, self.outputs = output, list[str]()
        self.problem: str | None = None  # why there is no sound
        self.tried = threading.Event()
        self._mixer, self._closing, self._filled = mixer, threading.Event(), 0
        self._thread = threading.Thread(target=self._keep_playing, name="speaker", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(CLOSE_WITHIN_S)

    def _keep_playing(self) -> None:
        while not self._closing.is_set():
            chosen, self.problem = self.output, self._play()
            self.tried.set()
            if chosen == self.output:
                self._closing.wait(RETRY_S)

    def _play(self) -> str | None:
        """Returns when the sound has stopped, with the reason."""
        try:
            import sounddevice
        except OSError:
            return "the PortAudio library is not installed"
        except Exception as error:  # PortAudio's own, whose class went with the failed import
            return f"the sound system does not answer ({error.args[0]})"
        try:
            if self.tried.is_set():  # PortAudio lists devices only as it starts
                with contextlib.suppress(sounddevice.PortAudioError):
                    sounddevice._terminate()
                sounddevice._initialize()
            return self._stream(sounddevice)
        except sounddevice.PortAudioError as error:
            return f"the audio output cannot be opened ({error.args[0]})"

    def _stream(self, sounddevice: Any) -> str | None:
        chosen, self.outputs = self.output, output_names()
        named = (d["index"] for d in sounddevice.query_devices() if d["name"] == chosen and d["max_output_channels"])
        if (device := next(named, sounddevice.default.device[1])) < 0:
            return "no audio output was found"
        options = {"device": device, "channels": 1, "dtype": "float32", "latency": LATENCY_S, "callback": self._fill}
        with contextlib.closing(sounddevice.OutputStream(AUDIO_RATE_HZ, **options)) as stream:
            stream.start()
            self.problem, quiet_checks, filled = None, 0, self._filled
            self.tried.set()
            while not self._closing.wait(CHECK_S) and self.output == chosen:
                quiet_checks, filled = (quiet_checks + 1) * (filled == self._filled), self._filled
                if not stream.active or quiet_checks > RETRY_S / CHECK_S:
                    self.problem = "the audio output is gone; sound will return with it"
                    break
        return self.problem

    def _fill(self, out: Sound, count: int, _time: object, _status: object) -> None:
        out[:, 0] = self._mixer.render(count)
        self._filled += count
