"""The log of faults: a file of bounded size in cprscope's folder, which a user can send to whoever mends them."""

import contextlib
import logging
import re
import time
from pathlib import Path

from devices.home import home

MOST_BYTES = 256_000  # in the log, and as much again in the one before it
LONGEST_ENTRY = 20_000
# Whoever has a phone's link can join the class. A token is 16 bytes in base 64, so it ends in one of four letters.
SECRETS = re.compile(r"https://\S+|(?<![\w-])[\w-]{21}[AQgw](?![\w-])", re.ASCII)


def log_path() -> Path:
    return home() / "cprscope.log"


def _earlier_path() -> Path:
    return home() / "cprscope.old.log"


def write_log(text: str) -> None:
    """Adds an entry to the log, with links and tokens hidden. It never raises.

    The file is open only for the moment, so that two programs can share it on Windows too.
    """
    entry = f"{time.strftime('%Y-%m-%d %H:%M:%S')}  {_shortened(SECRETS.sub('[hidden]', text.rstrip()))}\n"
    path = log_path()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > MOST_BYTES:
            path.replace(_earlier_path())
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            file.write(entry)


def _shortened(text: str) -> str:
    """Cuts the middle out of a long entry, since a traceback says most at its two ends."""
    half = LONGEST_ENTRY // 2
    return text if len(text) <= LONGEST_ENTRY else f"{text[:half]}\n…\n{text[-half:]}"


def read_log() -> str:
    """The whole log as it is kept, the oldest entry first."""
    text = ""
    for path in (_earlier_path(), log_path()):
        with contextlib.suppress(OSError):
            text += path.read_text("utf-8", errors="replace")
    return text


class _ToLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        write_log(self.format(record))


_HANDLER = _ToLog(logging.WARNING)


def start_log(echo: bool) -> None:
    """Sends all warnings and errors of `logging` to the log, and with `echo` to standard error too."""
    root = logging.getLogger()
    root.addHandler(_HANDLER)
    if echo and logging.lastResort:
        root.addHandler(logging.lastResort)


def program_version() -> str:
    from importlib.metadata import version  # slow to load, and seldom needed

    return f"cprscope {version('cprscope')}"


def system_summary() -> str:
    import platform

    return f"{program_version()}, Python {platform.python_version()}, {platform.platform()}"
