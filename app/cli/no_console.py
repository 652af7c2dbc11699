"""A start with no console, as from Windows' Start menu, where `sys.stdout` and `sys.stderr` are None."""

import io
import os
import sys
from collections import deque

from app.log import log_path, write_log

MOST_LINES = 8
MB_ICONERROR = 0x10  # Windows' flag for a message box with the error icon


class Complaints(io.StringIO):
    """Stands in for standard error. Its lines go into the log, and cprscope's last few are kept for a dialog."""

    def __init__(self) -> None:
        super().__init__()
        self.last: deque[str] = deque(maxlen=MOST_LINES)
        self._unfinished = ""

    def write(self, text: str) -> int:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        for line in filter(str.strip, lines):
            write_log(line)
            if line.startswith("cprscope"):  # and not a library's warning
                self.last.append(line.removeprefix("cprscope: "))
        return len(text)


def stand_in_for_console() -> Complaints | None:
    """Replaces any missing standard stream. Returns the stand-in for standard error, or None if none was needed."""
    if sys.stdout is None:  # not to the log, since it holds the phones' links and trainees' results
        sys.stdout = open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115 - for as long as the program runs
    if sys.stderr is not None:
        return None
    sys.stderr = complaints = Complaints()
    return complaints


def show_last_words(title: str, text: str, duration_s: float | None = None) -> None:
    """Shows in a dialog why the program ends, and waits until that is closed, or for `duration_s`."""
    from app.cli.screen import has_display

    if not has_display() or os.environ.get("QT_QPA_PLATFORM") == "offscreen":
        return
    try:
        from app.ui.help.faults import show_alone
    except ImportError:  # the fault may be Qt's own
        if sys.platform == "win32":
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, f"{title}\n\n{text}\n\nSee {log_path()}", "cprscope", MB_ICONERROR)
    else:
        show_alone(title, text, duration_s)
