"""What the parts of the controller need from the whole."""

from typing import Protocol

from app.monitor.session import MonitorSession
from app.settings import Settings
from devices.phones.motion import Motion
from devices.source import Source


class HasSession(Protocol):
    """Whatever shows one session at a time."""

    session: MonitorSession
    settings: Settings


class Host(HasSession, Protocol):
    """Owns the session on the monitor, and can put another in its place."""

    @property
    def phone(self) -> Motion | None:
        """The motion of the phone that is connected as a sensor, if there is one."""

    def play(self, source: Source, notice: str = "") -> None: ...
