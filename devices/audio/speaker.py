"""Plays a mixer through PortAudio, or says why it cannot."""

from typing import Any

from devices.audio.mixer import Mixer
from devices.audio.tones import AUDIO_RATE_HZ, Sound

LATENCY_S = 0.05


class Speaker:
    def __init__(self, mixer: Mixer) -> None:
        self._mixer = mixer
        self._stream: Any = None
        self._problem = self._open()

    @property
    def problem(self) -> str | None:
        """Why there is no sound."""
        return "the audio output has stopped" if self._stream and not self._stream.active else self._problem

    def close(self) -> None:
        if self._stream:
            self._stream.close()
            self._stream = None

    def _open(self) -> str | None:
        try:
            import sounddevice
        except OSError:
            return "the PortAudio library is not installed"
        if sounddevice.default.device[1] < 0:
            return "no audio output was found"
        try:
            self._stream = sounddevice.OutputStream(
                AUDIO_RATE_HZ, channels=1, dtype="float32", latency=LATENCY_S, callback=self._fill
            )
            self._stream.start()
        except sounddevice.PortAudioError as error:
            self.close()
            return f"the audio output cannot be opened ({error.args[0]})"
        return None

    def _fill(self, out: Sound, count: int, _time: object, _status: object) -> None:
        out[:, 0] = self._mixer.render(count)
