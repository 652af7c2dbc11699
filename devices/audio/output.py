"""Plays a mixer through PortAudio, or says why it cannot."""

import contextlib
import threading
import time
from typing import Any, NamedTuple

from devices.audio.express import Express
from devices.audio.listing import Listing, cut, listing_of
from devices.audio.lookout import SpeakerLookout
from devices.audio.mixer import Mixer
from devices.audio.outlets import Outlet, open_stream, outlets_to
from devices.audio.tones import Sound

LATENCY_S = 0.04  # with 0.03, a busy computer causes dropouts
CHECK_S = 0.5
RETRY_S = 2.0
CHOOSING_EVERY_S = 1.0
AWAITING_EVERY_S = 5.0  # each look starts a process, and the chosen speaker may stay away all day


class Report(NamedTuple):
    """The state of the audio output, for the screen."""

    tried: bool = False  # whether there has been an attempt to open it
    problem: str | None = None  # why there is no sound
    outputs: tuple[str, ...] = ()


def output_names() -> tuple[str, ...]:
    """The names of the computer's audio outputs, each once."""
    try:
        import sounddevice

        return listing_of(sounddevice).names
    except Exception:  # no library, or no sound system; the output says which
        return ()


class Output:
    """Keeps the audio output of this name playing a mixer. Set `name` to change to another.

    A thread of its own opens it, and opens it again if it vanishes: PortAudio can take seconds over either, and
    WASAPI works only in the thread that started it. While the chosen output is away, the default one plays.
    """

    def __init__(self, mixer: Mixer, name: str) -> None:
        self.name = name
        self.is_choosing = False  # whether the user is looking at the list of outputs
        self.report = Report()
        self.express = Express()
        self._mixer = mixer
        self._frames_played = 0
        self._lookout = SpeakerLookout()
        self._found = Listing()
        threading.Thread(target=self._keep_playing, name="output", daemon=True).start()

    def _keep_playing(self) -> None:
        while True:
            if problem := self._play():
                self._report(problem)
                time.sleep(RETRY_S)

    def _report(self, problem: str | None) -> None:
        self.report = self.report._replace(tried=True, problem=problem)

    def _play(self) -> str | None:
        """Plays until the sound stops. Returns the reason, or None if another output is to play."""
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
        listing = listing_of(sounddevice)
        self.report = self.report._replace(outputs=listing.names)
        playing = listing.name_for(chosen)
        if not (outlets := outlets_to(playing, sounddevice)):
            return "no audio output was found"
        with contextlib.ExitStack() as streams:
            stream, outlet = self._start(sounddevice, outlets)
            streams.callback(stream.close)
            if outlet.takes_short_buffers:
                streams.enter_context(self.express.playing(sounddevice, *outlet))
            self._report(None)
            self._watch(stream, chosen, playing)
        return self.report.problem

    def _start(self, sounddevice: Any, outlets: list[Outlet]) -> tuple[Any, Outlet]:
        """A running stream through the first of these outlets that works. Raises the first error if none does."""
        errors = []
        for outlet in outlets:
            try:
                with contextlib.ExitStack() as on_failure:
                    stream = open_stream(sounddevice, outlet, LATENCY_S, self._fill)
                    on_failure.callback(stream.close)
                    stream.start()
                    on_failure.pop_all()
                return stream, outlet
            except sounddevice.PortAudioError as error:
                errors.append(error)
        raise errors[0]

    def _watch(self, stream: Any, chosen: str, playing: str) -> None:
        """Returns when the stream has stopped, or another output should play."""
        stalled_checks = 0
        frames_before = self._frames_played
        while self.name == chosen and not self._finds_a_better(chosen, playing):
            time.sleep(CHECK_S)
            # A stream that was unplugged can still claim to be active, but it asks for no more frames.
            stalled_checks = stalled_checks + 1 if frames_before == self._frames_played else 0
            frames_before = self._frames_played
            if not stream.active or stalled_checks > RETRY_S / CHECK_S:
                self._report("the audio output is gone; sound will return with it")  # closing it may take long
                return

    def _finds_a_better(self, chosen: str, playing: str) -> bool:
        """Keeps the list fresh while that matters. True if the chosen output has come, or the default has changed."""
        has_its_choice = chosen.rstrip() in (playing.rstrip(), cut(playing))
        if has_its_choice:
            self._found = Listing()  # if it goes, its return is news again
        if self.is_choosing or (chosen and not has_its_choice):
            self._lookout.look(CHOOSING_EVERY_S if self.is_choosing else AWAITING_EVERY_S)
        found, self._lookout.found = self._lookout.found, None
        if not found:
            return False
        # ALSA does not list a card that is in use.
        self.report = self.report._replace(outputs=tuple(dict.fromkeys((*found.names, playing))))
        is_news, self._found = found != self._found, found  # so that one that cannot be had breaks the sound only once
        return is_news and not has_its_choice and found.name_for(chosen) not in (playing, "")

    def _fill(self, out: Sound, count: int, _time: object, _status: object) -> None:
        out[:, 0] = self._mixer.render(count)
        self._frames_played += count
