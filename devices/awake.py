"""Keeps the laptop and its screen awake, since nobody touches it during a drill."""

import threading


class Vigil:
    """Holds off sleep and the screen's lock while it is asked to. Where the system refuses, nothing happens.

    Asking the system can be slow, so a thread of its own does it.
    """

    def __init__(self) -> None:
        self.is_held = False  # whether the system has agreed
        self._ended: threading.Event | None = None

    def follow(self, is_needed: bool) -> None:
        if is_needed and not self._ended:
            self._ended = threading.Event()
            threading.Thread(target=self._keep, args=(self._ended,), name="vigil", daemon=True).start()
        elif self._ended and not is_needed:
            self._ended.set()
            self._ended = None

    def _keep(self, ended: threading.Event) -> None:
        from wakepy import keep  # slow to load

        with keep.presenting(on_fail="pass") as mode:
            self.is_held = bool(mode.active)
            ended.wait()
            self.is_held = False
