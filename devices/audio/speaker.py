"""A sound queue that plays through the computer's audio output.

The sound is made in a process of its own. In this one, it would stutter whenever the screen held Python's lock.
"""

import contextlib
import pickle
import subprocess
import sys
import threading

from devices.audio.output import RETRY_S, Report
from devices.audio.sound_queue import SoundQueue

PLAYER = (sys.executable, "-P", "-m", "devices.audio.player")
UPDATE_S = 0.05
CLOSE_WITHIN_S = 0.3


class Speaker(SoundQueue):
    """Forwards its sounds to the player process, and restarts that if it dies.

    `output` is a name, because numbers change on replugging. If no output has it, the default one plays until one has.
    """

    def __init__(self, output: str = "") -> None:
        super().__init__()
        self.output = output
        self.is_choosing = False  # while it is set, the report's list of outputs is kept fresh
        self.report = Report()
        self._player: subprocess.Popen[bytes] | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_playing, name="speaker", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._player:
            self._player.kill()
        self._thread.join(CLOSE_WITHIN_S)

    def _keep_playing(self) -> None:
        while not self._closing.is_set():
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
                self._play()
            self.report = Report(tried=True, problem="the sound has stopped, and is starting again")
            self._closing.wait(RETRY_S)

    def _play(self) -> None:
        with subprocess.Popen(PLAYER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True) as player:
            self._player = player
            messages = player.stdin
            reports = player.stdout
            while messages and reports and not self._closing.is_set():
                pickle.dump((self.output, self.is_choosing, self.take_orders(UPDATE_S)), messages)
                messages.flush()
                self.report = pickle.load(reports)
