"""Starts Qt, or says in one line why it cannot. Left to itself, Qt aborts, and blames xcb-cursor whatever is wrong."""

import os
import re
import subprocess
import sys

from PyQt6.QtCore import QLoggingCategory, QtMsgType, qInstallMessageHandler
from PyQt6.QtWidgets import QApplication

UNLOADED = re.compile(r"Cannot load library (/.+?\.so): \(?(.+?)\)?\"?$")  # the plugin, and the system's reason
CURE = "`python3 run.py` installs what is missing"


def start_qt() -> QApplication:
    """Makes the Qt application, or exits with status 2."""
    warnings: list[str] = []
    details: list[str] = []

    def listen(kind: QtMsgType, _context: object, message: str | None) -> None:
        (details if kind is QtMsgType.QtDebugMsg else warnings).append(" ".join((message or "").split()))
        if kind is QtMsgType.QtFatalMsg:
            print(f"cprscope: the window cannot open: {_cause(warnings, details)}", file=sys.stderr, flush=True)
            os._exit(2)

    qInstallMessageHandler(listen)
    QLoggingCategory.setFilterRules("qt.core.library.debug=true")  # only there does Qt give the true reason
    application = QApplication(["cprscope"])
    QLoggingCategory.setFilterRules("")
    qInstallMessageHandler(None)
    return application


def _cause(warnings: list[str], details: list[str]) -> str:
    if unloaded := next(filter(None, map(UNLOADED.search, details)), None):
        plugin, reason = unloaded.groups()
        missing = _missing_for(plugin)
        return f"this system lacks {', '.join(missing)}; {CURE}" if missing else reason
    return next(warning for warning in warnings if "xcb-cursor" not in warning)


def _missing_for(plugin: str) -> list[str]:
    """Every library that the plugin needs and the system lacks. Qt's reason names only the first."""
    try:
        needs = subprocess.run(["ldd", plugin], capture_output=True, text=True, timeout=10, check=False).stdout
    except (OSError, subprocess.TimeoutExpired):
        return []
    return sorted(set(re.findall(r"(\S+) => not found", needs)))
