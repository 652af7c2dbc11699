"""Finds the speakers that are plugged in later.

PortAudio lists devices only as it starts, and starting it anew would break the sound. So another process looks.
"""

import contextlib
import json
import subprocess
import sys
import threading
import time

from devices.audio.listing import Listing

LISTER = (sys.executable, "-P", "-m", "devices.audio.listing")
LIST_WITHIN_S = 20.0


class SpeakerLookout:
    """Lists the outputs in the background when asked to. `found` is the latest list, if there is one."""

    def __init__(self) -> None:
        self.found: Listing | None = None
        self._looked_s = -float("inf")
        self._is_looking = False

    def look(self, every_s: float) -> None:
        """Starts a fresh look, if the last one ended at least this long ago."""
        if not self._is_looking and time.perf_counter() - self._looked_s >= every_s:
            self._is_looking = True
            threading.Thread(target=self._list, name="lookout", daemon=True).start()

    def _list(self) -> None:
        with contextlib.suppress(OSError, subprocess.SubprocessError, ValueError, IndexError):  # the next may work
            said = subprocess.check_output(
                LISTER, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=LIST_WITHIN_S
            )
            names, default = json.loads(said.splitlines()[-1])  # a driver may chatter before it
            self.found = Listing(tuple(names), default)
        self._looked_s = time.perf_counter()
        self._is_looking = False
