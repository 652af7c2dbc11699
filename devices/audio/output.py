"""Plays a mixer through PortAudio, or says why it cannot."""

import contextlib
import threading
import time
from typing import Any, NamedTuple

from devices.audio.express import Express
from devices.audio.mixer import Mixer
from devices.audio.tones import AUDIO_RATE_HZ, Sound

LATENCY_S = 0.04  # with 0.03, a busy computer causes dropouts
CHECK_S = 0.5
RETRY_S = 2.0
MME_LETTERS = 31  # at which Windows' oldest sound interface cuts a name


class Report(NamedTuple):
    """The state of the audio output, for the screen."""

    tried: bool = False  # whether there has been an attempt to open it
    problem: str | None = None  # why there is no sound
    outputs: tuple[str, ...] = ()


def _outputs(sounddevice: Any) -> dict[str, int]:
    """The number of each audio output, by its name.

    Windows lists a speaker under each of its sound interfaces. DirectSound has its whole name. It is played through
    MME, as the default output is, unless the name that MME has cut could be another speaker's.
    """
    interfaces = [interface["name"] for interface in sounddevice.query_hostapis()]
    devices = [device for device in sounddevice.query_devices() if device["max_output_channels"]]
    mme = [device for device in devices if interfaces[device["hostapi"]] == "MME"]
    outputs = {}
    for device in devices:
        if interfaces[device["hostapi"]] == "Windows DirectSound":
            same = [other for other in mme if other["name"].rstrip() == device["name"][:MME_LETTERS].rstrip()]
            if same:  # what only one interface has is its alias for the default output
                outputs[device["name"]] = (same[0] if len(same) == 1 else device)["index"]
    if not outputs:
        for device in mme or devices:
            outputs.setdefault(device["name"], device["index"])
    return outputs


def _number_of(name: str, sounddevice: Any) -> int:
    """The number of the output with this name; or else of the default one, or -1.

    A saved setting may hold the name in its cut form.
    """
    named = (d["index"] for d in sounddevice.query_devices() if d["name"] == name and d["max_output_channels"])
    return _outputs(sounddevice).get(name, next(named, sounddevice.default.device[1]))


def output_names() -> tuple[str, ...]:
    """The names of the computer's audio outputs, each once."""
    try:
        import sounddevice

        return tuple(_outputs(sounddevice))
    except Exception:  # no library, or no sound system; the output says which
        return ()


class Output:
    """Keeps the audio output of this name playing a mixer. Set `name` to change to another.

    A thread of its own opens it, and opens it again if it vanishes: PortAudio can take seconds over either.
    """

    def __init__(self, mixer: Mixer, name: str) -> None:
        self.name = name
        self.report = Report()
        self.express = Express()
        self._mixer = mixer
        self._frames_played = 0
        threading.Thread(target=self._keep_playing, name="output", daemon=True).start()

    def _keep_playing(self) -> None:
        while True:
            if problem := self._play():
                self._report(problem)
                time.sleep(RETRY_S)

    def _report(self, problem: str | None) -> None:
        self.report = self.report._replace(tried=True, problem=problem)

    def _play(self) -> str | None:
        """Plays until the sound stops. Returns the reason, or None if another output was chosen."""
        try:
            import sounddevice
        except OSError:
            return "the PortAudio library is not installed"
        except Exception as error:  # PortAudio's own, whose class went with the failed import
            return f"the sound system does not answer ({error.args[0]})"
        try:
            if self.report.tried:  # PortAudio lists devices only as it starts
                with contextlib.suppress(sounddevice.PortAudioError):
                    sounddevice._terminate()
                sounddevice._initialize()
            return self._stream(sounddevice)
        except sounddevice.PortAudioError as error:
            return f"the audio output cannot be opened ({error.args[0]})"

    def _stream(self, sounddevice: Any) -> str | None:
        chosen = self.name
        self.report = self.report._replace(outputs=output_names())
        if (device := _number_of(chosen, sounddevice)) < 0:
            return "no audio output was found"
        options = {"device": device, "channels": 1, "dtype": "float32", "latency": LATENCY_S, "callback": self._fill}
        with (
            contextlib.closing(sounddevice.OutputStream(AUDIO_RATE_HZ, **options)) as stream,
            self.express.playing(sounddevice, device),
        ):
            stream.start()
            self._report(None)
            stalled_checks = 0
            frames_before = self._frames_played
            while self.name == chosen:
                time.sleep(CHECK_S)
                # A stream that was unplugged can still claim to be active, but it asks for no more frames.
                stalled_checks = stalled_checks + 1 if frames_before == self._frames_played else 0
                frames_before = self._frames_played
                if not stream.active or stalled_checks > RETRY_S / CHECK_S:
                    self._report("the audio output is gone; sound will return with it")  # closing it may take long
                    break
        return self.report.problem

    def _fill(self, out: Sound, count: int, _time: object, _status: object) -> None:
        out[:, 0] = self._mixer.render(count)
        self._frames_played += count
