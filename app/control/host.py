"""What the parts of the controller need from the whole."""

from typing import Protocol

from app.monitor.session import MonitorSession
from app.settings import Settings
from devices.source import Source


class Host(Protocol):
    """Owns the session on the monitor, and can put another in its place."""

    session: MonitorSession
    settings: Settings

    def play(self, source: Source, notice: str = "") -> None: ...
